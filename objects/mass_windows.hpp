#pragma once

#include <array>

#include "cutflow/objects/groups.hpp"

namespace cutflow::objects {

/// What one group of objects should be like.
struct MassWindow {
  double target = undefined;  ///< Without one, the greatest mass is best.
  double width = undefined;   ///< The furthest from the target; if negative, the nearest. Without one, any mass passes.
  int sign = 0, flavour = 0;  ///< Of a pair of leptons: +1 for the same, -1 for different, 0 for any.
};

/// Finds, for each of some windows, a group of objects that no other window has, such that all together fit best.
class MassWindowSearch {
 public:
  static constexpr int use_all = -1;  ///< Any size, as for a group_size of 0, and no object may be left over.
  static constexpr std::size_t capacity = 64;

  MassWindowSearch(std::vector<MassWindow> windows, int group_size);

  /// A group for each window in turn, or none if any window stays empty. Of two equal windows, the first gets the
  /// group with the earlier member. It takes up to `capacity` objects.
  Groups best(ObjectList objects);

  /// Every group that fits the first window, best first.
  Groups all(ObjectList objects);

 private:
  using Members = std::uint64_t;  ///< A bit for each object.
  /// Of windows with a target and a width, with just a target, and with neither. The earlier part decides.
  using Misfit = std::array<double, 3>;
  struct Candidate {
    Misfit misfit{};
    Members members = 0;
    bool operator<(const Candidate& other) const {
      return misfit != other.misfit ? misfit < other.misfit : members < other.members;
    }
  };

  void find_candidates(ObjectList objects, bool best_only);
  void extend(Members members, const FourVector& sum, std::size_t next, int size);
  void consider(Members members, double mass);
  bool suits_leptons(const MassWindow& window, Members members) const;
  void choose(std::size_t window, Members used, const Misfit& so_far);
  void collect(Members members);

  std::vector<MassWindow> windows_;
  int group_size_;
  std::vector<std::size_t> first_twin_, previous_twin_;  ///< Among equal windows; a window's own place if it is first.
  double heaviest_fit_ = 0;

  ObjectList objects_;
  bool best_only_ = false;
  double ceiling_ = 0;  ///< No group of greater mass is of use.
  std::vector<std::vector<Candidate>> candidates_;
  std::vector<Members> trial_, best_;
  Misfit least_{};
  GroupCollector groups_;
};

}  // namespace cutflow::objects
