#include "cutflow/io/run/sample_kinds.hpp"

#include <fmt/format.h>

#include "cutflow/io/base/output_file.hpp"
#include "cutflow/io/read/peek.hpp"
#include "cutflow/io/run/sample_run.hpp"

namespace cutflow {
namespace {

/// Data are never scaled, so a cross section says that a sample is simulated.
bool may_be_data(const Sample& sample) {
  return sample.kind == SampleKind::unspecified && !sample.cross_section && !sample.sum_of_weights &&
         sample.branches == NormalisingBranches();
}

}  // namespace

void recognise_data(const LoadedCard& card, const Job& job, Sample& sample) {
  if (!may_be_data(sample) || !(card.source.has_blind_regions || card.compiled.asks_if_data)) return;
  const ReadOptions reading = reading_of(card, sample, job);
  Provenance found = Provenance::no_events;
  for (const std::string& path : sample.files) {
    if (found != Provenance::no_events || (!reading.in_memory && is_stream(path))) break;
    peek_at_names(path, reading, [&](const Schema& file) {
      const bool asks = card.source.has_blind_regions || !file.find("is_data");
      found = asks ? file.provenance() : Provenance::unknown;
    });
  }
  if (found != Provenance::data) return;
  sample.kind = SampleKind::data;
  sample.is_kind_inferred = true;
  messages::info(sample.name + " is taken for data, as its first file holds real collisions");
}

void check_kind(const cards::Card& card, const cards::Compilation& compiled, const Sample& sample, const Schema& file) {
  if (sample.is_kind_inferred && file.provenance() == Provenance::simulation)
    throw UserError(sample.name +
                    ": a file holds simulation, but the first holds data. List them as separate samples.");
  if (sample.kind != SampleKind::unspecified || !(card.has_blind_regions || compiled.asks_if_data)) return;
  const Provenance found = file.provenance();
  constexpr std::string_view advice =
      "Give --kind data, --kind background or --kind signal, or the sample's 'kind' in a list";
  if (found == Provenance::data)
    throw UserError(
        fmt::format("{}: a file holds data, but the sample is not known to be data. {}.", sample.name, advice));
  if (found != Provenance::unknown || !may_be_data(sample)) return;
  if (std::ranges::any_of(compiled.pipeline.regions, &Region::is_blind)) {
    throw UserError(fmt::format("{}: the card has a blind region, and nothing tells whether these events are data. {}.",
                                sample.name, advice));
  }
  messages::warning(fmt::format("{}: nothing tells whether these events are data, so they are taken for simulation. {}",
                                sample.name, advice));
}

}  // namespace cutflow
