#include "cutflow/io/read/root/ttree/ttree.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <utility>

#include "cutflow/core/size_limits.hpp"
#include "cutflow/core/text.hpp"
#include "cutflow/io/read/root/ttree/archive.hpp"
#include "cutflow/io/read/root/ttree/branch.hpp"
#include "cutflow/io/read/root/ttree/object_members.hpp"
#include "cutflow/io/read/root/ttree/object_values.hpp"

namespace cutflow::root {
namespace {

class TTree final : public StoredTable {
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
    add_branches(tree, "", "", 0);
    indexed = tree.object("fTreeIndex") != nullptr;
    for (const Instance* other : tree.list("fFriends")) {
      if (other == nullptr) continue;
      const auto name = [&](const char* member) {
        return std::string(other->text(member).substr(0, size_limits::root_name_bytes));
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
    if (shape.form != EntryShape::Form::object)
      return std::make_shared<Branch>(storage_, leaf, shape, entries, std::move(counter));
    std::shared_ptr<RecentBaskets> baskets = recent_[leaf.branch].lock();
    if (!baskets) recent_[leaf.branch] = baskets = std::make_shared<RecentBaskets>();
    return std::make_shared<Branch>(storage_, leaf, shape, entries, nullptr, std::move(baskets));
  }

  /// `owner` is the name of the top branch with a dot, where the names of these branches lack it.
  void add_branches(const Instance& parent, const std::string& prefix, const std::string& owner, std::size_t depth) {
    const auto meet = [&](const Instance* part) {
      if (part == nullptr) damaged("a branch has lost a leaf");
      if (depth > size_limits::root_depth || std::exchange(seen_[part->number], 1) != 0)
        damaged("a branch or a leaf is listed twice");
    };
    for (const Instance* branch : parent.list("fBranches")) {
      if (branch == nullptr) continue;
      meet(branch);
      for (const Instance* leaf : branch->list("fLeaves")) meet(leaf);
      const std::string path = prefix + std::string(branch->text("fName"));
      if (path.size() > size_limits::root_name_bytes) damaged("a branch's name has no end");
      const std::string own_owner = depth == 1 && branch->text("fName").starts_with(owner) ? "" : owner;
      for (BranchLeaf& leaf : leaves_of(*branch, path, streamers_)) add(std::move(leaf), own_owner);
      if (branch->list("fBranches").empty()) continue;
      add_branches(*branch, path + '/', depth > 0 ? own_owner : path + (path.ends_with('.') ? "" : "."), depth + 1);
    }
  }

  void add(BranchLeaf own, const std::string& owner) {
    std::string route = owner.empty() && !own.name.ends_with('.') ? "" : owner + own.name;
    if (route.ends_with('.')) route.pop_back();
    if (!own.shape) {
      const auto clones_class = [&] { return class_in_clones(own); };
      for (BranchLeaf& member : objects_.members_of(own, route.empty() ? own.name : route, clones_class))
        members.push_back(keep(std::move(member)));
    }
    leaves.push_back(keep(std::move(own)));
    leaves.back().route = std::move(route);
  }

  /// The class in an unsplit TClonesArray, which only its entries name. An error here must not affect other branches.
  std::string class_in_clones(const BranchLeaf& leaf) const {
    try {
      return class_of_clones(branch_of(leaf)->first_bytes());
    } catch (const UserError&) {
      return {};
    }
  }

  Leaf keep(BranchLeaf own) {
    Leaf leaf{own.name, std::move(own.path), {}, std::move(own.holds), this, own_.size(), {}, own.is_collection};
    if (own.shape) leaf.shape = {own.shape->encoding, own.shape->varies(), own.shape->group};
    own_.push_back(std::move(own));
    return leaf;
  }

  std::shared_ptr<const Storage> storage_;
  Streamers streamers_;
  Archive archive_;
  ObjectMembers objects_{streamers_};
  std::vector<BranchLeaf> own_;
  mutable std::map<const Instance*, std::shared_ptr<const Branch>>
      counters_;  ///< Shared, for their OffsetTables. One thread opens all columns.
  mutable std::map<const Instance*, std::weak_ptr<RecentBaskets>> recent_;
  std::vector<char> seen_;  ///< For each object of the archive.
};

}  // namespace

bool is_ttree_class(std::string_view name) { return name == "TTree" || name == "TNtuple" || name == "TNtupleD"; }

std::unique_ptr<StoredTable> open_ttree(const File& file, const Key& key) {
  const auto fetched = file.storage()->fetch_ahead({file.streamer_record(), {key.seek, key.stored_bytes}});
  Streamers streamers(file);
  return located(
      [&] { return fmt::format("{}: tree {} at byte {}", file.storage()->name(), text::quoted(key.name), key.seek); },
      [&] { return std::make_unique<TTree>(file, key, std::move(streamers)); });
}

}  // namespace cutflow::root
