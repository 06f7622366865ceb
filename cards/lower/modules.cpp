// The registered statistics and steps, each of which runs on a Batch of its own.

#include "cutflow/core/graph/modules.hpp"

#include "cutflow/cards/lower/lowering.hpp"
#include "cutflow/core/graph/objects.hpp"
#include "cutflow/core/text.hpp"

namespace cutflow::cards::lower {
namespace {

using bind::ModuleUse;

graph::ModuleSlots slots_of(Lowering& lowering, const ModuleUse& use, Frame& frame) {
  graph::Graph& graph = lowering.graph;
  graph::ModuleSlots slots{.name = use.key};
  for (const Value& given : lowering.lower_each(use.lists, frame)) {
    const Value stored = given.list ? lowering.materialize(lowering.ordered(given)) : given;
    const Node objects = stored.object->whole;
    slots.bundles.push_back(stored.list ? bundle(graph, objects, stored.rows().domain, use.needs_momenta)
                                        : bundle_each(graph, objects, use.needs_momenta));
  }
  for (const Bound* value : use.values)
    slots.values.push_back(value != nullptr ? lowering.lower(*value, frame).node : graph::nothing);
  slots.first_notice = graph.notice_count;
  slots.notices = use.notices.size();
  return slots;
}

/// Of the uses in a card that share a node, only the first counts.
void register_use(Lowering& lowering, const ModuleUse& use, Node node) {
  if (!lowering.module_uses.insert(node).second) return;
  Pipeline& pipeline = lowering.pipeline;
  std::size_t slot = lowering.graph.notice_slots(node, use.notices.size());
  for (const std::string& text : use.notices) {
    if (lowering.is_nominal) pipeline.notices.push_back({slot++, use.owner + ": " + text});
  }
  for (const std::string& path : use.programs) {
    if (std::ranges::count(pipeline.programs, path) == 0) pipeline.programs.push_back(path);
  }
}

/// A statistic with components is a missing momentum, of which the first two are px and py.
Value as_missing_momentum(Lowering& lowering, const Module& module, const std::vector<Node>& outputs) {
  graph::Graph& graph = lowering.graph;
  const Node phi =
      module.components.size() > 2
          ? outputs[3]
          : graph::map_values(graph, "phi", lowering.call("atan", {outputs[2], outputs[1]}), principal_angle);
  Value vector = lowering.transverse_vector(outputs[0], outputs[1], outputs[2], phi,
                                            graph::choose(graph, outputs[0], phi, graph::nothing));
  std::map<std::string, Node> components;
  for (std::size_t i = 0; i < module.components.size(); ++i) {
    const std::string name = text::lower(module.components[i].name);
    if (lowering.registry.quantity_named(name) == nullptr) components[name] = outputs[i + 1];
  }
  ObjectExpr object = vector.object->fresh();
  object.own = [others = object.own, components](const AttributeLookup& lookup) {
    return components.contains(lookup.key) ? Value{components.at(lookup.key)} : others(lookup);
  };
  vector.object = std::make_shared<ObjectExpr>(std::move(object));
  return vector;
}

/// LHCO's rules for a row would alter the pT and the eta of a built object near the beam.
void give_exact_direction(Lowering& lowering, ObjectExpr& built) {
  built.own = [&graph = lowering.graph, objects = built.whole](const AttributeLookup& lookup) -> std::optional<Value> {
    if (lookup.key == "pt") return Value{graph::exact_pt(graph, objects)};
    if (lookup.key == "eta") return Value{graph::exact_eta(graph, objects)};
    return std::nullopt;
  };
}

/// The attribute is a list for each jet. Its column has bundles, which are opened wherever a formula asks for it.
void give_ghosts(Lowering& lowering, const Value& all_ghosts, ObjectExpr& jets) {
  Value ghosts{graph::ghosts_of(lowering.graph, jets.whole)};
  ghosts.list_at = [&lowering, source = lowering.materialize(all_ghosts)](Node bundles) {
    return lowering.found_in(source, graph::unbundle(lowering.graph, bundles), lowering.graph.domain_of(bundles));
  };
  jets.own = [others = jets.own, ghosts](const AttributeLookup& lookup) -> std::optional<Value> {
    if (lookup.key == "ghosts") return ghosts;
    return others ? others(lookup) : std::nullopt;
  };
}

}  // namespace

Value lower_statistic(Lowering& lowering, const Bound& node, Frame& frame) {
  graph::Graph& graph = lowering.graph;
  const auto& [use, place, by_spelling] = node.as<bind::ModuleOutput>();
  const graph::ModuleSlots slots = slots_of(lowering, *use, frame);
  std::vector<Node> outputs = graph::run_statistic(graph, slots, use->stage, use->output, use->outputs);
  register_use(lowering, *use, outputs.front());
  const std::vector<Value> needed = lowering.lower_each(use->needed, frame);
  for (Node& output : outputs) {
    lowering.demand(output, use->demands);
    for (const Value& object : needed)
      output = graph::choose(graph, lowering.exists(object.object), output, graph::nothing);
  }
  if (by_spelling && use->lists.size() == 2 && may_overlap(needed)) {
    const auto identity = [&](std::size_t i) { return graph::identity_of(graph, needed[i].object->reference); };
    return {with_notice_on_spelling(lowering, node, outputs.front(),
                                    lowering.apply(Arithmetic::equal, identity(0), identity(1)))};
  }
  return node.type.is_object() ? as_missing_momentum(lowering, *use->module, outputs) : Value{outputs[place]};
}

Value lower_list_step(Lowering& lowering, const Bound& node, Frame& frame) {
  graph::Graph& graph = lowering.graph;
  const ModuleUse& use = *node.as<bind::StepUse>().use;
  const bool builds = use.module->kind == ModuleKind::builder;
  const Value source = lowering.materialize(lowering.ordered(lowering.lower(node[0], frame)));
  const graph::ModuleSlots slots = slots_of(lowering, use, frame);
  const Node bundles = graph::run_step(graph, slots, use.step.work, use.input, builds);
  register_use(lowering, use, bundles);
  const Node made = graph::unbundle(graph, bundles);
  if (!builds) return lowering.found_in(source, made, graph::events);

  ObjectExpr built{.reference = made, .whole = made, .built_from = std::make_shared<Value>(source)};
  if (!lowering.context.card.reading.as_aeacus) give_exact_direction(lowering, built);
  if (const Bound* ghosts = node.as<bind::StepUse>().ghosts)
    give_ghosts(lowering, lowering.lower(*ghosts, frame), built);
  Value list = object_value(std::move(built));
  list.list = {made, graph::events};
  return list;
}

}  // namespace cutflow::cards::lower
