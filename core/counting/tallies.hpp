#pragma once

#include "cutflow/core/counting/accumulator.hpp"
#include "cutflow/core/counting/plan.hpp"
#include "cutflow/core/counting/runner.hpp"

namespace cutflow::counting {

/// Puts the figures of the counters in their places. The notices and the events that flows share are left out.
Counts counts_from(const Pipeline& pipeline, const Plan& plan, const CardCounters& card,
                   std::span<const Accumulator> accumulators);

}  // namespace cutflow::counting
