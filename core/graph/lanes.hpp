#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

/// The loops over whole columns, in the processor's widest vectors. Each gives the bits that scalar code would.
namespace cutflow::graph::lanes {

enum class Arithmetic : std::uint8_t {
  add,
  subtract,
  multiply,
  divide,
  less,
  less_equal,
  equal,
  not_equal,
  both,
  either,
  least,
  greatest,
  fallback,   ///< The first, or where that is undefined, the second.
  delta_phi,  ///< Negative for azimuths that lie more than two turns apart.
  hypotenuse,
  // These ignore the second.
  negate,
  magnitude,
  root,
  is_zero,
  is_defined,
};

void apply(Arithmetic arithmetic, const double* a, const double* b, double* out, std::size_t count);
/// Undefined where the condition is.
void choose(const double* condition, const double* yes, const double* no, double* out, std::size_t count);

/// The sums of some weights and of their squares, as doubles that add up to them exactly.
struct WeightSums {
  double w[2] = {}, w2[3] = {};
  double negative = 0, zero = 0;  ///< How many.
};
inline constexpr std::size_t most_weights = 1024;
/// With `negative_part`, each positive weight counts as 0. Fails for weights that differ too much in size, are not
/// finite, or are so large or small that their squares leave the range of a double.
bool sum_weights(std::span<const double> weights, bool negative_part, WeightSums& sums);

}  // namespace cutflow::graph::lanes
