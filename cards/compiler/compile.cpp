#include "cutflow/cards/compiler/compiler.hpp"
#include "cutflow/core/limits.hpp"

namespace cutflow::cards {
namespace {

void check_counts(const Workshop& shop) {
  const Card& card = shop.card;
  std::set<std::pair<std::string, std::string>> written;
  for (const CutDefinition& cut : card.cuts) written.insert({"", cut.name});
  for (const RegionDefinition& region : card.regions) {
    for (const CutDefinition& cut : region.cuts) {
      if (!cut.is_bin) written.insert({cut.region.empty() ? region.name : cut.region, cut.name});
    }
  }
  if (written.size() > limits::cuts) shop.refuse_size("the card passes", limits::cuts, "cuts");
  double bins = 0;
  for (const PlotDefinition& plot : card.plots) {
    bins += static_cast<double>(plot.axes.front().edges.size() *
                                (plot.axes.size() > 1 ? plot.axes.back().edges.size() : 1) * (card.regions.size() + 1));
  }
  if (bins > limits::total_bins) shop.refuse_size("over all regions, the histograms pass", limits::total_bins, "bins");
}

/// Asks the file only for what some step, histogram or column rests on.
void find_needs(Workshop& shop) {
  Pipeline& pipeline = shop.result.pipeline;
  std::vector<bool> used;
  Needs needs = pipeline.reading;
  const auto add = [&](const std::vector<Node>& roots, bool optional) {
    for (const Node node : pipeline.graph.mark_behind(roots, /*lazy_too=*/true, used)) {
      const auto found = shop.demands.find(node);
      if (found == shop.demands.end()) continue;
      (optional ? needs.wanted : needs.required) |= found->second.required;
      needs.wanted |= found->second.wanted;
      needs.auxiliary = std::max(needs.auxiliary, found->second.auxiliary);
    }
  };
  std::vector<Node> roots;
  for (const Cut& cut : pipeline.cuts) roots.insert(roots.end(), {cut.effect, cut.variable.value});
  for (const Region& region : pipeline.regions) {
    for (const Cut& cut : region.cuts) roots.insert(roots.end(), {cut.effect, cut.variable.value});
  }
  for (const Plot& plot : pipeline.plots) roots.push_back(plot.bin);
  for (const VariedCard& varied : pipeline.variations) {
    roots.push_back(varied.factor);
    for (const std::vector<Node>& nodes : varied.effects) roots.insert(roots.end(), nodes.begin(), nodes.end());
    roots.insert(roots.end(), varied.bins.begin(), varied.bins.end());
  }
  add(roots, /*optional=*/false);
  needs.required_auxiliary = needs.auxiliary;
  pipeline.reading = needs;
  add(shop.asked_columns, /*optional=*/false);
  add(shop.automatic_columns, /*optional=*/true);
  pipeline.reading_with_columns = needs;
}

}  // namespace

Compilation compile(const Card& card, const Registry& registry, Diagnostics& diagnostics, const Occasion& occasion) {
  Workshop shop{card, registry, diagnostics, occasion};
  check_counts(shop);
  shop.result.pipeline.reading = card.reading;
  Parameters parameters = card.parameters;
  for (const auto& [name, value] : occasion.settings) set_parameter(parameters, name, value, registry);
  Compiler nominal(shop, parameters, /*nominal=*/true);
  nominal.compile_card();
  add_variations(shop, nominal, parameters);
  find_needs(shop);
  return std::move(shop.result);
}

}  // namespace cutflow::cards
