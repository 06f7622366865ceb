#include "cutflow/io/read/root/ttree/ttree.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <utility>

#include "cutflow/core/limits.hpp"
#include "cutflow/core/text.hpp"
#include "cutflow/io/read/root/ttree/archive.hpp"
#include "cutflow/io/read/root/ttree/branch.hpp"

namespace cutflow::root {
namespace {

class TTree final : public Table {
 public:
  TTree(const File& file, const Key& key, Streamers streamers)
      : storage_(file.storage()),
        streamers_(std::move(streamers)),
        archive_(StoredRecord(*storage_, key.seek, key.stored_bytes), streamers_) {
    const Instance& tree = archive_.top();
    if (tree.integer("fEntries") < 0) damaged("the count of entries is negative");
    entries = static_cast<std::uint64_t>(tree.integer("fEntries"));
    weight = tree.real("fWeight", 1);
    seen_.resize(archive_.size());
    leaves.reserve(tree.list("fBranches").size());
    own_.reserve(leaves.capacity());
    add_branches(tree, "", 0);
    indexed = tree.object("fTreeIndex") != nullptr;
    for (const Instance* other : tree.list("fFriends")) {
      if (other == nullptr) continue;
      const auto name = [&](const char* member) {
        return std::string(other->text(member).substr(0, limits::root_name_bytes));
      };
      if (friends.size() <= most_friends) friends.push_back({name("fName"), name("fTreeName"), name("fTitle")});
    }
  }

  std::string_view format() const override { return "TTree"; }
  std::shared_ptr<const StoredColumn> open(const Leaf& leaf) const override { return branch_of(own_[leaf.index]); }

 private:
  std::shared_ptr<const Branch> branch_of(const BranchLeaf& leaf) const {
    const EntryShape shape = leaf.shape.value_or(EntryShape{});
    std::shared_ptr<const Branch> counter;
    if (shape.form == EntryShape::Form::counted && leaf.counter != nullptr) {
      const auto found = std::ranges::find(own_, leaf.counter, &BranchLeaf::leaf);
      const EntryShape* its = found != own_.end() && found->shape ? &*found->shape : nullptr;
      if (its != nullptr && its->form == EntryShape::Form::fixed && its->group == 1) {
        std::shared_ptr<const Branch>& shared = counters_[leaf.counter];
        counter = shared ? shared : shared = branch_of(*found);
      }
    }
    return std::make_shared<Branch>(storage_, leaf, shape, entries, std::move(counter));
  }

  void add_branches(const Instance& parent, const std::string& prefix, std::size_t depth) {
    const auto meet = [&](const Instance* part) {
      if (part == nullptr) damaged("a branch has lost a leaf");
      if (depth > limits::root_depth || std::exchange(seen_[part->number], 1) != 0)
        damaged("a branch or a leaf is listed twice");
    };
    for (const Instance* branch : parent.list("fBranches")) {
      if (branch == nullptr) continue;
      meet(branch);
      for (const Instance* leaf : branch->list("fLeaves")) meet(leaf);
      const std::string path = prefix + std::string(branch->text("fName"));
      if (path.size() > limits::root_name_bytes) damaged("a branch's name has no end");
      for (BranchLeaf& leaf : leaves_of(*branch, path, streamers_)) add(std::move(leaf));
      if (!branch->list("fBranches").empty()) add_branches(*branch, path + '/', depth + 1);
    }
  }

  void add(BranchLeaf own) {
    if (own.shape && own.shape->form == EntryShape::Form::four_vectors) {
      std::uint32_t component = 0;
      for (const char* ending : {".px", ".py", ".pz", ".energy"}) {
        BranchLeaf part = own;
        part.name += ending;
        part.path += ending;
        part.shape->group /= 4;
        part.shape->component = component++;
        components.push_back(keep(std::move(part)));
      }
    }
    leaves.push_back(keep(std::move(own)));
  }

  Leaf keep(BranchLeaf own) {
    Leaf leaf{own.name, std::move(own.path), {}, std::move(own.holds), this, own_.size()};
    if (own.shape) leaf.shape = {own.shape->encoding, own.shape->form != EntryShape::Form::fixed, own.shape->group};
    own_.push_back(std::move(own));
    return leaf;
  }

  std::shared_ptr<const Storage> storage_;
  Streamers streamers_;
  Archive archive_;
  std::vector<BranchLeaf> own_;
  mutable std::map<const Instance*, std::shared_ptr<const Branch>>
      counters_;            ///< Shared, for their OffsetTables. One thread opens all columns.
  std::vector<char> seen_;  ///< For each object of the archive.
};

}  // namespace

bool is_ttree_class(std::string_view name) { return name == "TTree" || name == "TNtuple" || name == "TNtupleD"; }

std::unique_ptr<Table> open_ttree(const File& file, const Key& key) {
  const auto fetched = file.storage()->fetch_ahead({file.streamer_record(), {key.seek, key.stored_bytes}});
  Streamers streamers(file);
  return located(
      [&] { return fmt::format("{}: tree {} at byte {}", file.storage()->name(), text::quoted(key.name), key.seek); },
      [&] { return std::make_unique<TTree>(file, key, std::move(streamers)); });
}

}  // namespace cutflow::root
