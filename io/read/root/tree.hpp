#pragma once

#include <map>

#include "cutflow/io/read/root/file.hpp"
#include "cutflow/io/read/root/table.hpp"

namespace cutflow::root {

/// Whether a Tree can be made from a key of this class.
bool is_tree_class(std::string_view class_name);

/// The description of a table, in whichever format. Its values are read through a Column, which may outlive it.
class Tree {
 public:
  Tree(const File& file, const Key& key);

  const std::shared_ptr<const Storage>& storage() const { return storage_; }
  const std::string& name() const { return name_; }
  /// "TTree" or "RNTuple".
  std::string_view format() const { return format_; }
  std::uint64_t entries() const { return table_->entries; }
  /// That of TTree::SetWeight, by which ROOT multiplies every entry. Otherwise 1.
  double weight() const { return table_->weight; }
  const std::vector<Leaf>& leaves() const { return table_->leaves; }
  /// Those with this path or, if there are none, with this name. A tree may use a name twice.
  std::vector<const Leaf*> find(std::string_view name) const;
  /// What is there but cannot be read, such as a friend whose file is missing: a sentence for each.
  const std::vector<std::string>& notes() const { return notes_; }

 private:
  std::shared_ptr<const Storage> storage_;
  std::string name_;
  std::string_view format_ = "TTree";
  std::unique_ptr<Table> table_;
  std::vector<std::string> notes_;
  std::multimap<std::string_view, const Leaf*> by_path_, by_name_;
};

}  // namespace cutflow::root
