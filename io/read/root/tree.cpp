#include "cutflow/io/read/root/tree.hpp"

#include "cutflow/io/read/root/ttree/ttree.hpp"

namespace cutflow::root {

bool is_tree_class(std::string_view class_name) { return is_ttree_class(class_name); }

Tree::Tree(const File& file, const Key& key)
    : storage_(file.storage()), name_(key.name), table_(open_ttree(file, key)) {
  for (const Leaf& leaf : leaves()) {
    by_path_.emplace(leaf.path, &leaf);
    by_name_.emplace(leaf.name, &leaf);
  }
}

std::vector<const Leaf*> Tree::find(std::string_view name) const {
  std::vector<const Leaf*> found;
  const auto range = (by_path_.contains(name) ? by_path_ : by_name_).equal_range(name);
  for (auto match = range.first; match != range.second; ++match) found.push_back(match->second);
  return found;
}

}  // namespace cutflow::root
