#pragma once

#include "cutflow/core/counting/event_sets.hpp"

namespace cutflow::counting {

/// Copies what a run writes of each survivor of the main cuts from the evaluator's columns into a Batch.
class SurvivorValues {
 public:
  /// The pipeline is the first of the plan.
  SurvivorValues(const Pipeline& pipeline, const RunMode& mode, const Plan& plan, graph::Evaluator& evaluator,
                 EventSets& sets);

  /// Call it while the evaluator has all events of a new batch alive.
  void start();
  /// Call it after the last round of each slice. Unless that is the whole batch, the detector's objects are copied.
  void add_slice(bool is_whole);
  /// Call it once the sets hold the whole batch.
  Batch& finish();

 private:
  const FlowCounters& counters_of(std::size_t flow) const { return plan_.cards.front().flows.front()[flow]; }
  const double* event_values(Node node) { return evaluator_.values(node, evaluator_.alive().size()); }
  bool has_outputs() const { return mode_.columns || pipeline_.detected_event != graph::nothing; }
  void list_survivors();
  void write_columns(std::span<const std::uint32_t> events);
  void write_detected_objects(bool copies);
  void write_regions();

  const Pipeline& pipeline_;
  RunMode mode_;
  const Plan& plan_;
  graph::Evaluator& evaluator_;
  EventSets& sets_;
  Batch survivors_;
};

}  // namespace cutflow::counting
