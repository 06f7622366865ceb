#pragma once

#include "cutflow/cards/bind/tree.hpp"
#include "cutflow/cards/lower/value.hpp"
#include "cutflow/core/graph/arithmetic.hpp"
#include "cutflow/core/graph/momenta.hpp"
#include "cutflow/core/pipeline.hpp"
#include "cutflow/core/registry.hpp"

namespace cutflow::cards::lower {

using bind::Role;

/// Makes one column of one for each of several values.
using Merge = std::function<Node(std::span<const Node>)>;

/// Operations on Values, each of which adds the nodes that it needs to a pipeline's graph. It knows nothing of the
/// bound tree, and must outlive the Values that it gives.
class Builder {
 public:
  Builder(Pipeline& built, const Registry& known) : pipeline(built), graph(built.graph), registry(known) {}

  Node constant(double number) { return graph.constant(number); }
  Node apply(Arithmetic arithmetic, Node a, Node b) { return graph::apply(graph, arithmetic, a, b); }
  Node apply(Arithmetic arithmetic, Node a) { return graph::apply(graph, arithmetic, a); }
  Node call(std::string_view function, std::vector<Node> arguments) {
    return graph::apply(graph, *registry.function_named(function), std::move(arguments));
  }
  /// 1 where the condition holds, and else 0. An undefined condition gives 0, as it fails a cut.
  Node one_if_true(Node condition) {
    return apply(Arithmetic::not_equal, apply(Arithmetic::fallback, condition, constant(0)), constant(0));
  }
  /// Whether an attribute is a quantity that every object has, and not one that a card defines.
  bool is_built_in(const std::string& key) const {
    return key.starts_with('@') || registry.quantity_named(key) != nullptr;
  }
  /// The place of a column among those that the reader is asked for.
  std::size_t request(const std::string& collection, const std::string& name);
  /// Notes what a file must have if this node is ever computed.
  void demand(Node node, const bind::Demands& more);

  // objects.cpp
  /// A built-in quantity, by its name in lower case.
  Node quantity(const ObjectPointer& object, const std::string& key);
  /// The card's own attribute, which the objects must have.
  Value attribute(const ObjectPointer& object, const AttributeLookup& lookup);
  Node exists(const ObjectPointer& object);
  /// The objects that a candidate is made of, through any candidates among its members; or else the object itself.
  std::vector<Value> leaves_of(const ObjectPointer& object);
  /// Like leaves_of(), but it also looks into a list that joins candidates with other objects. It may repeat a leaf.
  std::vector<Value> all_leaves_of(const ObjectPointer& object);
  Value parts_of(const ObjectPointer& object);
  Value merged(const std::vector<Value>& values, const Merge& merge);

  // vectors.cpp
  graph::Momentum momentum(const ObjectPointer& object);
  ObjectExpr sum_with(const graph::Momentum& p, const std::vector<ObjectPointer>& members,
                      std::function<Node()> charge);
  ObjectExpr sum_of(const std::vector<ObjectPointer>& members, const graph::Momentum& total);
  /// The object in the rest frame of another.
  ObjectExpr boosted(const ObjectPointer& object, const ObjectPointer& frame);
  Value vector_sum(const Value& list);
  Value transverse_vector(Node pt, Node px, Node py, Node phi, Node raw_phi);
  /// The one transverse vector in a collection of the file.
  Value file_vector(const Value& list);
  /// Of a function that adds, subtracts or scales.
  ObjectPointer vector_arithmetic(Function::Role role, const std::vector<Value>& arguments);

  // lists.cpp
  Value file_objects(Node domain, std::vector<bind::Origin> origins);
  Value as_list(const Value& object);
  /// Nothing is sorted yet: that is left to whoever needs the order.
  Value hardest_first(Value list);
  Value ordered(const Value& list);
  /// The same list in a domain of its owner that does not come in windows.
  Value materialize(const Value& list);
  /// The list, with its items beside each row of a domain that lies within its owner.
  Value broadcast(const Value& list, Node domain);
  /// The item in each of many rows of one list: see take_at(). Its quantities are worked out once, in the list.
  Value gather(const Value& list, Node rows, std::size_t part = 0);
  Value filter(const Value& list, Node keep);
  Value element_at(const Value& list, Node place, bool from_end = false);
  Value slice(const Value& whole, Node start, Node end);
  /// `key` is absent for the list's own order.
  Value rank(const Value& list, const Ranking& ranking, std::optional<Node> key);
  Value union_of(const std::vector<Value>& lists);
  Value difference(const Value& list, const std::vector<Value>& others);
  Node place_among(const Value& list, const ObjectPointer& object);
  Node size_of(const Value& list);
  /// The list of Objects that a module has given back. Those that came from the source keep the card's own attributes.
  Value found_in(const Value& source, Node addresses, Node owner);

  Pipeline& pipeline;
  graph::Graph& graph;
  const Registry& registry;
  std::map<Node, bind::Demands> demands;

 private:
  Node stored_quantity(const ObjectPointer& object, const Quantity& declared, const std::string& key);
};

/// By the name of its quantity.
inline Node component(const graph::Momentum& p, std::string_view key) {
  return key == "energy" ? p.e : key == "px" ? p.px : key == "py" ? p.py : p.pz;
}

}  // namespace cutflow::cards::lower
