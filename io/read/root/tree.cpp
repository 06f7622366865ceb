#include "cutflow/io/read/root/tree.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "cutflow/core/text.hpp"
#include "cutflow/io/base/url.hpp"
#include "cutflow/io/read/root/aliases.hpp"
#include "cutflow/io/read/root/rntuple/rntuple.hpp"
#include "cutflow/io/read/root/ttree/ttree.hpp"

namespace cutflow::root {
namespace {

std::unique_ptr<StoredTable> with_aliases(std::unique_ptr<StoredTable> table) {
  std::ranges::move(aliases_in(*table), std::back_inserter(table->members));
  return table;
}

std::unique_ptr<StoredTable> open_table(const File& file, const Key& key) {
  return with_aliases(is_rntuple_class(key.class_name) ? open_rntuple(file, key) : open_ttree(file, key));
}

/// Locates the file of a friend that the file `own` names. The stored name dates from when the two were written, and
/// they have often been moved since.
std::string place_of_stored_friend(const std::string& own, const std::string& name) {
  if (is_url(name) && is_url(own) && server_of(name) == server_of(own)) return name;
  const std::string alone = std::filesystem::path(is_url(name) ? public_name(name) : name).filename();
  const bool absolute = is_url(name) || name.starts_with('/');
  if (is_url(own)) return path_beside(own, absolute ? alone : name);
  std::error_code unknown;
  for (const std::string& path : {path_beside(own, name), path_beside(own, alone), name}) {
    if (!is_url(path) && std::filesystem::is_regular_file(path, unknown)) return path;
  }
  // Otherwise a file could send its reader, with the user's token, to any server.
  if (is_url(name)) throw UserError(public_name(name) + " is on a server that only the file names, and is not fetched");
  throw UserError(fmt::format("there is no file {}", text::quoted(name)));
}

}  // namespace

bool is_tree_class(std::string_view class_name) { return is_ttree_class(class_name) || is_rntuple_class(class_name); }

Tree::Tree(const File& file, const Key& key)
    : storage_(file.storage()), name_(key.name), table_(open_table(file, key)) {
  index_leaves();
  add_stored_friends(file);
}

Tree::Tree(std::shared_ptr<const Storage> storage, std::string name, std::unique_ptr<StoredTable> table)
    : storage_(std::move(storage)), name_(std::move(name)), table_(with_aliases(std::move(table))) {
  index_leaves();
}

/// Adds the friends that the file names. One that cannot be opened is an error only if its columns are asked for.
void Tree::add_stored_friends(const File& file) {
  for (const Friend& other : table_->friends) {
    try {
      if (other.file.empty()) {
        join(file, other);
      } else {
        join(File(open_storage(place_of_stored_friend(storage_->path(), other.file))), other);
      }
    } catch (const UserError& error) {
      notes_.push_back(fmt::format("The friend tree {} is left out: {}.", text::quoted(other.alias), error.what()));
    }
  }
}

void Tree::add_friend(const Friend& other) {
  join(File(other.file.empty() ? storage_ : open_storage(path_beside(storage_->path(), other.file))), other);
}

void Tree::join(const File& file, const Friend& other) {
  const auto refuse = [&](std::string_view cause) {
    return UserError(fmt::format("{}: the tree {} {}", file.storage()->name(), text::quoted(other.tree), cause));
  };
  if (friends_.size() == most_friends) throw refuse(fmt::format("is past the limit of {} friends", most_friends));
  const Key* key = file.find(other.tree);
  // ROOT stores the bare name of a friend in the tree's own directory.
  if (key == nullptr) key = file.find(name_.substr(0, name_.rfind('/') + 1) + other.tree);
  if (key == nullptr || !is_tree_class(key->class_name)) throw refuse("is not there");
  std::unique_ptr<StoredTable> table = open_table(file, *key);
  if (table->indexed) throw refuse("is matched to its events by an index (TTree::BuildIndex), which is not followed");
  if (table->entries != entries()) {
    throw refuse(fmt::format("has {} entries, but {} has {}", table->entries, text::quoted(name_), entries()));
  }
  const auto adopt = [&](std::vector<Leaf>& added) {
    for (Leaf& leaf : added) {
      leaf.path = (other.alias.empty() ? other.tree : other.alias) + '.' + leaf.name;
      // As in ROOT, a name means the first tree that has it.
      if (!index_.contains(leaf.name)) continue;
      leaf.name = leaf.path;
      leaf.route.clear();
    }
  };
  adopt(table->leaves);
  adopt(table->members);
  std::ranges::move(table->leaves, std::back_inserter(table_->leaves));
  std::ranges::move(table->members, std::back_inserter(table_->members));
  friends_.push_back(std::move(table));
  index_leaves();
}

void Tree::index_leaves() {
  index_.clear();
  all_leaves_.clear();
  index_.reserve(leaves().size() + members().size());
  const auto add = [&](const Leaf& leaf) {
    all_leaves_.push_back(&leaf);
    index_.emplace(leaf.name, &leaf);
    if (leaf.path != leaf.name) index_.emplace(leaf.path, &leaf);
  };
  for (const Leaf& leaf : leaves()) add(leaf);
  for (const Leaf& leaf : members()) {
    if (!index_.contains(leaf.name)) add(leaf);
  }
}

std::vector<const Leaf*> Tree::find_exactly(std::string_view name) const {
  std::vector<const Leaf*> found;
  for (auto [match, end] = index_.equal_range(name); match != end; ++match) found.push_back(match->second);
  const auto by_name_only = [&](const Leaf* leaf) { return leaf->path != name; };
  if (!std::ranges::all_of(found, by_name_only)) std::erase_if(found, by_name_only);
  std::ranges::sort(found);
  return found;
}

std::vector<const Leaf*> Tree::find(std::string_view name) const {
  std::vector<const Leaf*> found = find_exactly(name);
  // A field's name cannot contain a dot, so writers put one of these in its place.
  for (const char mark : {'_', ':'}) {
    if (!found.empty() || format() != "RNTuple") break;
    std::string respelled(name);
    std::ranges::replace(respelled, '.', mark);
    found = find_exactly(respelled);
  }
  return found;
}

}  // namespace cutflow::root
