#include "cutflow/io/run/skim/skim_regions.hpp"

#include "cutflow/core/results/transfer_regions.hpp"

namespace cutflow {

void add_regions_of_estimates(LoadedCard& card, std::span<const Sample> samples) {
  cards::SkimDefinition& skim = card.source.skim;
  const std::vector<std::string> names = card.compiled.pipeline.flow_names();
  for (const Sample& background : samples) {
    if (!background.from_data) continue;
    for (const std::size_t input : tables::TransferRegions(background, names).inputs()) {
      const std::string& region = names[input];
      if (!skim.regions.empty() && std::ranges::count(skim.regions, region) == 0) skim.regions.push_back(region);
      for (const Sample& sample : samples) {
        if (background.is_made_of(sample)) skim.estimate_inputs[sample.name].push_back(region);
      }
    }
  }
}

}  // namespace cutflow
