#include "cutflow/core/counting/survivor_values.hpp"

namespace cutflow::counting {

SurvivorValues::SurvivorValues(const Pipeline& pipeline, const RunMode& mode, const Plan& plan,
                               graph::Evaluator& evaluator, EventSets& sets)
    : pipeline_(pipeline),
      mode_(mode),
      plan_(plan),
      evaluator_(evaluator),
      sets_(sets),
      survivors_(detected_slot.index + 1, pipeline.region_slot(mode.regions ? pipeline.regions.size() : 0).index, 0) {}

void SurvivorValues::start() {
  survivors_.start(evaluator_.input(), has_outputs() ? evaluator_.alive() : std::span<const std::uint32_t>());
}

void SurvivorValues::add_slice(bool is_whole) {
  if (!has_outputs()) return;
  list_survivors();
  if (survivors_.alive.empty()) return;
  if (pipeline_.detected_event != graph::nothing) write_detected_objects(/*copies=*/!is_whole);
  if (!mode_.columns) return;
  const double* weights = event_values(counters_of(0).weight);
  for (const std::uint32_t event : survivors_.alive)
    survivors_[event].value(pipeline_.weight_slot()) = weights[sets_.row_of(event)];
  if (mode_.regions) write_regions();
  // A few events at a time, whose rows stay in the cache while every column is written into them.
  constexpr std::size_t few = 32;
  for (std::size_t first = 0; first < survivors_.alive.size(); first += few)
    write_columns(std::span(survivors_.alive).subspan(first, std::min(few, survivors_.alive.size() - first)));
}

Batch& SurvivorValues::finish() {
  list_survivors();
  return survivors_;
}

void SurvivorValues::list_survivors() {
  const std::span<const std::uint32_t> events = sets_.events_in(counters_of(0).survivors);
  survivors_.alive.assign(events.begin(), events.end());
}

void SurvivorValues::write_columns(std::span<const std::uint32_t> events) {
  for (const Column& column : pipeline_.columns) {
    const double *values = event_values(column.value), *low_parts = evaluator_.low_parts(column.value);
    const bool is_constant = plan_.graph.is_constant(column.value);
    for (const std::uint32_t event : events) {
      const graph::Row row = is_constant ? 0 : sets_.row_of(event);
      survivors_[event].value(column.slot) = values[row];
      survivors_[event].value({column.slot.index + 1}) = low_parts == nullptr ? 0 : low_parts[row];
    }
  }
}

void SurvivorValues::write_detected_objects(bool copies) {
  const double* bundles = event_values(pipeline_.detected_event);
  std::vector<const Object*> kept;
  for (const std::uint32_t place : survivors_.alive) {
    const Event event = survivors_[place];
    const ObjectList objects = *graph::at_address<ObjectList>(bundles[sets_.row_of(place)]);
    kept.clear();
    for (const Object* object : copies ? objects : ObjectList()) kept.push_back(event.keep(*object));
    event.set_list(detected_slot, copies ? event.keep_list(kept) : objects);
  }
  survivors_.has_detected_objects = true;
}

void SurvivorValues::write_regions() {
  for (std::size_t region = 0; region < pipeline_.regions.size(); ++region) {
    const FlowCounters& flow = counters_of(region + 1);
    const double* factors = event_values(flow.own_factor);
    for (const std::uint32_t event : survivors_.alive) {
      survivors_[event].value(pipeline_.region_slot(region)) =
          sets_.holds(flow.survivors, event) ? factors[sets_.row_of(event)] : 0;
    }
  }
}

}  // namespace cutflow::counting
