#include "cutflow/core/results/exclusion.hpp"

#include "cutflow/core/results/analysis.hpp"

namespace cutflow::tables {
namespace {

RegionLimit limit_in(const Analysis& analysis, std::size_t region, double projection) {
  const Flow& flow = analysis.regions()[region];
  RegionLimit limit{.published = flow.background.has_value()};
  Counting& counting = limit.counting;
  if (projection == 1) counting.observed = analysis.observed(region);
  if (flow.background) {
    counting.background = projection * flow.background->value;
    counting.error = projection * flow.background->error;
  } else if (analysis.background) {
    if (!analysis.background->normalised()) return {counting, {}, false, "no cross section"};
    if (!analysis.assumptions.luminosity) return {counting, {}, false, "no luminosity"};
    const Estimate left = analysis.background->shown(analysis.end_of(region));
    counting.background = left.value;
    counting.error = std::hypot(left.error, std::max(left.syst_up, left.syst_down),
                                left.value * analysis.assumptions.background_uncertainty.value_or(0));
  }
  limit.obstacle = counting.obstacle();
  limit.s95 = UpperLimits(counting);
  return limit;
}

SignalLimits limits_on(const Analysis& analysis, const Process& signal, const std::vector<RegionLimit>& regions) {
  const bool any_observed =
      std::ranges::any_of(regions, [](const RegionLimit& one) { return is_defined(one.s95.observed); });
  SignalLimits limits{&signal};
  double best = 0;
  for (std::size_t region = 0; region < regions.size(); ++region) {
    if (signal.measure() != Process::Measure::yield) {
      limits.regions.push_back({.obstacle = signal.normalised() ? "no luminosity" : "no cross section"});
      continue;
    }
    const Estimate kept = signal.amount(analysis.end_of(region));
    const SignalTest& test = limits.regions.emplace_back(test_signal(regions[region], kept.value));
    if (!(test.r_expected > best) || (any_observed && !is_defined(test.r))) continue;
    best = test.r_expected;
    limits.best = region;
  }
  return limits;
}

}  // namespace

SignalTest test_signal(const RegionLimit& region, double signal) {
  if (!region.obstacle.empty()) return {.s = signal, .obstacle = region.obstacle};
  if (!(signal >= 0)) return {.s = signal, .obstacle = "signal < 0"};
  return {signal,
          region.counting.cls(signal),
          region.counting.expected_cls(signal),
          signal / region.s95.observed,
          signal / region.s95.expected(),
          region.counting.observed ? "" : "no observation"};
}

Exclusion exclusion_of(const Analysis& analysis) {
  const std::optional<double> luminosity = analysis.assumptions.luminosity, stated = analysis.result.card_luminosity;
  const bool published =
      std::ranges::any_of(analysis.regions(), [](const Flow& flow) { return flow.background.has_value(); });
  if (analysis.result.shard.count > 1 || !(published || (luminosity && !analysis.signals().empty()))) return {};
  Exclusion exclusion;
  if (stated && std::abs(*luminosity / *stated - 1) > 1e-9) exclusion.projection = *luminosity / *stated;
  for (std::size_t region = 0; region < analysis.regions().size(); ++region) {
    exclusion.regions.push_back(limit_in(analysis, region, exclusion.projection));
  }
  // Files on the command line have no kind, and beside published counts they can only be meant as a signal.
  const SampleKind tested = analysis.samples.size() == 1 && analysis.samples.front().kind == SampleKind::unspecified
                                ? SampleKind::unspecified
                                : SampleKind::signal;
  for (const Process& process : analysis.processes) {
    if (process.kind == tested) exclusion.signals.push_back(limits_on(analysis, process, exclusion.regions));
  }
  return exclusion;
}

}  // namespace cutflow::tables
