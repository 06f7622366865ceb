#pragma once

#include <cstdint>

namespace cutflow::mt2 {

/// Two doubles side by side in one register, which every processor has. A number type for formulas without branches.
struct Pair {
  using Lanes [[gnu::vector_size(2 * sizeof(double))]] = double;
  using Bits [[gnu::vector_size(sizeof(Lanes))]] = std::int64_t;
  Lanes lanes;

  Pair() = default;
  Pair(double both) : lanes{both, both} {}
  Pair(double first, double second) : lanes{first, second} {}
  Pair(Lanes vector) : lanes(vector) {}

  Pair swapped() const { return {lanes[1], lanes[0]}; }
  /// Swapped if the second key is the larger. It takes no branch, which would often be mispredicted.
  Pair sorted_by(const Pair& keys) const {
    return Pair(keys.lanes[1]).lanes > Pair(keys.lanes[0]).lanes ? swapped().lanes : lanes;
  }

  friend Pair operator-(const Pair& a) { return -a.lanes; }
  friend Pair operator+(const Pair& a, const Pair& b) { return a.lanes + b.lanes; }
  friend Pair operator-(const Pair& a, const Pair& b) { return a.lanes - b.lanes; }
  friend Pair operator*(const Pair& a, const Pair& b) { return a.lanes * b.lanes; }
  friend Pair abs(const Pair& a) { return Lanes(Bits(a.lanes) & INT64_MAX); }
};

}  // namespace cutflow::mt2
