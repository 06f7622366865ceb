#include "cutflow/io/read/root/rntuple/rntuple.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <unordered_set>

#include "cutflow/core/event/column_parts.hpp"
#include "cutflow/core/size_limits.hpp"
#include "cutflow/core/text.hpp"
#include "cutflow/io/read/root/rntuple/field_column.hpp"
#include "cutflow/io/read/root/rntuple/text_column.hpp"

namespace cutflow::root {
namespace rntuple {
namespace {

/// The way from an entry down to a field.
struct Route {
  std::string path;
  std::vector<const Field*> collections;  ///< The enclosing collections, outermost first.
  std::uint64_t group = 1;
  const Field* values = nullptr;
  std::size_t depth = 0;
  bool is_text = false;
};

class RNTuple final : public StoredTable {
 public:
  RNTuple(const File& file, const Key& key) : storage_(file.storage()), description_(*storage_, key) {
    if (!description_.clusters.empty()) entries = description_.clusters.back().end;
    for (const std::uint32_t top : description_.top_fields) top_names_.insert(description_.fields[top].name);
    for (const std::uint32_t top : description_.top_fields) {
      const Field& field = description_.fields[top];
      // ROOT's importer and CMS keep the objects under such a name, and show them as nJet, Jet_pt and so on.
      if (!field.projected_from || !field.name.starts_with("_collection")) walk(field, {std::string(field.name)});
    }
    for (Leaf& leaf : leaves) {
      leaf.route = leaf.path;
      // ATLAS writes a colon for each dot in the names of its TTrees.
      if (leaf.route.find("::") == std::string::npos) std::ranges::replace(leaf.route, ':', '.');
    }
    const auto is_stored = [](const Leaf& leaf) { return leaf.path.find(column_part::mark) == std::string::npos; };
    const auto parts = std::stable_partition(leaves.begin(), leaves.end(), is_stored);
    members.assign(std::move_iterator(parts), std::move_iterator(leaves.end()));
    leaves.erase(parts, leaves.end());
  }

  std::string_view format() const override { return "RNTuple"; }

  std::shared_ptr<const StoredColumn> open(const Leaf& leaf) const override {
    const Route& route = routes_[leaf.index];
    const std::string place = fmt::format("{}: field {}", storage_->name(), text::quoted(leaf.name));
    return located([&]() -> const std::string& { return place; },
                   [&] { return route.is_text ? texts_on(route, place) : numbers_on(route, place); });
  }

 private:
  std::shared_ptr<const StoredColumn> numbers_on(const Route& route, const std::string& place) const {
    FieldColumn::Parts parts{nullptr, series_of(*route.values, route.collections.empty() ? route.group : 0),
                             route.group};
    for (const Field* collection : route.collections) {
      if (parts.index) {
        parts.inner.push_back(series_of(*collection, 0));
      } else {
        parts.index = series_of(*collection, 1);
      }
    }
    return std::make_shared<FieldColumn>(storage_, place, std::move(parts), description_);
  }

  /// A string is a collection of characters, with both columns in one field.
  std::shared_ptr<const StoredColumn> texts_on(const Route& route, const std::string& place) const {
    const Field characters{.columns = route.values->second_columns};
    if (characters.columns.size() != route.values->columns.size()) damaged("a string has no characters");
    Route within = route;
    within.collections.push_back(route.values);
    within.values = &characters;
    const std::optional<ElementType>& type = column_of(characters)->type;
    if (!type || type->bits != 8 || !Encoding{type->number_type()}.is_integer()) damaged("a string has no characters");
    return text_column(numbers_on(route, place), numbers_on(within, place));
  }

  std::shared_ptr<const Series> series_of(const Field& field, std::uint64_t per_entry) const {
    const std::lock_guard lock(mutex_);
    std::weak_ptr<const Series>& known = series_[{field.columns, per_entry}];
    std::shared_ptr<const Series> series = known.lock();
    if (!series) known = series = std::make_shared<Series>(storage_, description_, field, per_entry);
    return series;
  }

  const ColumnRecord* column_of(const Field& field) const {
    return field.columns.empty() ? nullptr : &description_.columns[field.columns.front()];
  }

  bool has_index(const Field& field) const {
    const ColumnRecord* column = column_of(field);
    return column != nullptr && column->type && column->type->kind == ElementType::Kind::index;
  }

  void walk(const Field& field, Route route) {
    if (++route.depth > size_limits::root_depth || route.path.size() > size_limits::root_name_bytes)
      damaged("fields are nested without end");
    if (field.array_size) {
      const std::uint64_t size = *field.array_size;
      if (size == 0 || size > size_limits::root_batch_values / route.group)
        return refuse(route, fmt::format("an array of {}", size));
      route.group *= size;
    }
    switch (field.role) {
      case Field::Role::plain:
        // An array, an enumeration or an atomic.
        if (field.columns.empty() && field.members.size() == 1)
          return walk(description_.fields[field.members.front()], route);
        return add_numbers(field, route);
      case Field::Role::collection:
        return walk_collection(field, route);
      case Field::Role::record:
        return walk_record(field, route);
    }
    refuse(route, std::string(field.type));  // A variant, or an object that ROOT's streamers wrote.
  }

