#include "cutflow/core/counting/skimmed.hpp"

namespace cutflow::counting {
namespace {

void collect_column(const ComputedColumn& added, graph::Evaluator& evaluator, std::span<const graph::Row> rows,
                    Skimmed::Column& column) {
  const bool is_list = added.rows != graph::events;
  const double* values = evaluator.values(added.value, evaluator.size(added.rows));
  const double* low_parts = evaluator.graph().is_constant(added.value) ? nullptr : evaluator.low_parts(added.value);
  const graph::Row* offsets = is_list ? evaluator.offsets(added.rows) : nullptr;
  for (const graph::Row row : rows) {
    const graph::Row first = is_list ? offsets[row] : row;
    const graph::Row end = is_list ? offsets[row + 1] : row + 1;
    column.values.insert(column.values.end(), values + first, values + end);
    if (low_parts != nullptr) column.low_parts.insert(column.low_parts.end(), low_parts + first, low_parts + end);
    column.low_parts.resize(column.values.size());
    if (is_list) column.sizes.push_back(end - first);
  }
}

void collect_varied_sums(const Pipeline& pipeline, graph::Evaluator& evaluator, const EventSets& sets,
                         std::span<const std::uint32_t> events, Skimmed& skimmed) {
  for (const VariedCard& varied : pipeline.variations) {
    if (!varied.variation.normalise) continue;
    const double* factors = evaluator.values(varied.factor, evaluator.alive().size());
    ExactSum& sum = skimmed.varied_sums.emplace_back(&varied.variation, ExactSum()).second;
    for (const std::uint32_t event : events)
      sum.add(evaluator.input().events[event].weight * factors[sets.row_of(event)]);
  }
}

}  // namespace

void collect_skim(const Pipelines& pipelines, const Plan& plan, graph::Evaluator& evaluator, EventSets& sets,
                  Skimmed& skimmed) {
  const Pipeline& pipeline = *skimmed.pipeline;
  const std::span<const std::uint32_t> events = sets.events_in(plan.skimmed);
  if (events.empty() || !pipeline.skim) return;
  std::vector<graph::Row> rows;
  rows.reserve(events.size());
  for (const std::uint32_t event : events) {
    rows.push_back(sets.row_of(event));
    skimmed.events.push_back(event);
    skimmed.is_nominal.push_back(sets.holds(plan.skimmed_nominally, event) ? 1 : 0);
  }
  skimmed.columns.resize(pipeline.skim->columns.size());
  for (std::size_t place = 0; place < skimmed.columns.size(); ++place)
    collect_column(pipeline.skim->columns[place], evaluator, rows, skimmed.columns[place]);
  for (std::size_t card = 0; card < pipelines.size(); ++card) {
    const SetId category = plan.cards[card].flows.front().front().passed.front();
    std::vector<std::uint32_t> own;
    std::ranges::copy_if(events, std::back_inserter(own),
                         [&](std::uint32_t event) { return sets.holds(category, event); });
    collect_varied_sums(*pipelines[card], evaluator, sets, own, skimmed);
  }
  if (pipeline.detected_event == graph::nothing) return;
  const double* bundles = evaluator.values(pipeline.detected_event, evaluator.alive().size());
  for (const graph::Row row : rows) {
    std::vector<Object>& copies = skimmed.detected.emplace_back();
    for (const Object* object : *graph::at_address<ObjectList>(bundles[row])) copies.push_back(*object);
  }
}

}  // namespace cutflow::counting
