#include "cutflow/io/run/sample_checks.hpp"

#include <fmt/format.h>

#include "cutflow/core/counting/runner.hpp"
#include "cutflow/core/results/eras.hpp"
#include "cutflow/core/results/transfer_regions.hpp"
#include "cutflow/core/text.hpp"
#include "cutflow/io/base/messages.hpp"

namespace cutflow {
namespace {

/// A misspelt name would silently drop an uncertainty. A run of one sample only warns, since the names may mean other
/// samples.
void check_varied_samples(const LoadedCard& card, std::span<const Sample> samples, Diagnostics& diagnostics) {
  std::vector<std::string> known;
  for (const Sample& sample : samples) {
    if (!sample.stand_in) std::ranges::copy(sample.names(), std::back_inserter(known));
  }
  for (const cards::VariationDefinition& variation : card.source.variations) {
    for (const cards::Expr& name : variation.samples) {
      if (std::ranges::count(known, name.text) > 0) continue;
      const std::string error = fmt::format("no sample or group of this run is called {}.{}", text::quoted(name.text),
                                            text::suggestion(name.text, known));
      if (samples.size() > 1) {
        diagnostics.error(name.where, error);
      } else {
        diagnostics.warning(name.where, error);
      }
    }
  }
}

/// A source that both the card and a stand-in apply to one sample would move it twice.
void check_stand_in(const LoadedCard& card, const Sample& sample, std::span<const Sample> all,
                    Diagnostics& diagnostics) {
  const StandIn& stand_in = *sample.stand_in;
  const auto nominal = std::ranges::find(all, stand_in.of, &Sample::name);
  for (const cards::VariationDefinition& variation : card.source.variations) {
    if (variation.name != stand_in.source || nominal == all.end()) continue;
    const auto is_meant = [&](const cards::Expr& name) { return nominal->is_among({&name.text, 1}); };
    if (!variation.samples.empty() && std::ranges::none_of(variation.samples, is_meant)) continue;
    diagnostics.error(variation.where,
                      fmt::format("the sample {} is a variation of this name too, so {} would be varied twice.",
                                  text::quoted(sample.name), text::quoted(stand_in.of)));
  }
}

void check_luminosity_of_counts(const LoadedCard& card, std::span<const Sample> samples) {
  const auto has_counts = [](const cards::RegionDefinition& region) { return region.observed || region.background; };
  if (eras_of(samples).empty() || !card.source.luminosity.empty()) return;
  if (std::ranges::none_of(card.source.regions, has_counts)) return;
  throw UserError(card.path +
                  ": the card's regions have counts, and the samples have eras. State the 'luminosity' at which those "
                  "counts hold in the card.");
}

void check_regions_of(const Sample& background, const LoadedCard& card) {
  const std::vector<std::string> names = card.compiled.pipeline.flow_names();
  const tables::TransferRegions regions(background, names);
  if (!card.source.has_blind_regions) return;
  regions.refuse_blind_inputs(background, Runner(card.compiled.pipeline, {}).counts().flows);
}

}  // namespace

void check_samples_suit(const LoadedCard& card, std::span<const Sample> samples) {
  Diagnostics diagnostics = *card.places;
  check_varied_samples(card, samples, diagnostics);
  for (const Sample& sample : samples) {
    if (sample.stand_in) check_stand_in(card, sample, samples, diagnostics);
    if (sample.from_data) check_regions_of(sample, card);
  }
  diagnostics.throw_if_any();
  for (const std::string& warning : diagnostics.warnings()) {
    if (std::ranges::count(card.warnings, warning) == 0) messages::warning(warning);
  }
  check_luminosity_of_counts(card, samples);
}

}  // namespace cutflow
