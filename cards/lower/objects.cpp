// The attributes of objects, as nodes.

#include "cutflow/core/graph/objects.hpp"
#include "cutflow/cards/lower/builder.hpp"
#include "cutflow/core/graph/file_reads.hpp"
#include "cutflow/core/graph/rows.hpp"

namespace cutflow::cards::lower {
namespace {

std::optional<Basic> basic_named(std::string_view key) {
  constexpr std::array<std::string_view, 7> names{"pt", "eta", stored_phi, "mass", "charge", "btag", "flavour"};
  const auto* found = std::ranges::find(names, key);
  return found == names.end() ? std::nullopt : std::optional(static_cast<Basic>(found - names.begin()));
}

}  // namespace

std::size_t Builder::request(const std::string& collection, const std::string& name) {
  std::vector<ColumnRequest>& columns = pipeline.reading.columns;
  const auto place =
      static_cast<std::size_t>(std::ranges::find(columns, ColumnRequest{collection, name}) - columns.begin());
  if (place == columns.size()) columns.push_back({collection, name});
  return place;
}

void Builder::demand(Node node, const bind::Demands& more) {
  bind::Demands& known = demands[node];
  known = {known.required | more.required, known.wanted | more.wanted, std::max(known.auxiliary, more.auxiliary)};
}

Node Builder::stored_quantity(const ObjectPointer& object, const Quantity& declared, const std::string& key) {
  const std::optional<Basic> basic = basic_named(key);
  Node found = graph::nothing;
  if (key == "abs_eta") {
    found = apply(Arithmetic::magnitude, quantity(object, "eta"));
  } else if (key == "phi" || key == "signed_phi") {
    found = graph::map_values(graph, key, quantity(object, stored_phi), key == "phi" ? principal_angle : signed_phi);
  } else if (is_one_of("energy px py pz", key)) {
    found = component(graph::momenta_of(graph, object->whole), key);
  } else {
    found = basic ? graph::basic_quantity(graph, object->is_detected ? object->whole : object->reference, *basic)
                  : graph::quantity_of(graph, object->whole, declared);
  }
  // A collection under the file's own name has just what the file has, so nothing can be required of it.
  const bool is_as_stored = basic && basic != Basic::flavour && basic != Basic::mass && !object->origins.empty() &&
                            std::ranges::all_of(object->origins, &bind::Origin::is_named);
  if (!is_as_stored) demand(found, {.required = declared.needs, .auxiliary = declared.column});
  return found;
}

Node Builder::quantity(const ObjectPointer& object, const std::string& key) {
  if (const auto known = object->known_quantities.find(key); known != object->known_quantities.end())
    return known->second;
  Node found = graph::nothing;
  if (const std::optional<Value> own = object->ask({key})) {
    found = own->node;
  } else if (key == direction_eta) {
    found = graph::choose(graph, apply(Arithmetic::less, constant(0), quantity(object, "pt")), quantity(object, "eta"),
                          graph::nothing);
  } else {
    found = stored_quantity(object, *registry.quantity_named(key == stored_phi ? "phi" : key), key);
  }
  return object->known_quantities[key] = found;
}

namespace {

/// With an index after it, the attribute that gives a leaf of an object with ObjectExpr::mixed_leaves.
constexpr std::string_view leaf_key = "#leaf";

/// An object with fewer leaves repeats its last.
std::vector<Value> leaf_of_each(Builder& builder, const std::vector<ObjectPointer>& objects,
                                const AttributeLookup& lookup) {
  const std::size_t index = std::stoul(lookup.key.substr(leaf_key.size()));
  std::vector<Value> each;
  each.reserve(objects.size());
  for (const ObjectPointer& one : objects) {
    const std::vector<Value> leaves = builder.all_leaves_of(one);
    each.push_back(leaves[std::min(index, leaves.size() - 1)]);
  }
  return each;
}

}  // namespace

Value Builder::attribute(const ObjectPointer& object, const AttributeLookup& lookup) {
  if (std::optional<Value> own = object->ask(lookup)) return *own;
  if (is_built_in(lookup.key)) return {quantity(object, lookup.key)};
  return lookup.otherwise ? lookup.otherwise(*object) : Value();
}

Node Builder::exists(const ObjectPointer& object) {
  if (!object->members.empty()) return exists(attribute(object, {object->members.front()}).object);
  return apply(Arithmetic::is_defined, object->is_sum ? quantity(object, "pt") : object->reference);
}

std::vector<Value> Builder::leaves_of(const ObjectPointer& object) {
  if (object->members.empty()) return {{.object = object, .is_only_object = true}};
  std::vector<Value> leaves;
  for (const std::string& name : object->members)
    std::ranges::move(leaves_of(attribute(object, {name}).object), std::back_inserter(leaves));
  return leaves;
}

std::vector<Value> Builder::all_leaves_of(const ObjectPointer& object) {
  std::vector<Value> all;
  for (const Value& leaf : leaves_of(object)) {
    if (leaf.object->mixed_leaves == 0) all.push_back(leaf);
    for (std::size_t i = 0; i < leaf.object->mixed_leaves; ++i)
      all.push_back(attribute(leaf.object, {std::string(leaf_key) + std::to_string(i)}));
  }
  return all;
}

Value Builder::parts_of(const ObjectPointer& object) {
  const Node owner = graph.domain_of(object->reference);
  if (object->built_from)
    return found_in(*object->built_from, graph::unbundle(graph, graph::constituents_of(graph, object->reference)),
                    owner);
  const std::vector<Value> members = leaves_of(object);
  const auto count = static_cast<double>(members.size());
  const Node size =
      object->may_be_absent ? apply(Arithmetic::multiply, exists(object), constant(count)) : constant(count);
  const Node places = graph::repeat(graph, size, owner, graph::Makes::rows);
  Value parts =
      merged(members, [this, places](std::span<const Node> each) { return graph::by_place(graph, each, places); });
  parts.list = {.domain = places, .owner = owner, .most = count};
  return parts;
}

Value Builder::merged(const std::vector<Value>& values, const Merge& merge) {
  const auto column_of = [&](const auto& part) {
    std::vector<Node> nodes(values.size());
    std::ranges::transform(values, nodes.begin(), part);
    return merge(nodes);
  };
  Value result{.is_only_object = std::ranges::any_of(values, &Value::is_only_object),
               .list_at = values.front().list_at};
  if (!result.is_only_object) result.node = column_of([](const Value& one) { return one.node; });
  const auto is_object = [](const Value& one) { return one.object != nullptr; };
  if (!result.is_only_object && !std::ranges::all_of(values, is_object)) return result;

  // A case that lacks an attribute of the others has an undefined object for it.
  std::vector<ObjectPointer> objects;
  objects.reserve(values.size());
  for (const Value& one : values) objects.push_back(one.object ? one.object : std::make_shared<ObjectExpr>());
  const ObjectExpr& first = *objects.front();
  ObjectExpr object{column_of([](const Value& one) { return one.object ? one.object->reference : graph::nothing; }),
                    column_of([](const Value& one) { return one.object ? one.object->whole : graph::nothing; }),
                    {},
                    {},
                    first.members,
                    first.built_from,
                    first.lacking};
  for (const ObjectPointer& other : objects) {
    std::ranges::copy_if(other->origins, std::back_inserter(object.origins),
                         [&](const bind::Origin& origin) { return std::ranges::count(object.origins, origin) == 0; });
    if (other->members != object.members) object.members.clear();
    if (other->built_from != object.built_from) object.built_from = nullptr;
    object.may_be_absent |= other->may_be_absent;
    object.is_sum |= other->is_sum;
    object.is_detected |= other->is_detected;
  }
  const auto has_leaves = [](const ObjectPointer& one) { return !one->members.empty() || one->mixed_leaves > 0; };
  if (object.members.empty() && std::ranges::any_of(objects, has_leaves)) {
    for (const ObjectPointer& one : objects)
      object.mixed_leaves = std::max(object.mixed_leaves, all_leaves_of(one).size());
  }
  if (std::ranges::any_of(objects, [](const ObjectPointer& one) { return one->own != nullptr; })) {
    object.own = [this, objects, merge](const AttributeLookup& lookup) -> std::optional<Value> {
      if (lookup.key.starts_with(leaf_key)) return merged(leaf_of_each(*this, objects, lookup), merge);
      if (std::ranges::none_of(objects, [&](const ObjectPointer& one) { return one->ask(lookup).has_value(); }))
        return std::nullopt;
      std::vector<Value> each;
      each.reserve(objects.size());
      for (const ObjectPointer& one : objects) each.push_back(attribute(one, lookup));
      return merged(each, merge);
    };
  }
  result.object = std::make_shared<ObjectExpr>(std::move(object));
  return result;
}

}  // namespace cutflow::cards::lower
