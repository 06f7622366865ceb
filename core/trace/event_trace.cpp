#include "cutflow/core/trace/event_trace.hpp"

#include <bit>
#include <set>

#include "cutflow/core/graph/evaluator.hpp"
#include "cutflow/core/registry.hpp"

namespace cutflow::trace {
namespace {

/// Drops a mass, a charge or a tag that is 0 or undefined throughout.
void drop_idle_columns(ObjectTable& table) {
  for (std::size_t column = table.empty() ? 0 : table.front().size(); column-- > 0;) {
    const std::string& name = table.front()[column].subject.name;
    const auto has_value = [&](const std::vector<Reading>& object) {
      return std::abs(object[column].numbers.front().value) > 0;
    };
    if (!is_one_of("mass charge btag", name) || std::ranges::any_of(table, has_value)) continue;
    for (std::vector<Reading>& object : table) object.erase(object.begin() + static_cast<std::ptrdiff_t>(column));
  }
}

class Tracer {
 public:
  Tracer(const Pipeline& pipeline, const Probes& probes, EventBatch& batch, graph::Row event)
      : pipeline_(pipeline), probes_(probes), evaluator_(pipeline.graph), weight_(batch.events[event].weight) {
    evaluator_.start(batch);
    evaluator_.narrow({&event, 1}, [](graph::Node /*node*/) { return false; });
  }

  EventTrace run() && {
    EventTrace trace{.file_weight = weight_};
    // The steps come first, as in a run, since an AEACuS list may change objects in place.
    trace.flows.push_back(flow("main", pipeline_.cuts, 0, {.passes = true, .weight = weight_}));
    for (const Region& region : pipeline_.regions)
      trace.flows.push_back(flow(region.name, region.cuts, trace.flows.size(), trace.flows.front()));
    compute(probes_.nodes);
    for (const ListProbes& list : probes_.lists) trace.lists.push_back(traced(list));
    for (const ValueProbes& value : probes_.values)
      trace.values.push_back({value.name, value.of_detector, read_each(value.parts, 0)});
    return trace;
  }

 private:
  using Identity = std::vector<std::uint64_t>;

  /// In their order, so that no long chain of nodes has to be computed by recursion.
  void compute(std::span<const graph::Node> nodes) {
    const graph::Graph& graph = pipeline_.graph;
    for (const graph::Node node : graph.mark_behind(nodes, /*lazy_too=*/false, computed_)) {
      if (!graph[node].streamed) evaluator_.compute(node);
    }
  }

  Reading read(const Probe& probe, std::size_t row) {
    Reading reading{probe.subject, probe.items.has_value()};
    const graph::Row* offsets = probe.items ? evaluator_.offsets(*probe.items) : nullptr;
    const std::size_t first = probe.items ? offsets[row] : row, end = probe.items ? offsets[row + 1] : row + 1;
    const double* values = evaluator_.values(probe.node, end);
    for (std::size_t item = first; item < end; ++item)
      reading.numbers.push_back({values[item], evaluator_.low_part_at(probe.node, item)});
    return reading;
  }

  std::vector<Reading> read_each(const std::vector<Probe>& probes, std::size_t row) {
    std::vector<Reading> readings;
    readings.reserve(probes.size());
    for (const Probe& probe : probes) readings.push_back(read(probe, row));
    return readings;
  }

  Identity identity_of(const ObjectProbes& list, std::size_t row) {
    Identity identity;
    for (const graph::Node node : list.identities)
      identity.push_back(std::bit_cast<std::uint64_t>(evaluator_.values(node, row + 1)[row]));
    return identity;
  }

  ObjectTable objects_of(const ObjectProbes& list, const std::set<Identity>& except = {}) {
    ObjectTable table;
    for (std::size_t row = 0, size = evaluator_.size(list.domain); row < size; ++row) {
      if (!except.contains(identity_of(list, row))) table.push_back(read_each(list.columns, row));
    }
    return table;
  }

  TracedList traced(const ListProbes& list) {
    TracedList found{list.name, list.origin, list.of_detector, {}, objects_of(list.result)};
    drop_idle_columns(found.objects);
    for (std::size_t place = 0; place < list.steps.size(); ++place) {
      const ListStepProbes& step = list.steps[place];
      const ObjectProbes& after = place + 1 < list.steps.size() ? list.steps[place + 1].before : list.result;
      std::set<Identity> left;
      for (std::size_t row = 0, size = evaluator_.size(after.domain); row < size; ++row)
        left.insert(identity_of(after, row));
      found.steps.push_back({step.words, evaluator_.size(step.before.domain), step.builds,
                             step.builds ? ObjectTable() : objects_of(step.before, left)});
    }
    return found;
  }

  std::string error_behind(graph::Node node) const {
    if (evaluator_.failures.empty()) return {};
    std::vector<bool> behind;
    pipeline_.graph.mark_behind({&node, 1}, /*lazy_too=*/true, behind);
    const auto found = std::ranges::find_if(
        evaluator_.failures, [&](const graph::Evaluator::Failure& failure) { return behind[failure.node]; });
    return found == evaluator_.failures.end() ? "" : found->cause;
  }

  TracedFlow flow(const std::string& name, const std::vector<Cut>& cuts, std::size_t place, const TracedFlow& before) {
    TracedFlow found{.name = name, .passes = before.passes, .weight = before.weight};
    for (const Cut& cut : cuts) {
      compute({&cut.effect, 1});
      const double effect = *evaluator_.values(cut.effect, 1);
      TracedStep step{cut.name, cut.label, cut.is_weight, found.passes};
      step.passes = cut.is_weight || (is_defined(effect) && effect != 0);
      step.is_for_simulation = cut.is_weight && !cut.weighs_data;
      step.factor = cut.is_weight ? effect : 1;
      step.readings = read_each(probes_.steps[place][found.steps.size()], 0);
      if (step.is_reached) step.error = error_behind(cut.effect);
      if (step.is_reached && step.error.empty() && !std::isfinite(step.factor)) step.error = "the factor is not finite";
      found.passes = found.passes && step.passes && step.error.empty();
      found.weight = found.passes ? found.weight * step.factor : undefined;
      found.steps.push_back(std::move(step));
    }
    return found;
  }

  const Pipeline& pipeline_;
  const Probes& probes_;
  graph::Evaluator evaluator_;
  double weight_;
  std::vector<bool> computed_;
};

}  // namespace

EventTrace trace_event(const Pipeline& pipeline, const Probes& probes, EventBatch& batch, std::uint32_t event) {
  return Tracer(pipeline, probes, batch, event).run();
}

}  // namespace cutflow::trace