  void walk_record(const Field& field, const Route& route) {
    // ATLAS ends a record's name with a colon, where its TTrees have a dot.
    const std::string prefix = route.path.substr(0, route.path.find_last_not_of(':') + 1);
    std::vector<std::pair<std::size_t, Bytes>> inherited;  // Leaves, and the base class of each.
    std::map<std::string, int> uses;
    const std::size_t first = leaves.size();
    for (const std::uint32_t id : field.members) {
      const Field& member = description_.fields[id];
      const bool is_base_class = member.name.starts_with(':');
      Route inner = route;
      inner.path = is_base_class ? prefix : fmt::format("{}.{}", prefix, member.name);
      std::size_t next = leaves.size();
      walk(member, std::move(inner));
      for (; is_base_class && next < leaves.size(); ++next) inherited.emplace_back(next, member.type);
    }
    if (inherited.empty()) return;
    // A member is named with its base class only where its own name is not enough.
    for (const Leaf& leaf : std::span(leaves).subspan(first)) ++uses[leaf.path];
    for (const auto& [place, base] : inherited) {
      Leaf& leaf = leaves[place];
      if (uses[leaf.path] == 1 || leaf.path.size() <= prefix.size() || base.size() > size_limits::root_name_bytes)
        continue;
      leaf.name = leaf.path.insert(prefix.size() + 1, std::string(base) + "::");
    }
  }

  void walk_collection(const Field& field, Route route) {
    if (route.group != 1) return refuse(route, "an array of lists");
    if (field.members.size() != 1 || !has_index(field)) return refuse(route, std::string(field.type));
    const Field& item = description_.fields[field.members.front()];
    if (!route.collections.empty()) {
      refuse(route, "lists within lists");
      Route sizes = route;
      sizes.path += column_part::sizes;
      add_numbers(field, sizes);
      route.path += column_part::items;
    } else if (item.role == Field::Role::record) {
      // As in a TTree, a collection of objects holds their count.
      add_numbers(field, route);
      Leaf& leaf = leaves.back();
      leaf.is_collection = true;
      if (!top_names_.contains('n' + leaf.name)) leaf.name.insert(0, "n");
    }
    route.collections.push_back(&field);
    walk(item, std::move(route));
  }

  void add_numbers(const Field& field, Route route) {
    const ColumnRecord* column = column_of(field);
    if (column == nullptr) return refuse(route, std::string(field.type));
    if (!column->type) return refuse(route, fmt::format("columns of the unknown type {:#04x}", column->code));
    const bool counts = field.role == Field::Role::collection || field.type.find("RNTupleCardinality<") != Bytes::npos;
    route.values = &field;
    Encoding encoding{column->type->number_type()};
    if (has_index(field) && !counts) {
      if (field.type != "std::string") return refuse(route, std::string(field.type));
      if (route.group != 1) return refuse(route, "an array of texts");
      refuse(route, "text");
      route.path += column_part::codes;
      route.is_text = true;
      encoding.type = NumberType::int64;
    }
    add(route).shape = {encoding, !route.collections.empty(), static_cast<std::uint32_t>(route.group)};
  }

  void refuse(const Route& route, const std::string& holds) {
    add(route).holds = holds.substr(0, size_limits::root_name_bytes);
  }

  Leaf& add(const Route& route) {
    Leaf& leaf =
        leaves.emplace_back(Leaf{.name = route.path, .path = route.path, .table = this, .index = routes_.size()});
    std::ranges::replace(leaf.name, '.', '_');
    routes_.push_back({{}, route.collections, route.group, route.values, 0, route.is_text});
    return leaf;
  }

  std::shared_ptr<const Storage> storage_;
  Description description_;
  std::unordered_set<std::string_view> top_names_;
  std::vector<Route> routes_;
  mutable std::mutex mutex_;
  mutable std::map<std::pair<std::vector<std::uint32_t>, std::uint64_t>, std::weak_ptr<const Series>> series_;
};

}  // namespace
}  // namespace rntuple

bool is_rntuple_class(std::string_view class_name) { return class_name.ends_with("::RNTuple"); }

std::unique_ptr<StoredTable> open_rntuple(const File& file, const Key& key) {
  return located([&] { return fmt::format("{}: RNTuple {}", file.storage()->name(), text::quoted(key.name)); },
                 [&] { return std::make_unique<rntuple::RNTuple>(file, key); });
}

}  // namespace cutflow::root
