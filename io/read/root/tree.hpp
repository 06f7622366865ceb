#pragma once

#include <unordered_map>

#include "cutflow/io/read/root/file.hpp"
#include "cutflow/io/read/root/skim_record.hpp"
#include "cutflow/io/read/root/table.hpp"

namespace cutflow::root {

/// Whether a Tree can be made from a key of this class.
bool is_tree_class(std::string_view class_name);

/// The description of a table, in whichever format, with the columns of its friends. Its values are read through a
/// Column, which may outlive it.
class Tree {
 public:
  Tree(const File& file, const Key& key);
  /// A tree of columns that no file holds.
  Tree(std::shared_ptr<const Storage> storage, std::string name, std::unique_ptr<StoredTable> table);

  const std::shared_ptr<const Storage>& storage() const { return storage_; }
  const std::string& name() const { return name_; }
  /// "TTree" or "RNTuple".
  std::string_view format() const { return table_->format(); }
  std::uint64_t entries() const { return table_->entries; }
  /// The weight from TTree::SetWeight, by which ROOT multiplies every entry. It is 1 by default.
  double weight() const { return skim ? skim->reading.tree_weight : table_->weight; }
  /// Whether it is a skim of a tree that was recognised as this, such as "NanoAOD".
  bool is_marked(std::string_view mark) const { return skim && skim->reading.has_mark(mark); }
  /// The tree's own leaves, then those of its friends, whose paths are "alias.name".
  const std::vector<Leaf>& leaves() const { return table_->leaves; }
  /// What lies within the leaves that hold no plain numbers, and further names for both: see aliases.hpp.
  const std::vector<Leaf>& members() const { return table_->members; }
  /// The leaves, then the members.
  const std::vector<const Leaf*>& all_leaves() const { return all_leaves_; }
  /// The leaves with this path or, failing that, this name. A tree may use a name twice. In an RNTuple, "Jet.pt"
  /// and "Jet_pt" are the same.
  std::vector<const Leaf*> find(std::string_view name) const;
  /// What is there but cannot be read, such as a friend whose file is missing: a sentence for each.
  const std::vector<std::string>& notes() const { return notes_; }

  /// Adds the columns of a tree with as many entries, or throws. A relative path starts from the folder of this tree's
  /// file. Leaves that were found before become invalid.
  void add_friend(const Friend& other);

  std::shared_ptr<const SkimRecord> skim;  ///< Null unless cutflow has written it as a skim.

 private:
  void add_stored_friends(const File& file);
  void join(const File& file, const Friend& other);
  void index_leaves();
  std::vector<const Leaf*> find_exactly(std::string_view name) const;

  std::shared_ptr<const Storage> storage_;
  std::string name_;
  std::unique_ptr<StoredTable> table_;
  std::vector<std::unique_ptr<StoredTable>> friends_;
  std::vector<std::string> notes_;
  std::vector<const Leaf*> all_leaves_;
  std::unordered_multimap<std::string_view, const Leaf*> index_;  ///< By name and by path.
};

}  // namespace cutflow::root
