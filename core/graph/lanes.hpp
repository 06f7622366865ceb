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
  std::size_t negative = 0, zero = 0;  ///< How many.
};
inline constexpr std::size_t most_weights = 1024;
/// Fails for weights that differ too much in size, or are so large or small that their squares leave the range of a
/// double.
bool sum_weights(std::span<const double> weights, WeightSums& sums);

/// So many variations of the weight are summed side by side.
inline constexpr std::size_t abreast = 4;
/// Writes so many columns row by row, and gives the ends of each. The least is 0 unless all values are positive.
void interleave(const double* const* columns, std::size_t count, double* out, double* least, double* most);

/// Weights, each to be multiplied by a row of interleaved factors.
struct Products {
  const double* weights;
  const std::uint32_t* rows;
  std::size_t count;
  const double* factors;
  const double* bounds;  ///< For each column, a power of two that no product passes.
  double spread;         ///< No product is smaller than its bound by more. It must not pass `widest_spread`.
};
inline constexpr double widest_spread = 0x1p31;
/// As WeightSums, for each column.
struct ProductSums {
  double w[2][abreast] = {}, w2[3][abreast] = {};
};
/// Adds to the sums, which stay exact for `most_weights` products in all if their bounds are the same.
void sum_products(const Products& products, ProductSums& sums);

/// No undefined value is.
bool all_at_most(std::span<const double> values, double magnitude);

/// The bin of each value, from 0 for the underflow to `last`, if bins are equal and rounding does no harm.
void guess_bins(std::span<const double> values, double low, double bins_per_unit, double last, double* out);

}  // namespace cutflow::graph::lanes
