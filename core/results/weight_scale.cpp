#include "cutflow/core/results/weight_scale.hpp"

#include <fmt/format.h>

#include "cutflow/core/error.hpp"
#include "cutflow/core/results/generated_totals.hpp"
#include "cutflow/core/results/skims.hpp"
#include "cutflow/core/text.hpp"

namespace cutflow {
namespace {

void check_constant(const SampleResult& member, std::optional<double> FileResult::*figure, std::string_view key) {
  const auto files = source_files(member);
  const std::vector<std::string> paths = source_paths(member);
  std::optional<std::size_t> first;
  for (std::size_t file = 0; file < files.size(); ++file) {
    const std::optional<double>& own = files[file].get().*figure;
    if (!own && as_one(files[file].get().segments).tally.events > 0) {
      throw UserError(fmt::format("{}: the '{}' of {} is a branch, and only a ROOT file has branches", paths[file], key,
                                  text::quoted(member.sample.name)));
    }
    if (!own) continue;
    if (!first) first = file;
    const std::optional<double>& expected = files[*first].get().*figure;
    if (own == expected) continue;
    throw UserError(
        fmt::format("the '{}' of {} is not constant: it is {:.9g} in {}, but {:.9g} in {}. List different processes as "
                    "separate samples of one group.",
                    key, text::quoted(member.sample.name), *expected, paths[*first], *own, paths[file]));
  }
}

bool falls_short(double weight, const SampleResult& sample) {
  constexpr double rounding = 1e-3;  // NanoAOD keeps each weight to fewer digits than their sum.
  return std::abs(weight / whole_weight(sample).sum - 1) > rounding;
}

}  // namespace

Tally read_tally(const SampleResult& sample) {
  if (!sample.sample.is_category()) return sample.all();
  Tally all;
  for (const FileResult& file : sample.files) all += as_one(file.segments).tally;
  return all;
}

WholeWeight whole_weight(const SampleResult& sample) {
  if (sample.sample.sum_of_weights) return {*sample.sample.sum_of_weights, WholeWeight::Source::sample_list};
  WholeWeight whole;
  ExactSum sum;
  for (const FileResult& file : source_files(sample)) {
    if (file.generated_weight) {
      whole.source = WholeWeight::Source::files;
      if (file.generated.records.empty()) sum.add(*file.generated_weight);
    } else if (as_one(file.segments).tally.events > 0) {
      ++whole.files_without;
      for (const Segment& segment : file.segments) sum += segment.tally.sum_w;
    }
  }
  if (whole.source == WholeWeight::Source::events && has_skims(sample))
    return {sum.value(), WholeWeight::Source::files};
  if (whole.source == WholeWeight::Source::events) return {read_tally(sample).sum_w.value()};
  for (const GeneratedRecord* record : counted_records(sample).records) sum.add(record->weight);
  whole.sum = sum.value();
  return whole;
}

bool is_skimmed(const SampleResult& sample) { return falls_short(read_tally(sample).sum_w.value(), sample); }

bool has_skimmed_source(const SampleResult& sample) { return falls_short(source_weight(sample), sample); }

double pb_per_weight(const SampleResult& sample) {
  const WholeWeight whole = whole_weight(sample);
  const CrossSection found = sample.cross_section();
  if (whole.source == WholeWeight::Source::events)
    return sample.sample.k_factor * pb_per_weight(found, read_tally(sample));
  return whole.sum != 0 ? sample.sample.k_factor * (found.pb / whole.sum) : undefined;
}

void check_constant_branches(const SampleResult& sample) {
  const NormalisingBranches& branches = sample.sample.branches;
  if (!branches.cross_section.empty()) check_constant(sample, &FileResult::stated_pb, "cross_section");
  const auto adds_up = [](const FileResult& file) {
    return !file.generated.records.empty() && file.generated.records.front().repeat == GeneratedRecord::Repeat::adds;
  };
  // A bin of a histogram, or a branch of another tree, holds the sum of its own file.
  if (!branches.sum_of_weights.empty() && std::ranges::none_of(source_files(sample), adds_up))
    check_constant(sample, &FileResult::generated_weight, "sum_of_weights");
}

CrossSection skimmed_cross_section(const SampleResult& sample, const Tally& kept) {
  const Tally& all = sample.all();
  const CrossSection whole = sample.cross_section();
  const WholeWeight generated = whole_weight(sample);
  const double k_factor = sample.sample.k_factor;
  // An empty skim has a cross section of 0, and so has a skim of that.
  const double per_weight = all.events == 0 ? k_factor * whole.pb : pb_per_weight(sample);
  const double in_files = generated.source == WholeWeight::Source::events ? 1 : all.sum_w.value() / generated.sum;
  const double share = all.events == 0 ? 0 : in_files * kept.sum_abs_w() / all.sum_abs_w();
  const double luminosity = is_defined(whole.luminosity)
                                ? whole.luminosity
                                : static_cast<double>(all.events - all.zero) / (in_files * whole.absolute_pb);
  return {.pb = per_weight * kept.sum_w.value(),
          .absolute_pb = std::abs(per_weight) * kept.sum_abs_w(),
          .error_pb = k_factor * whole.error_pb * share,
          .luminosity = luminosity / k_factor};
}

}  // namespace cutflow
