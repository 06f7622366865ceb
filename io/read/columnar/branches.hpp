#pragma once

#include <functional>

#include "cutflow/io/read/root/slice.hpp"

/// A tree's branches, by the names that users give them.
namespace cutflow::columnar {

inline bool has_branch(const root::Tree& tree, const std::string& name) { return !tree.find(name).empty(); }

/// The first leaf of this name. Null if there is none, or if it holds no plain numbers.
const root::Leaf* numeric_leaf(const root::Tree& tree, const std::string& name);

/// The branches of a tree that hold numbers.
std::vector<std::string> branches_of(const root::Tree& tree);

/// The names, separated by commas, and cut short if there are many.
std::string listed(std::span<const std::string> names);

/// The one branch of this name, or a column of derived_columns.hpp. Throws a UserError if there is none, or several.
std::shared_ptr<const root::Column> column_named(const root::Tree& tree, const std::string& name);

/// The values of a branch in the entries from `first` up to `end`, which the tree must have.
root::Values<double> values_of(const root::Tree& tree, const std::string& name, std::uint64_t first, std::uint64_t end);

/// Passes the first `entries` of a branch to `visit` in slices, each with its first entry, until `visit` says stop.
void scan(const root::Tree& tree, const std::string& name, std::uint64_t entries,
          const std::function<bool(std::uint64_t, const root::Values<double>&)>& stops);

/// The result of a search through the first entries of a branch.
struct Search {
  bool found = false;
  std::uint64_t tried = 0;  ///< How many values were tested, if none was found.
};
Search search(const root::Tree& tree, const std::string& name, std::uint64_t entries,
              const std::function<bool(double)>& wanted);

/// Whether Delphes has tagged any of a collection's jets. The tag is "BTag" or "TauTag".
bool ever_tagged(const root::Tree& tree, const std::string& collection, const std::string& tag);

/// How many entries are searched for a tag before it is taken to be never set.
inline constexpr std::uint64_t searched_entries = 50'000;

}  // namespace cutflow::columnar
