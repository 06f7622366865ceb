#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <vector>

namespace cutflow::objects {

/// Knows which of some entries has the least value, as they change. Unlike a heap it needs no branches.
class Tournament {
 public:
  /// No entry has a value yet.
  void start(std::size_t entries) {
    leaves_ = std::bit_ceil(std::max<std::size_t>(entries, 1));
    tree_.assign(2 * leaves_, {absent, 0});
  }

  /// The value must not be negative.
  void set(std::uint32_t entry, double value) { replay({std::bit_cast<std::uint64_t>(value), entry}); }
  void remove(std::uint32_t entry) { replay({absent, entry}); }

  std::uint32_t least_entry() const { return static_cast<std::uint32_t>(tree_[1].entry); }
  double least_value() const { return std::bit_cast<double>(tree_[1].bits); }

 private:
  /// Numbers that are not negative have the order of their bits.
  struct Winner {
    std::uint64_t bits, entry;
  };
  static constexpr std::uint64_t absent = UINT64_MAX;

  void replay(Winner winner) {
    for (std::size_t at = leaves_ + winner.entry; at > 0; at /= 2) {
      tree_[at] = winner;
      const Winner rival = tree_[at ^ 1U];
      winner.entry ^= (winner.entry ^ rival.entry) & -static_cast<std::uint64_t>(rival.bits < winner.bits);
      winner.bits = std::min(winner.bits, rival.bits);
    }
  }

  std::size_t leaves_ = 0;
  std::vector<Winner> tree_;  ///< The children of a place are at twice that place, and the next.
};

}  // namespace cutflow::objects
