// The sentences that say whether each signal is excluded.

#include <fmt/format.h>

#include "cutflow/io/write/tables/limit_cells.hpp"
#include "cutflow/io/write/tables/limit_notes.hpp"
#include "cutflow/io/write/tables/notes.hpp"
#include "cutflow/io/write/tables/summaries.hpp"

namespace cutflow::tables {
namespace {

/// Such as "= 1.25" or "< 0.001".
std::string with_relation(const Cell& cell) { return (cell.numeric ? "= " : "") + cell.joined(); }

std::string place_of_best(const Analysis& analysis, const SignalLimits& limits, std::size_t best) {
  if (best >= limits.regions.size()) {
    return fmt::format(" in the fit {} over {}", test_name(analysis, best),
                       counted(analysis.exclusion.fits[best - limits.regions.size()].bins.size(), "bin"));
  }
  if (limits.tests() == 1) return "";
  return fmt::format(" in {}, the region of the best expected limit", test_name(analysis, best));
}

/// A sentence on the statistics of the simulation, if they matter to the verdict.
std::string remark_on_statistics(const Analysis& analysis, const SignalLimits& limits) {
  const Exclusion& exclusion = analysis.exclusion;
  if (limits.bound) {
    const std::string elsewhere =
        limits.bound->test == limits.best ? "" : " in " + test_name(analysis, limits.bound->test);
    return fmt::format(" The {}'s statistics bind this: {}. Without them, the expected r{} would be {}.",
                       exclusion.backgrounds[limits.bound->region].weakest.is_from_data ? "background" : "simulation",
                       weakest_in_words(analysis, limits.bound->region), elsewhere,
                       r_cell(limits.bound->r_expected).joined());
  }
  if (limits.best) return exclusion.scenario.mc_stats ? "" : " This leaves out the simulation's statistics.";
  const std::size_t last = exclusion.backgrounds.size() - 1;
  return exclusion.backgrounds[last].hidden > 0 && exclusion.backgrounds[last].value == 0
             ? fmt::format(" {}.", weakest_in_words(analysis, last))
             : "";
}

std::string remark_on_free_factors(const Analysis& analysis) {
  const std::vector<std::string> names = free_backgrounds(analysis);
  return names.empty() ? "" : fmt::format(" This keeps the normalisation of {} fixed.", some_of(names));
}

std::string verdict_on(const Analysis& analysis, const SignalLimits& limits) {
  const std::string& name = limits.signal->name;
  std::string doubts = remark_on_statistics(analysis, limits);
  if (!limits.best) return fmt::format("No limit on {}: {}.{}", name, no_verdict(analysis.exclusion, limits), doubts);
  const SignalTest test = limits.verdict();
  const std::string place = place_of_best(analysis, limits, *limits.best);
  doubts += remark_on_free_factors(analysis);
  if (is_rough(analysis.exclusion, limits, *limits.best)) doubts.insert(0, " So small a background makes this rough.");
  if (!is_defined(test.r)) {
    return fmt::format("{} is {}expected to be excluded at 95 % CL: expected r {}{}.{}", name,
                       test.r_expected >= 1 ? "" : "not ", with_relation(r_cell(test.r_expected)), place, doubts);
  }
  return fmt::format("{} is {}excluded at 95 % CL: r {} (expected {}) and CLs {}{}.{}", name, test.r >= 1 ? "" : "not ",
                     with_relation(r_cell(test.r)), r_cell(test.r_expected).joined(), with_relation(cls_cell(test.cls)),
                     place, doubts);
}

std::string remark_on_grid(const Analysis& analysis, std::span<const SignalLimits* const> signals) {
  if (!analysis.exclusion.scenario.mc_stats) return " This leaves out the simulation's statistics.";
  std::vector<std::string> samples;
  std::size_t bound = 0;
  for (const SignalLimits* one : signals) {
    if (!one->bound) continue;
    ++bound;
    const std::string_view weakest = analysis.exclusion.backgrounds[one->bound->region].weakest.name;
    if (std::ranges::count(samples, weakest) == 0) samples.emplace_back(weakest);
  }
  return bound == 0 ? "" : fmt::format(" The statistics of {} bind {} of the limits.", some_of(samples), bound);
}

std::string verdict_on_grid(const Analysis& analysis, std::span<const SignalLimits* const> signals) {
  const auto count = [&](double SignalTest::*figure) {
    return std::ranges::count_if(signals, [&](const SignalLimits* one) { return one->verdict().*figure >= 1; });
  };
  const bool observed = std::ranges::any_of(analysis.exclusion.regions,
                                            [](const RegionLimit& one) { return is_defined(one.s95.observed); });
  if (!observed || analysis.is_blind()) {
    return fmt::format("{} of {} signals are expected to be excluded at 95 % CL.{}", count(&SignalTest::r_expected),
                       signals.size(), remark_on_grid(analysis, signals));
  }
  return fmt::format("{} of {} signals are excluded at 95 % CL, where {} were expected.{}", count(&SignalTest::r),
                     signals.size(), count(&SignalTest::r_expected), remark_on_grid(analysis, signals));
}

}  // namespace

std::string_view no_verdict(const Exclusion& exclusion, const SignalLimits& limits) {
  for (std::size_t region = 0; region < limits.regions.size(); ++region) {
    if (!exclusion.regions[region].obstacle.empty()) continue;
    const SignalTest& test = limits.regions[region];
    return is_defined(test.r_expected) ? "no signal is left" : test.obstacle;
  }
  return exclusion.regions.back().obstacle;
}

std::string weakest_in_words(const Analysis& analysis, std::size_t region) {
  const WeakestSample& weakest = analysis.exclusion.backgrounds[region].weakest;
  const std::string place = analysis.regions().size() == 1 ? "" : " in " + analysis.regions()[region].name;
  if (weakest.is_from_data)
    return fmt::format("{} rests on only {} of data{}", weakest.name, counted(weakest.events, "event"), place);
  if (weakest.events > 0)
    return fmt::format("{} has only {}{}", weakest.name, counted(weakest.events, "simulated event"), place);
  const Cell bound = Cell::estimate({0, 0, 0, weakest.error, false});
  return fmt::format("{} has no simulated event left{}, so its yield is only known to be {}", weakest.name, place,
                     bound.joined());
}

std::vector<std::string> verdicts_on(const View& view) {
  const std::vector<const SignalLimits*> signals = view.signal_limits();
  if (signals.size() > most_signal_columns)
    return {verdict_on_grid(view.analysis, signals) + remark_on_free_factors(view.analysis)};
  std::vector<std::string> verdicts;
  verdicts.reserve(signals.size());
  for (const SignalLimits* one : signals) verdicts.push_back(verdict_on(view.analysis, *one));
  return verdicts;
}

}  // namespace cutflow::tables
