#pragma once

#include <algorithm>
#include <map>
#include <set>

#include "cutflow/core/event/schema.hpp"
#include "cutflow/io/read/columnar/mapping.hpp"
#include "cutflow/io/read/root/tree.hpp"

namespace cutflow::columnar {

/// The names that a tree offers to a card. The tree and the mapping must outlive it.
class TreeSchema : public Schema {
 public:
  /// A collection under the file's own name, with every object as stored.
  struct Stored {
    ObjectType type = ObjectType::other;
    Collection rules;
    std::string any_branch;  ///< A branch with a value for each object.
  };

  TreeSchema(const root::Tree& tree, const Mapping& mapping) : tree_(tree), mapping_(mapping) {}

  FileName find(const std::string& name) const override;
  FileName find(const std::string& collection, const std::string& column) const override;
  bool is_table() const override { return true; }
  bool has(ObjectType type) const override { return mapping_[type].has_value(); }
  std::vector<std::string> names(const std::string& collection) const override;
  bool is_weight(const std::string& name) const override {
    return mapping_.weights && std::ranges::count(*mapping_.weights, name) > 0;
  }
  std::optional<std::size_t> length(const std::string& array) const override;
  std::optional<double> collision_energy() const override;
  bool is_single_precision(const std::string& name) const override;
  // provenance.cpp
  Provenance provenance() const override;
  std::vector<std::string> hidden_by() const override;
  // fields.cpp
  bool lacks(const std::string& collection, Basic quantity) const override;
  ColumnUnit unit_of(const std::string& collection, const std::string& column) const override;
  bool looks_like_mev(const std::string& collection, const std::string& column) const override;

  /// The collections whose "btag" a card has asked for.
  const std::set<std::string>& tagged() const { return tagged_; }

  // collections.cpp
  const std::optional<Stored>& stored(const std::string& name) const;
  /// What the names of a collection's branches start with, such as "Jet_". Empty if they have nothing in common.
  std::string prefix_of(const std::string& collection) const;
  /// The branch of a collection's column. An empty collection means a column of the event.
  std::string branch_of(const std::string& collection, const std::string& column) const {
    return collection.empty() ? column : prefix_of(collection) + column;
  }

 private:
  /// One way to name a leaf: by its name or by its route.
  struct Spelling {
    std::string_view text;
    const root::Leaf* leaf = nullptr;
    std::size_t place = 0;  ///< The leaf's position in the tree.
  };

  const root::Leaf* leaf(const std::string& name) const;
  FileName unreadable(const std::string& name) const;
  FileName lists_named(const std::string& name) const;
  /// The text, list or record that each object of a collection has. `objects` is the shape of its plain columns.
  FileName container_in(const std::string& name, const root::Shape& objects) const;
  /// "a.b" for the record "a_b" of an RNTuple.
  std::string route_to(const std::string& record) const;
  // collections.cpp
  /// The leaves whose name or route is longer than the prefix and starts with it.
  std::span<const Spelling> starting_with(const std::string& prefix) const;
  const Collection* built_in(std::string_view name) const;
  std::optional<Stored> find_collection(const std::string& name) const;
  Stored fields_of(const std::string& name, const std::string& prefix) const;
  bool holds_records(const std::string& name) const;
  /// For records without momenta, a branch with a value for each record. Empty if they do not form a collection.
  std::string any_member(const std::string& name, const std::string& prefix) const;
  // fields.cpp
  void take_field(const std::string& prefix, Field field, std::string_view spellings, Collection& rules) const;
  void find_fields(const std::string& prefix, Collection& rules) const;

  const root::Tree& tree_;
  const Mapping& mapping_;
  mutable std::set<std::string> tagged_;
  mutable std::map<std::string, std::optional<Stored>> stored_;
  mutable std::vector<Spelling> spellings_;  ///< Sorted when first needed.
};

}  // namespace cutflow::columnar
