#pragma once

#include <functional>

#include "cutflow/core/results/result.hpp"
#include "cutflow/core/results/statistics.hpp"

/// The places of a cut flow, and what one sample has there.
namespace cutflow::tables {

/// A set of events in a cut flow: those after a step or, if `without`, those that pass every cut but that step's.
struct Place {
  std::size_t region = 0, step = 0;
  bool without = false;

  bool is_last_row(std::span<const Flow> flows) const { return !without && step + 1 == flows[region].steps.size(); }
};

const Tally& tally_at(const SampleResult& sample, const Place& place);

/// Gives the last row of a region in any sample, either for the card itself or for one point of a scan.
using LastRowOf = std::function<const Tally&(const SampleResult&, std::size_t region)>;

/// The sample's part in an efficiency. `tried` is all events, the step before `passed`, or an N-1 set that holds the
/// last step.
Trial trial_of(const SampleResult& sample, const Place& passed, const Place& tried, double scale);

/// The upper bound on the efficiency of a sample of which no event reaches a place.
double efficiency_bound(const SampleResult& sample, const Place& place);

}  // namespace cutflow::tables
