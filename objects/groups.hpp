#pragma once

#include "cutflow/core/object.hpp"

namespace cutflow::objects {

/// Some objects and the momentum that stands for them.
struct Group {
  FourVector p;
  ObjectList members;
};

/// What an algorithm found. It is valid until that algorithm runs again.
using Groups = std::span<const Group>;

/// Collects groups one by one, in storage that the next event uses again.
class GroupCollector {
 public:
  /// Forgets every group, and makes room for so many members in all.
  void start(std::size_t members) {
    groups_.clear();
    members_.clear();
    members_.reserve(members);
    closed_ = 0;
  }

  /// Adds a member to the group that the next close() ends.
  void add(const Object* member) { members_.push_back(member); }

  /// Its momentum starts as the sum of its members'.
  Group& close() {
    const ObjectList members = ObjectList(members_).subspan(closed_);
    closed_ = members_.size();
    return groups_.emplace_back(Group{total_momentum(members), members});
  }

  Groups groups() const { return groups_; }
  /// Puts the groups in the order of every list of objects.
  Groups hardest_first();

 private:
  std::vector<Group> groups_;
  ObjectVector members_;
  std::size_t closed_ = 0;
};

/// Which objects a clustering has put together. The objects come first among its nodes.
class MergeTree {
 public:
  using Id = std::uint32_t;

  void clear() {
    objects_.clear();
    parents_.clear();
  }
  Id add(const Object* object) {
    objects_.push_back(object);
    return new_node();
  }
  Id join(Id a, Id b) {
    const Id both = new_node();
    return parents_[a] = parents_[b] = both;
  }
  const Object& object(Id node) const { return *objects_[node]; }

  /// A group for each unmerged node that is kept, hardest first, with its members in the order of the input.
  template <class Keep>
  Groups groups(Keep keep) {
    for (std::size_t node = parents_.size(); node-- > 0;) parents_[node] = parents_[parents_[node]];
    membership_.clear();
    for (Id input = 0; input < objects_.size(); ++input) {
      if (keep(parents_[input])) membership_.emplace_back(parents_[input], input);
    }
    return collect();
  }

 private:
  Id new_node() { return parents_.emplace_back(static_cast<Id>(parents_.size())); }
  Groups collect();

  ObjectVector objects_;
  std::vector<Id> parents_;  ///< Some later node that holds it, or its own.
  std::vector<std::pair<Id, Id>> membership_;
  GroupCollector groups_;
};

/// The same three-momentum, with E = |p|.
inline FourVector massless(const FourVector& p) { return {p.p(), p.px, p.py, p.pz}; }
/// The same pT and mass, with pz = 0.
inline FourVector transverse(const FourVector& p) {
  return {std::sqrt(std::max(0.0, p.e * p.e - p.pz * p.pz)), p.px, p.py, 0};
}

/// Replaces the contents of hardest by the `limit` hardest objects, hardest first and without blanks. Says whether
/// the limit left any out.
bool take_hardest(ObjectList objects, std::size_t limit, ObjectVector& hardest);

}  // namespace cutflow::objects
