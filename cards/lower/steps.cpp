// The steps of a list that run on whole columns.

#include <fmt/format.h>

#include <stdexcept>

#include "cutflow/cards/lower/lowering.hpp"
#include "cutflow/core/graph/detected.hpp"
#include "cutflow/core/graph/file_lists.hpp"
#include "cutflow/core/graph/modules.hpp"
#include "cutflow/core/graph/objects.hpp"
#include "cutflow/core/graph/rows.hpp"

namespace cutflow::cards::lower {
namespace {

/// Keeps what a detector would see, at the first level and jet class that the event has.
void keep_visible(const Event& event, ObjectVector& objects) {
  const auto level = static_cast<Level>(std::countr_zero(event.record().levels));
  const auto jet_class = static_cast<JetClass>(std::countr_zero(event.record().jet_classes));
  std::erase_if(objects, [&](const Object* object) {
    const bool other_class = object->jet_class != jet_class && object->jet_class != JetClass::none;
    return object->type == ObjectType::missing || object->level != level || other_class;
  });
}

/// Runs a ListStep of the compiler's own, which has no arguments.
Value through_step(Lowering& lowering, const Value& list, const std::string& name, ListStep work, bool runs_on_empty) {
  graph::Graph& graph = lowering.graph;
  const Value source = lowering.materialize(lowering.ordered(list));
  const graph::ModuleSlots slots{name, {graph::bundle(graph, source.object->whole, source.rows().domain, false)}};
  return lowering.found_in(source,
                           graph::unbundle(graph, graph::run_step(graph, slots, std::move(work), {1}, runs_on_empty)),
                           graph::events);
}

Value padded(Lowering& lowering, const Value& list, std::size_t count) {
  const ListStep pad = [count](const Event& event, ObjectVector& objects) {
    while (objects.size() < count) objects.push_back(event.keep({.type = ObjectType::blank}));
  };
  return moved(through_step(lowering, list, fmt::format("pad to {}", count), pad, /*runs_on_empty=*/true),
               std::identity(), /*may_miss=*/true);
}

template <class Change>
Value with_changed_objects(Value list, const Change& change) {
  ObjectExpr object = list.object->fresh();
  change(object);
  list.object = std::make_shared<ObjectExpr>(std::move(object));
  return list;
}

Value sorted(Lowering& lowering, const Value& list, const bind::RecordType& type) {
  std::set<std::string> lacking;
  for (const char* key : {"pt", "abs_eta", "mass", "eta", "phi"}) {
    if (type.lacks(key)) lacking.insert(key);
  }
  if (lacking == list.object->lacking) return lowering.hardest_first(list);
  return lowering.hardest_first(with_changed_objects(list, [&](ObjectExpr& object) { object.lacking = lacking; }));
}

Value of_types(Lowering& lowering, const Bound& node, Frame& frame) {
  const unsigned types = node.as<bind::Types>().bits;
  const std::vector<bind::Origin>& origins = node.type.item->object->origins;
  if (node.operands.empty()) return lowering.file_objects(graph::objects_of_types(lowering.graph, types), origins);
  const Value all = lowering.lower(node[0], frame);
  const Node is_of_type =
      lowering.call("bit", {lowering.constant(types), graph::type_of(lowering.graph, all.object->whole)});
  return with_changed_objects(lowering.filter(all, is_of_type), [&](ObjectExpr& object) { object.origins = origins; });
}

Value as_untagged_jets(Lowering& lowering, const Value& list) {
  const Value jets = with_changed_objects(list, [&](ObjectExpr& object) {
    object.whole = graph::recast(lowering.graph, object.whole);
    object.reference = graph::after(lowering.graph, object.reference, object.whole);
  });
  // Whoever counts these must find them marked.
  return lowering.filter(jets, lowering.apply(Arithmetic::is_defined, jets.object->whole));
}

/// The objects keep their identity, and with it their random numbers under every variation.
Value handed_over(Lowering& lowering, const Bound& node, const Value& list) {
  const auto defined = [&](const char* key) { return list.object->ask({key}).value_or(Value()).node; };
  const bool is_of_file = !list.object->origins.empty() && !node[0].type.item->object->lacks("charge");
  const graph::Measurements measured{is_of_file ? lowering.quantity(list.object, "charge") : defined("charge"),
                                     defined("btag"),
                                     defined("tracks"),
                                     defined("em_fraction"),
                                     defined("isolation_pt"),
                                     defined("isolation_ratio")};
  const unsigned bits = node.as<bind::Types>().bits;
  const auto type = bits == 0 ? std::nullopt : std::optional(static_cast<ObjectType>(std::countr_zero(bits)));
  return with_changed_objects(list, [&](ObjectExpr& object) {
    object.whole = graph::detected(lowering.graph, object.whole, type, measured);
    object.origins.clear();
    object.members.clear();
    object.mixed_leaves = 0;
    if (!node.type.item->object->built_from) object.built_from = nullptr;
    object.is_sum = false;
    object.is_detected = true;
    object.own = [&lowering, source = list.object](const AttributeLookup& lookup) {
      return lowering.is_built_in(lookup.key) ? std::nullopt : source->ask(lookup);
    };
  });
}

Value ranked(Lowering& lowering, const Bound& node, Frame& frame) {
  const Value list = lowering.materialize(lowering.ordered(lowering.lower(node[0], frame)));
  std::optional<Node> key;
  if (node.operands.size() > 1) key = lower_for_each(lowering, node, node[1], list, frame).node;
  return lowering.rank(list, node.as<bind::StepUse>().use->step.ranking.value_or(Ranking()), key);
}

Value first_objects(Lowering& lowering, const Value& list, double count) {
  if (count == 0) return lowering.filter(list, lowering.constant(0));
  return lowering.rank(lowering.materialize(lowering.ordered(list)), {.count = static_cast<int>(count)}, std::nullopt);
}

}  // namespace

Value lower_for_each(Lowering& lowering, const Bound& step, const Bound& formula, const Value& list, Frame& frame) {
  const Bound& self = *step.as<bind::StepUse>().self;
  Frame each = frame.inner(list.rows().domain);
  each.introduces = self.free;
  each.variables = {{self.id, list.item()}};
  each.turns = lowering.size_of(list);
  return lowering.lower(formula, each);
}

Value with_definitions(Lowering& lowering, const Bound& define, const Value& list, Frame& frame) {
  graph::Graph& graph = lowering.graph;
  const std::vector<std::string>& names = define.as<bind::StepUse>().names;
  std::map<std::string, Value> values;
  bool copies = false, moves = false;
  for (std::size_t i = 0; i < names.size(); ++i) {
    const Value found = lower_for_each(lowering, define, define[i + 1], list, frame);
    values[names[i] == "phi" ? stored_phi : names[i]] =
        moved(found, [&graph, domain = list.rows().domain](Node node) { return graph::lift(graph, node, domain); });
    const bool is_built_in = lowering.registry.quantity_named(names[i]) != nullptr;
    copies |= is_built_in;
    moves |= is_built_in && names[i] != "btag";
  }
  return with_changed_objects(list, [&](ObjectExpr& object) {
    const auto now = [&](const std::string& key) {
      return values.contains(key) ? values.at(key).node : lowering.quantity(list.object, key);
    };
    if (copies) {
      object.whole = graph::copies(graph, object.whole, now("pt"), now("eta"), now(stored_phi), now("mass"),
                                   values.contains("btag") ? now("btag") : graph::nothing, moves);
    }
    object.own = [&registry = lowering.registry, source = list.object, values,
                  copies](const AttributeLookup& lookup) -> std::optional<Value> {
      if (values.contains(lookup.key)) return values.at(lookup.key);
      const Quantity* quantity = registry.quantity_named(lookup.key);
      const bool follows_momentum = (quantity != nullptr && quantity->needs_momentum) ||
                                    is_one_of("phi abs_eta signed_phi", lookup.key) || lookup.key == direction_eta;
      return copies && follows_momentum ? std::nullopt : source->ask(lookup);
    };
  });
}

Value lower_step(Lowering& lowering, const Bound& node, Frame& frame) {
  if (node.op == Op::of_types) return of_types(lowering, node, frame);
  if (node.op == Op::union_of) return lowering.union_of(lowering.lower_each(node.operands, frame));
  if (node.op == Op::rank) return ranked(lowering, node, frame);
  graph::Graph& graph = lowering.graph;
  const Value first = lowering.lower(node[0], frame);
  switch (node.op) {
    case Op::difference:
      return lowering.difference(first, lowering.lower_each(std::span(node.operands).subspan(1), frame));
    case Op::sort:
      return sorted(lowering, first, *node.type.item->object);
    case Op::filter:
      return lowering.filter(first, lower_for_each(lowering, node, node[1], first, frame).node);
    case Op::define:
      return with_definitions(lowering, node, first, frame);
    case Op::keep:
      return first_objects(lowering, first, node[1].fixed());
    case Op::pad:
      return padded(lowering, first, static_cast<std::size_t>(node[1].fixed()));
    case Op::detected:
      return handed_over(lowering, node, first);
    case Op::recast:
      return as_untagged_jets(lowering, first);
    case Op::after:
      return moved(first, [&graph, done = lowering.lower(node[1], frame).object->whole](Node column) {
        return graph::after(graph, column, done);
      });
    case Op::visible:
      return through_step(lowering, sorted(lowering, first, *node.type.item->object), "visible", keep_visible,
                          /*runs_on_empty=*/false);
    case Op::constituents:
      return lowering.found_in(
          object_value({}), graph::unbundle(graph, graph::constituents_of(graph, first.object->whole)), graph::events);
    default:
      throw std::logic_error("a node of the bound tree has no form in the graph");
  }
}

}  // namespace cutflow::cards::lower
