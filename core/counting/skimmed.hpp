#pragma once

#include "cutflow/core/counting/event_sets.hpp"

namespace cutflow {

/// What a skim takes of one batch.
struct Skimmed {
  /// The values of an AddedColumn in the kept events, end to end.
  struct Column {
    std::vector<double> values;
    std::vector<double> low_parts;     ///< The remainders of 64-bit integers.
    std::vector<std::uint32_t> sizes;  ///< Of each event's list.
  };

  const Pipeline* pipeline = nullptr;
  std::vector<std::uint32_t> events;  ///< Their places in the batch.
  std::vector<double> is_nominal;     ///< For each: 1 if it is kept without a variation too.
  std::vector<Column> columns;
  std::vector<std::vector<Object>> detected;  ///< For each event, its objects, if a detector has made them.
  /// For each variation with `normalise`: the weights of the events under it, before any step.
  std::vector<std::pair<const Variation*, ExactSum>> varied_sums;
};

namespace counting {

/// Adds the evaluator's events to `skimmed`. Call it after the plan's last round.
void collect_skim(const Pipelines& pipelines, const Plan& plan, graph::Evaluator& evaluator, EventSets& sets,
                  Skimmed& skimmed);

}  // namespace counting
}  // namespace cutflow
