#include "cutflow/io/read/columnar/schema.hpp"

#include <algorithm>
#include <set>

#include "cutflow/core/event/column_parts.hpp"
#include "cutflow/core/text.hpp"
#include "cutflow/io/read/columnar/branches.hpp"
#include "cutflow/io/read/columnar/tree_record.hpp"
#include "cutflow/io/read/particles/beams.hpp"
#include "cutflow/io/read/root/aliases.hpp"

namespace cutflow::columnar {
namespace {

FileName::Kind kind_of(const root::Shape& shape) {
  return shape.encoding.type == root::NumberType::boolean ? FileName::Kind::flag : FileName::Kind::number;
}

/// Whether a leaf is worth listing among the names that a card can use.
bool is_for_cards(const root::Leaf& leaf) {
  const std::string& name = leaf.whole_name();
  return name.find(column_part::mark) == std::string::npos && !name.ends_with(".fCoordinates") &&
         !name.ends_with(".fP");
}

std::vector<std::string> names_of_the_event(const root::Tree& tree) {
  std::set<std::string> found;
  const bool has_fields = tree.format() == "RNTuple";
  for (const root::Leaf* each : tree.all_leaves()) {
    if (!is_for_cards(*each)) continue;
    const std::string& whole = each->whole_name();
    found.insert(whole.substr(0, whole.find('.')));
    if (has_fields && each->name.find_first_of(".:") == std::string::npos) found.insert(each->name);
    const std::string folded = text::lower(whole);
    for (const std::string_view suffix : {"_pt", "_px", "_p4.px", "_p4.pt"}) {
      if (folded.ends_with(suffix) && folded.find('.') >= whole.size() - suffix.size())
        found.insert(whole.substr(0, whole.size() - suffix.size()));
    }
  }
  found.erase("");
  return {found.begin(), found.end()};
}

}  // namespace

bool TreeSchema::is_single_precision(const std::string& name) const {
  const root::Leaf* found = leaf(name);
  if (found == nullptr) return false;
  const root::NumberType type = found->shape->encoding.type;
  return type == root::NumberType::float32 || type > root::NumberType::float64;
}

const root::Leaf* TreeSchema::leaf(const std::string& name) const { return numeric_leaf(tree_, name); }

FileName TreeSchema::unreadable(const std::string& name) const {
  const std::vector<const root::Leaf*> leaves = tree_.find(name);
  if (leaves.empty() || leaves.front()->shape) return {};
  return {.holds = leaves.front()->holds.empty() ? "objects" : leaves.front()->holds};
}

FileName TreeSchema::lists_named(const std::string& name) const {
  const root::Leaf* sizes = leaf(name + column_part::sizes);
  if (sizes == nullptr) return {};
  const std::string whole = sizes->whole_name().substr(0, sizes->whole_name().rfind(column_part::mark));
  const root::Leaf* numbers = leaf(whole + column_part::items);
  const root::Leaf* momenta = leaf(stored(whole + column_part::items).value_or(Stored()).any_branch);
  const root::Leaf* items = numbers != nullptr ? numbers : momenta;
  if (!find(whole + column_part::items) || (items != nullptr && items->shape && items->shape->group != 1)) return {};
  return {.kind = FileName::Kind::lists, .name = whole};
}

FileName TreeSchema::find(const std::string& name) const {
  using enum FileName::Kind;
  if (const root::Leaf* codes = leaf(name + column_part::codes)) return {codes->is_scalar() ? text : texts};
  const root::Leaf* own = leaf(name);
  const bool is_count = own != nullptr && own->is_scalar() && leaf(name + "_size") == nullptr;
  if (FileName found = lists_named(name)) {
    found.is_also_count = is_count;
    return found;
  }
  // The branch of a collection itself holds its count.
  if (own == nullptr || own->is_collection || leaf(name + "_size") != nullptr) {
    if (const std::optional<Stored>& found = stored(name)) {
      const root::Leaf* member = leaf(found->any_branch);
      const bool is_single = member != nullptr && member->is_scalar();
      const FileName::Kind of_objects = is_single ? object : collection;
      return {.kind = found->type == ObjectType::missing ? vector : of_objects,
              .type = found->type,
              .is_also_count = is_count};
    }
  }
  return own == nullptr ? unreadable(name) : FileName{own->is_scalar() ? kind_of(*own->shape) : numbers};
}

FileName TreeSchema::find(const std::string& collection, const std::string& column) const {
  const std::optional<Stored>& named = stored(collection);
  const Collection* rules = named ? &named->rules : built_in(collection);
  if (rules == nullptr) return {};
  if (const std::optional<Trait> trait = trait_of_column(column)) {
    // In padded arrays, the unused rows would pass for particles.
    const bool is_told = named && rules->count.empty() && !columns_for_trait(*this, collection, *trait).empty();
    return is_told ? FileName{.kind = FileName::Kind::number, .type = named->type, .name = collection} : FileName();
  }
  if (column == "btag") tagged_.insert(collection);
  using Pair = std::pair<std::string_view, Field>;
  for (const auto& [name, field] : {Pair{"pt", Field::pt}, Pair{"eta", Field::eta}, Pair{"phi", Field::phi},
                                    Pair{"charge", Field::charge}, Pair{"btag", Field::btag}}) {
    if (name == column && (rules->has(field) || (field <= Field::phi && rules->has(Field::px))))
      return {FileName::Kind::number};
  }
  const std::string prefix = prefix_of(collection);
  const root::Leaf* leading = leaf(named ? named->any_branch : rules->leading_branch());
  if (prefix.empty() || leading == nullptr || !leading->shape) return {};
  const root::Shape& objects = *leading->shape;
  const root::Leaf* found = leaf(prefix + column);
  if (found == nullptr || !found->shape || found->is_collection) return container_in(prefix + column, objects);
  if (found->shape->varies != objects.varies || found->shape->group % objects.group != 0) return {};
  const std::uint32_t width = found->shape->group / objects.group;
  return width == 1 ? FileName{kind_of(*found->shape)} : FileName{.kind = FileName::Kind::numbers, .width = width};
}

FileName TreeSchema::container_in(const std::string& name, const root::Shape& objects) const {
  const auto goes_with_objects = [&](const root::Leaf* part) {
    return part != nullptr && part->shape && part->shape->varies == objects.varies &&
           part->shape->group == objects.group;
  };
  if (goes_with_objects(leaf(name + column_part::codes))) return {FileName::Kind::text};
  if (FileName found = goes_with_objects(leaf(name + column_part::sizes)) ? lists_named(name) : FileName())
    return found;
  // In an RNTuple, only the route of a member says where the name of its record ends.
  for (const std::string& record : {name, route_to(name)}) {
    const std::optional<Stored>& found = stored(record);
    if (found && objects.varies && goes_with_objects(leaf(found->any_branch)))
      return {.kind = FileName::Kind::object, .type = found->type, .name = record};
  }
  // An array of four-vectors is offered by its components, and the members of a single object as event variables.
  return leaf(name + ".energy") != nullptr || (!objects.varies && find(name)) ? FileName() : unreadable(name);
}

std::string TreeSchema::route_to(const std::string& record) const {
  for (const Spelling& member : starting_with(record + '_')) {
    const std::string& route = member.leaf->route;
    if (route.size() > record.size() && route[record.size()] == '.') return route.substr(0, record.size());
  }
  return record;
}

std::vector<std::string> TreeSchema::names(const std::string& collection) const {
  if (collection.empty()) return names_of_the_event(tree_);
  const std::string prefix = prefix_of(collection);
  if (prefix.empty()) return {};
  std::set<std::string> found;
  for (const Spelling& member : starting_with(prefix)) {
    const std::string& whole = member.leaf->whole_name();
    // Skips a vector's stored coordinates, as they are listed under their usual names already.
    if (!is_for_cards(*member.leaf) || (root::is_stored_coordinate(whole) && stored(collection))) continue;
    const bool route_fits = whole.size() == member.text.size();
    found.emplace((route_fits ? std::string_view(whole) : member.text).substr(prefix.size()));
  }
  return {found.begin(), found.end()};
}

std::optional<std::size_t> TreeSchema::length(const std::string& array) const {
  if (tree_.entries() == 0) return std::nullopt;
  return values_of(tree_, array, 0, 1).size(0);
}

std::optional<double> TreeSchema::collision_energy() const {
  std::vector<particles::Particle> first_event;
  const auto take = [&](const std::string& member, const auto& set) {
    const std::string branch = "Particle." + member;
    if (tree_.entries() == 0 || leaf(branch) == nullptr) return false;
    const root::Values<double> values = values_of(tree_, branch, 0, 1);
    first_event.resize(values.size(0));
    for (std::size_t row = 0; row < first_event.size(); ++row) set(first_event[row], values[0][row]);
    return true;
  };
  const auto code = [](double value) { return std::abs(value) < 1e9 ? static_cast<int>(value) : 0; };
  using particles::Particle;
  const bool has_record = take("Status", [&](Particle& one, double value) { one.status = code(value); }) &&
                          take("PID", [&](Particle& one, double value) { one.pdg = code(value); }) &&
                          take("Px", [](Particle& one, double value) { one.p.px = value; }) &&
                          take("E", [](Particle& one, double value) { one.p.e = value; });
  return has_record ? particles::collision_energy_of(first_event) : std::nullopt;
}

}  // namespace cutflow::columnar
