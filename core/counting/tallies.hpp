#pragma once

#include "cutflow/core/counting/plan.hpp"
#include "cutflow/core/counting/runner.hpp"

namespace cutflow::counting {

/// What one Counter has found. Events of weight 1 are only counted, which is far quicker.
struct Found {
  Tallies weighted;  ///< One tally; or for a histogram, one for each bin and one for an undefined value.
  std::vector<std::uint64_t> unweighted;

  Tallies total() const;
};

/// Fails if a weight is undefined or past limits::magnitude.
bool add_weights(Tally& tally, std::span<const double> weights);

/// Puts the figures of the counters in their places. The notices and the events that flows share are left out.
Counts counts_from(const Pipeline& pipeline, const Plan& plan, std::span<const Found> found);

}  // namespace cutflow::counting
