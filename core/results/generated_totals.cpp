#include "cutflow/core/results/generated_totals.hpp"

#include <algorithm>
#include <set>

#include "cutflow/core/results/skims.hpp"
#include "cutflow/core/results/weight_scale.hpp"

namespace cutflow {
namespace {

/// How many more events the files hold than their records count, if every repeated record is taken for a copy.
double events_beyond_records(const SampleResult& sample) {
  std::set<std::string_view> seen;
  double beyond = 0;
  for (const FileResult& file : source_files(sample)) {
    beyond += static_cast<double>(file.generated.entries);
    for (const GeneratedRecord& record : file.generated.records) {
      const bool is_new = record.repeat == GeneratedRecord::Repeat::adds || seen.insert(record.fingerprint).second;
      if (is_new) beyond -= record.events;
    }
  }
  return beyond;
}

std::optional<VariedTotal> recorded_total(const CountedRecords& counted, const Variation& variation) {
  VariedTotal total{0, 0, true};
  for (const GeneratedRecord* record : counted.records) {
    if (record->weight == 0) continue;
    const auto ratios = record->ratios.find(variation.array);
    if (ratios == record->ratios.end() || variation.element >= ratios->second.size()) return std::nullopt;
    total.varied += record->weight * ratios->second[variation.element];
    total.nominal += record->weight;
  }
  return total.varied != 0 ? std::optional(total) : std::nullopt;
}

}  // namespace

CountedRecords counted_records(const SampleResult& sample) {
  using Repeat = GeneratedRecord::Repeat;
  const double beyond = events_beyond_records(sample);
  CountedRecords counted;
  std::set<std::string_view> seen;
  for (const FileResult& file : source_files(sample)) {
    for (const GeneratedRecord& record : file.generated.records) {
      const bool repeats = record.repeat != Repeat::adds && !seen.insert(record.fingerprint).second;
      if (repeats && record.repeat == Repeat::sample) continue;
      // Files cannot hold more events than were generated, so the records are then of different runs.
      if (!repeats || (beyond > 0 && record.events > 0)) {
        counted.records.push_back(&record);
      } else if (record.repeat == Repeat::copy) {
        ++counted.copies;
      } else if (beyond == 0) {
        ++counted.presumed;
      } else {
        ++counted.undecided;
        counted.records.push_back(&record);
      }
    }
  }
  return counted;
}

void narrow_to_model(FileResult& file, const std::string& label) {
  for (FileResult& origin : file.origins) narrow_to_model(origin, label);
  if (!file.origins.empty() || file.generated.label == label) return;
  const auto own = std::ranges::find(file.generated.models, label, &GeneratedSums::label);
  file.generated = own == file.generated.models.end() ? GeneratedSums() : GeneratedSums(*own);
  double weight = 0;
  for (const GeneratedRecord& record : file.generated.records) weight += record.weight;
  file.generated_weight = weight;
}

std::vector<VariedTotal> varied_totals(const SampleResult& sample, std::span<const SampleResult> all) {
  std::vector<VariedTotal> totals(sample.variations.size());
  if (std::ranges::none_of(sample.variations, &Variation::normalise)) return totals;
  const auto lacks_records = [&](const FileResult& file) {
    return !sample.sample.is_model() && file.generated.records.empty() && as_one(file.segments).tally.events > 0;
  };
  // Where no event is missing, the events themselves give the sums to more digits.
  const bool takes_records = is_skimmed(sample) && std::ranges::none_of(source_files(sample), lacks_records);
  const bool is_source_whole = has_skims(sample) && !has_skimmed_source(sample);
  const CountedRecords counted = takes_records ? counted_records(sample) : CountedRecords();
  for (std::size_t place = 0; place < totals.size(); ++place) {
    if (!sample.variations[place].normalise) continue;
    const std::optional<SkimSums> of_source = source_sums(sample, place, all);
    const SkimSums sums = of_source ? *of_source : read_sums(sample, place, all);
    const VariedTotal of_events{sums.varied, sums.nominal, of_source && is_source_whole};
    totals[place] =
        of_events.is_recorded ? of_events : recorded_total(counted, sample.variations[place]).value_or(of_events);
  }
  return totals;
}

}  // namespace cutflow
