#include "cutflow/io/run/result_size.hpp"

#include <fmt/format.h>
#include <sys/resource.h>
#include <unistd.h>

#include "cutflow/core/size_limits.hpp"
#include "cutflow/io/run/cgroup.hpp"

namespace cutflow {
namespace {

/// The tallies that the card, or one variation of it, has in all regions.
struct TallyCount {
  double steps = 0, bins = 0;
};

TallyCount tally_count_of(const Pipeline& pipeline) {
  TallyCount count;
  for (std::size_t flow = 0; flow <= pipeline.regions.size(); ++flow) {
    const std::size_t own_steps = flow == 0 ? 0 : pipeline.regions[flow - 1].cuts.size();
    count.steps += static_cast<double>(1 + pipeline.cuts.size() + own_steps);
    for (const Plot& plot : pipeline.plots) {
      if (plot.is_filled_in(flow))
        count.bins += static_cast<double>((plot.edges.size() + 1) * (plot.y_edges.size() + 1));
    }
  }
  return count;
}

bool source_applies_to(const Sample& sample, const std::string& source, const LoadedCard& card) {
  const auto& all = card.source.variations;
  const auto definition = std::ranges::find(all, source, &cards::VariationDefinition::name);
  const auto is_meant = [&](const cards::Expr& name) { return name.text == sample.name || name.text == sample.group; };
  return sample.kind != SampleKind::data &&
         (definition == all.end() || definition->samples.empty() || std::ranges::any_of(definition->samples, is_meant));
}

double usable_memory() {
  double bytes = static_cast<double>(::sysconf(_SC_PHYS_PAGES)) * static_cast<double>(::sysconf(_SC_PAGESIZE));
  if (rlimit limit{}; ::getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY)
    bytes = std::min(bytes, static_cast<double>(limit.rlim_cur));
  return std::min(bytes, memory_of_cgroup());
}

std::string in_gigabytes(double bytes) { return fmt::format("{:.1f} GB", bytes / 1e9); }

void check_fits_memory(const ResultSize& size, std::span<const Sample> samples, const Shard& shard) {
  double files = 0;
  for (const Sample& sample : samples) files += static_cast<double>(sample.files.size());
  const double files_of_shard = std::ceil(files / static_cast<double>(shard.count));
  const double needed =
      size.scratch + size.memory * std::min(files_of_shard / static_cast<double>(samples.size()), 1.0);
  constexpr double always_fits = 1e8;  // Below this, the system need not be asked.
  if (needed < always_fits || needed <= usable_memory()) return;
  throw UserError(
      fmt::format("the result would have {:.0f} million bins over all samples, regions and variations, and need about "
                  "{} of memory, but this run may use {}. Give each histogram only the regions that it is for, or run "
                  "fewer samples at a time. If most bins stay empty, --force runs it all the same.",
                  size.tallies / 1e6, in_gigabytes(needed), in_gigabytes(usable_memory())));
}

void check_fits_json(const ResultSize& size) {
  constexpr auto limit = static_cast<double>(size_limits::result_bytes);
  const auto complaint = [](std::string_view amount, double bytes) {
    return fmt::format(
        "as JSON, one sample would take {} {}, but 'cutflow merge' reads only {} for each; write a "
        "compact result instead, as with -o result.cfr",
        amount, in_gigabytes(bytes), in_gigabytes(limit));
  };
  if (size.least_sample_json > limit) throw UserError(complaint("at least", size.least_sample_json));
  if (size.usual_sample_json > limit) messages::warning(complaint("up to", size.usual_sample_json));
}

}  // namespace

ResultSize::ResultSize(const LoadedCard& card, const Pipeline& pipeline, std::span<const Sample> samples,
                       HistogramDetail detail) {
  // The bytes of one bin. Those in memory are for weights of either sign that span a few orders of magnitude.
  const double packed = detail == HistogramDetail::all ? 32 : 12;
  const double cells = detail == HistogramDetail::all ? 96 : 24;
  constexpr double empty_json = 56, full_json = 330;

  TallyCount each = tally_count_of(pipeline);
  if (detail == HistogramDetail::none) each.bins = 0;
  std::map<std::string, double> by_source;
  double scan_points = 0;
  for (const VariedCard& varied : pipeline.variations)
    ++(varied.variation.kind == Variation::Kind::scan ? scan_points : by_source[varied.variation.source]);
  for (const Sample& sample : samples) {
    if (sample.files.empty()) continue;
    double versions = 1;
    for (const auto& [source, count] : by_source) versions += source_applies_to(sample, source, card) ? count : 0;
    const double steps = each.steps * (versions + scan_points);
    const double bins = each.bins * versions;
    tallies += steps + bins;
    memory += steps * sizeof(Tally) + bins * packed;
    scratch = std::max(scratch, bins * cells);
    least_json += (steps + bins) * empty_json;
    least_sample_json = std::max(least_sample_json, (steps + bins) * empty_json);
    usual_sample_json = std::max(usual_sample_json, (steps + bins) * full_json);
  }
}

std::function<void(const Pipeline&)> size_check(const LoadedCard& card, std::span<const Sample> samples, const Job& job,
                                                bool writes_json) {
  return [&card, samples, writes_json, detail = job.histograms, shard = job.shard, force = job.force,
          most_variations = std::optional<std::size_t>()](const Pipeline& pipeline) mutable {
    // Only the count of variations differs from sample to sample.
    if (most_variations >= pipeline.variations.size()) return;
    most_variations = pipeline.variations.size();
    const ResultSize size(card, pipeline, samples, detail);
    if (writes_json) check_fits_json(size);
    if (!force) check_fits_memory(size, samples, shard);
  };
}

}  // namespace cutflow
