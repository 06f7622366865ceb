#include "cutflow/core/results/reach.hpp"

namespace cutflow::tables {

Reach::Reach(const Analysis& of_result, ReachRequest asked) : analysis(of_result), request(std::move(asked)) {
  for (const SignalLimits* limits : request.signals) {
    for (const AssumedError error : request.errors) {
      SignalReach& reach = signals.emplace_back(SignalReach{limits, error});
      for (const double luminosity : request.luminosities) {
        reach.z.push_back(best(*limits, scenario_at(luminosity, error), false));
        reach.r.push_back(best(*limits, scenario_at(luminosity, error), true));
      }
      for (std::size_t goal = 0; goal < reach_goals.size(); ++goal)
        reach.needed[goal] = luminosity_for(*limits, error, goal);
    }
  }
  add_grid();
}

Scenario Reach::scenario_at(double luminosity, AssumedError error) const {
  const Scenario& own = analysis.exclusion.scenario;
  return {.scale = luminosity / analysis.assumptions.luminosity.value_or(undefined),
          .uncertainty = error.value_or(own.uncertainty),
          .mc_stats = own.mc_stats,
          .uses_observation = false,
          .replaces_published = error.has_value()};
}

BestFigure Reach::best(const SignalLimits& limits, const Scenario& scenario, bool of_r) const {
  const Exclusion& exclusion = analysis.exclusion;
  BestFigure found;
  for (const std::size_t test : request.tests) {
    const double value =
        of_r ? exclusion.expected_r(limits, test, scenario) : exclusion.significance(limits, test, scenario);
    if (is_defined(value) && !(value <= found.value)) found = {value, test};
  }
  return found;
}

double Reach::luminosity_for(const SignalLimits& limits, AssumedError error, std::size_t goal) const {
  const auto excess = [&](double luminosity) {
    return best(limits, scenario_at(luminosity, error), goal == 0).value - reach_goals[goal];
  };
  if (!(excess(most_luminosity) >= 0)) return undefined;
  return rising_root(excess, analysis.assumptions.luminosity.value_or(undefined), 1e-6, most_luminosity);
}

double Reach::observed_r(const SignalLimits& limits) const {
  if (limits.is_blind) return undefined;
  const SignalTest* chosen = nullptr;
  for (const std::size_t index : request.tests) {
    const SignalTest& test = limits.test(index);
    if (is_defined(test.r) && (chosen == nullptr || test.r_expected > chosen->r_expected)) chosen = &test;
  }
  return chosen == nullptr ? undefined : chosen->r;
}

void Reach::add_grid() {
  slices = slices_of(analysis.exclusion, 1);
  const auto place_of = [&](const SignalLimits* limits) {
    return static_cast<std::size_t>(std::ranges::find(request.signals, limits) - request.signals.begin());
  };
  for (GridSlice& slice : slices)
    std::erase_if(slice.signals, [&](const GridSignal& one) { return place_of(one.limits) == request.signals.size(); });
  std::erase_if(slices, [](const GridSlice& slice) { return slice.signals.size() < 2; });
  if (slices.empty()) return;
  coordinate = coordinates_of(analysis.exclusion).front();
  const bool any_observed =
      std::ranges::any_of(request.signals, [&](const SignalLimits* limits) { return is_defined(observed_r(*limits)); });
  for (std::size_t slice = 0; slice < slices.size(); ++slice) {
    if (any_observed)
      observed.push_back(ranges_above_one(slices[slice], [&](const SignalLimits& one) { return observed_r(one); }));
    for (std::size_t row = 0; row < request.luminosities.size() * request.errors.size(); ++row) {
      const std::size_t luminosity = row / request.errors.size();
      const std::size_t error = row % request.errors.size();
      GridReach& reach = grid.emplace_back(GridReach{slice, request.luminosities[luminosity], request.errors[error]});
      for (std::size_t goal = 0; goal < reach_goals.size(); ++goal) {
        reach.ranges[goal] = ranges_above_one(slices[slice], [&](const SignalLimits& limits) {
          const SignalReach& own = signals[place_of(&limits) * request.errors.size() + error];
          return (goal == 0 ? own.r : own.z)[luminosity].value / reach_goals[goal];
        });
      }
    }
  }
}

}  // namespace cutflow::tables
