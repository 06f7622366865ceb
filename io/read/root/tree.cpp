#include "cutflow/io/read/root/tree.hpp"

#include <fmt/format.h>

#include "cutflow/core/limits.hpp"
#include "cutflow/core/text.hpp"

namespace cutflow::root {

Tree::Tree(const File& file, const Key& key) : storage_(file.storage()), name_(key.name), streamers_(file.streamers()) {
  const auto place = [&] {
    return fmt::format("{}: tree {} at byte {}", storage_->name(), text::quoted(name_), key.seek);
  };
  located(place, [&] {
    const Instance& tree = archive_.emplace(StoredRecord(*storage_, key.seek, key.stored_bytes), streamers_).top();
    if (tree.integer("fEntries") < 0) damaged("the count of entries is negative");
    entries_ = static_cast<std::uint64_t>(tree.integer("fEntries"));
    add_branches(tree, "", 0);
  });
  for (const Leaf& leaf : leaves_) {
    by_path_.emplace(leaf.path, &leaf);
    by_name_.emplace(leaf.name, &leaf);
  }
}

void Tree::add_branches(const Instance& parent, const std::string& prefix, std::size_t depth) {
  const auto meet = [&](const Instance* part) {
    if (depth > limits::root_depth || !seen_.insert(part).second) damaged("a branch or a leaf is listed twice");
  };
  for (const Instance* branch : parent.list("fBranches")) {
    if (branch == nullptr) continue;
    meet(branch);
    for (const Instance* leaf : branch->list("fLeaves")) meet(leaf);
    const std::string path = prefix + std::string(branch->text("fName"));
    if (path.size() > limits::root_name_bytes) damaged("a branch's name has no end");
    for (Leaf& leaf : leaves_of(*branch, path, streamers_)) leaves_.push_back(std::move(leaf));
    add_branches(*branch, path + '/', depth + 1);
  }
}

std::vector<const Leaf*> Tree::find(std::string_view name) const {
  std::vector<const Leaf*> found;
  const auto range = (by_path_.contains(name) ? by_path_ : by_name_).equal_range(name);
  for (auto match = range.first; match != range.second; ++match) found.push_back(match->second);
  return found;
}

}  // namespace cutflow::root
