// What can be done with a list: to order it, narrow it, join it with others and pick from it.

#include "cutflow/cards/lower/builder.hpp"
#include "cutflow/core/graph/file_lists.hpp"
#include "cutflow/core/graph/objects.hpp"
#include "cutflow/core/graph/order.hpp"
#include "cutflow/core/graph/reductions.hpp"
#include "cutflow/core/graph/rows.hpp"

namespace cutflow::cards::lower {
namespace {

/// The column that comes with a new domain at no cost. That of a sum must not be one that makes its Objects.
Node leading_column(const Value& list) {
  if (!list.is_only_object) return list.node;
  return list.object->is_sum ? graph::nothing : list.object->reference;
}

}  // namespace

Value Builder::file_objects(Node domain, std::vector<bind::Origin> origins) {
  Value list = object_value({domain, domain, std::move(origins)});
  list.list = {.domain = domain, .owner = graph::events};
  return list;
}

Value Builder::as_list(const Value& object) {
  const Node owner = graph.domain_of(object.object->whole), domain = graph::guard(graph, exists(object.object), owner);
  Value list = moved({.object = object.object, .is_only_object = true},
                     [this, domain](Node node) { return graph::lift(graph, node, domain); });
  list.list = {.domain = domain, .owner = owner, .most = 1};
  return list;
}

Value Builder::hardest_first(Value list) {
  list = materialize(list);
  list.rows().sorting = 0;
  // Records without momenta stay as the file has them.
  if (list.rows().most <= 1 || list.object->lacking.contains("pt")) return list;
  std::vector<Node> keys;
  using Key = std::pair<const char*, bool>;
  for (const auto& [name, falls] :
       {Key{"pt", true}, Key{"abs_eta", false}, Key{"mass", true}, Key{"eta", false}, Key{"phi", true}}) {
    if (list.object->lacking.contains(name)) continue;
    keys.push_back(falls ? apply(Arithmetic::negate, quantity(list.object, name)) : quantity(list.object, name));
  }
  list.rows().sorting = graph::sorting(graph, keys, list.rows().domain);
  return list;
}

Value Builder::ordered(const Value& list) {
  if (list.rows().sorting == 0) return list;
  Value result =
      moved(list, [this, sorting = list.rows().sorting](Node node) { return graph::sorted(graph, node, sorting); });
  result.rows().sorting = 0;
  return result;
}

Value Builder::materialize(const Value& list) {
  return graph.lies_whole_in(list.rows().domain, list.rows().owner) ? list : filter(list, constant(1));
}

Value Builder::gather(const Value& list, Node rows, std::size_t part) {
  const Move move = [this, domain = list.rows().domain, rows, part](Node node) {
    return graph::take_at(graph, node, domain, rows, part);
  };
  Value item = moved(list.item(), move);
  if (!list.is_only_object) return item;
  ObjectExpr object = item.object->fresh();
  object.own = [this, source = list.object, move](const AttributeLookup& lookup) -> std::optional<Value> {
    const std::optional<Value> found =
        is_built_in(lookup.key) ? Value{quantity(source, lookup.key)} : source->ask(lookup);
    return found ? moved(*found, move) : found;
  };
  return object_value(std::move(object));
}

Value Builder::broadcast(const Value& list, Node domain) {
  if (list.rows().owner == domain) return list;
  const Value stored = materialize(list);
  const Node places = graph::repeat(graph, size_of(stored), domain, graph::Makes::windows);
  Value items = gather(stored, graph::rows_at(graph, stored.rows().domain, places));
  items.list = {.domain = places, .owner = domain, .most = list.rows().most};
  return items;
}

Value Builder::filter(const Value& list, Node keep) {
  // Objects can be sorted again afterwards, and fewer of them are then left.
  const Value& source = list.is_only_object ? list : ordered(list);
  const graph::Collection rows{source.rows().domain, source.rows().owner, keep};
  const Node domain = graph::collect(graph, rows, leading_column(source));
  Value result =
      moved(source, [this, rows, domain](Node node) { return graph::collect_into(graph, rows, node, domain); });
  result.rows().domain = domain;
  return source.rows().sorting == 0 ? result : hardest_first(result);
}

Value Builder::element_at(const Value& list, Node place, bool from_end) {
  const Value stored = materialize(ordered(list));
  const auto take = [this, domain = stored.rows().domain, place, from_end](Node node) {
    return graph::take(graph, node, domain, place, from_end);
  };
  return moved(stored.item(), take, /*may_miss=*/true);
}

/// An end that is the undefined constant is open.
Value Builder::slice(const Value& whole, Node start, Node end) {
  const Value list =
      materialize(broadcast(ordered(whole), graph.innermost(std::array{whole.rows().owner, start, end})));
  const Node place = graph::place_in(graph, list.rows().domain), size = size_of(list);
  const auto from_front = [&](Node given) {
    return graph::choose(graph, apply(Arithmetic::less, given, constant(0)), apply(Arithmetic::add, given, size),
                         given);
  };
  Node keep = start == graph::nothing ? constant(1) : apply(Arithmetic::less_equal, from_front(start), place);
  if (end != graph::nothing) keep = apply(Arithmetic::multiply, keep, apply(Arithmetic::less, place, from_front(end)));
  return filter(list, keep);
}

Value Builder::rank(const Value& list, const Ranking& ranking, std::optional<Node> key) {
  const Rows& rows = list.rows();
  const Node place = graph::place_in(graph, rows.domain);
  if (!key && !ranking.falling && ranking.count >= 0)
    return ranking.count == 0 ? list : filter(list, apply(Arithmetic::less, place, constant(ranking.count)));
  using Order = graph::Ranking::Order;
  const auto oriented = [&](Node node) { return ranking.from_the_top() ? apply(Arithmetic::negate, node) : node; };
  const Order as_ranked = ranking.count < 0 ? Order::best_last : Order::best_first;
  const graph::Ranking order{
      oriented(key.value_or(constant(0))),
      ranking.harder_wins ? apply(Arithmetic::negate, quantity(list.object, "pt")) : oriented(place),
      ranking.count == 0 ? SIZE_MAX : static_cast<std::size_t>(std::abs(ranking.count)),
      ranking.keeps_list_order ? Order::as_given : as_ranked};
  const Node chosen = graph::best_rows(graph, order, place, rows.domain, rows.owner);
  Value result =
      moved(list, [this, from = rows.domain, chosen](Node node) { return graph::take(graph, node, from, chosen); });
  result.rows().domain = chosen;
  return result;
}

Node Builder::size_of(const Value& list) {
  const Rows& rows = list.rows();
  Node reached = rows.domain;
  while (reached != rows.owner && graph[reached].makes == graph::Makes::rows) reached = graph.owner_of(reached);
  if (reached == rows.owner && rows.domain != rows.owner) return graph::count_rows(graph, rows.domain, rows.owner);
  return graph::reduce(graph, Reduction::sum, constant(1), rows.domain, rows.owner);
}

Node Builder::place_among(const Value& list, const ObjectPointer& object) {
  return graph::find(graph, graph::identity_of(graph, list.object->reference), list.rows().domain,
                     graph::identity_of(graph, object->reference));
}

Value Builder::union_of(const std::vector<Value>& lists) {
  if (lists.empty()) return filter(file_objects(graph::objects_of_types(graph, 0), {}), constant(0));
  std::vector<Node> owners, domains, columns;
  owners.reserve(lists.size());
  for (const Value& list : lists) owners.push_back(list.rows().owner);
  const Node owner = graph.innermost(owners);
  std::vector<Value> parts;
  double most = 0;
  bool repeats = may_overlap(lists) && lists.size() > 1;
  for (const Value& list : lists) {
    // The parts of several candidates may be the same objects.
    repeats |= list.rows().may_repeat;
    parts.push_back(materialize(broadcast(list, owner)));
    domains.push_back(parts.back().rows().domain);
    columns.push_back(leading_column(parts.back()));
    most += list.rows().most;
  }
  Value all = parts.front();
  if (parts.size() > 1) {
    const Node domain = graph::join(graph, domains, columns);
    all = merged(parts, [this, domains, domain](std::span<const Node> each) {
      return graph::join_into(graph, domains, each, domain);
    });
    all.list = {.domain = domain, .owner = graph.owner_of(domain), .most = most};
  }
  all.rows().may_repeat = false;
  if (!repeats) return all;
  return filter(all, apply(Arithmetic::equal, place_among(all, all.object), graph::place_in(graph, all.rows().domain)));
}

Value Builder::difference(const Value& list, const std::vector<Value>& others) {
  Node keep = constant(1);
  for (const Value& other : others) {
    // To take candidates from a list of plain objects is to take their members.
    const Value stored = materialize(other);
    const std::vector<Value> leaves =
        list.object->mixed_leaves == 0 ? all_leaves_of(stored.object) : leaves_of(stored.object);
    for (Value taken : list.object->members.empty() ? leaves : std::vector{stored}) {
      taken.list = stored.list;
      const Node is_taken = apply(Arithmetic::is_defined, place_among(taken, list.object));
      keep = apply(Arithmetic::multiply, keep, apply(Arithmetic::is_zero, is_taken));
    }
  }
  return filter(list, keep);
}

Value Builder::found_in(const Value& source, Node addresses, Node owner) {
  ObjectExpr object = source.object->fresh();
  if (object.own || object.whole != object.reference) {
    const Node domain = source.rows().domain;
    const Node places = graph::find(graph, graph::addresses(graph, object.whole, false), domain, addresses);
    object = moved(source.item(), [this, domain, places](Node node) {
               return graph::take(graph, node, domain, places);
             }).object->fresh();
    object.reference = apply(Arithmetic::fallback, object.reference, addresses);
  } else {
    object.reference = addresses;
  }
  object.whole = addresses;
  Value list = object_value(std::move(object));
  list.list = {.domain = addresses, .owner = owner};
  return list;
}

}  // namespace cutflow::cards::lower
