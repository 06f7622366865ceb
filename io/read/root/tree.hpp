#pragma once

#include <unordered_set>

#include "cutflow/io/read/root/archive.hpp"
#include "cutflow/io/read/root/file.hpp"
#include "cutflow/io/read/root/leaf.hpp"

namespace cutflow::root {

/// The description of a TTree. Its values are read through a Column, which may outlive it.
class Tree {
 public:
  Tree(const File& file, const Key& key);

  const std::shared_ptr<const Storage>& storage() const { return storage_; }
  const std::string& name() const { return name_; }
  std::uint64_t entries() const { return entries_; }
  const std::vector<Leaf>& leaves() const { return leaves_; }
  /// Those with this path or, if there are none, with this name. A tree may use a name twice.
  std::vector<const Leaf*> find(std::string_view name) const;

 private:
  void add_branches(const Instance& parent, const std::string& prefix, std::size_t depth);

  std::shared_ptr<const Storage> storage_;
  std::string name_;
  Streamers streamers_;
  std::optional<Archive> archive_;
  std::uint64_t entries_ = 0;
  std::vector<Leaf> leaves_;
  std::unordered_set<const Instance*> seen_;
  std::multimap<std::string_view, const Leaf*> by_path_, by_name_;
};

}  // namespace cutflow::root
