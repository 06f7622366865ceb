#include "cutflow/objects/groups.hpp"

#include <functional>

namespace cutflow::objects {

Groups GroupCollector::hardest_first() {
  std::ranges::sort(groups_, [](const Group& a, const Group& b) {
    const double pt2_a = a.p.pt2(), pt2_b = b.p.pt2();
    if (pt2_a != pt2_b) return pt2_a > pt2_b;
    const Object first = composite_of(a.p), second = composite_of(b.p);
    return harder(first, second) || (!harder(second, first) && std::less()(a.members.data(), b.members.data()));
  });
  return groups_;
}

Groups MergeTree::collect() {
  std::ranges::sort(membership_);
  groups_.start(membership_.size());
  for (std::size_t i = 0; i < membership_.size(); ++i) {
    groups_.add(objects_[membership_[i].second]);
    if (i + 1 == membership_.size() || membership_[i + 1].first != membership_[i].first) groups_.close();
  }
  return groups_.hardest_first();
}

bool take_hardest(ObjectList objects, std::size_t limit, ObjectVector& hardest) {
  hardest.clear();
  for (const Object* object : objects) {
    if (object->p.e > 0) hardest.push_back(object);
  }
  sort_hardest_first(hardest);
  if (hardest.size() <= limit) return false;
  hardest.resize(limit);
  return true;
}

}  // namespace cutflow::objects
