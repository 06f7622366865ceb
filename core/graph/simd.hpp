#pragma once

#include <cstddef>
#include <cstdint>
#include <span>

#include "cutflow/core/functions/kernels.hpp"

/// The loops over whole columns, in the processor's widest vectors. Each gives the bits that scalar code would.
namespace cutflow::graph::simd {

/// A column, or one number for all rows. At most one of two is constant.
struct Operand {
  const double* values;
  bool is_constant = false;

  double operator[](std::size_t row) const { return values[is_constant ? 0 : row]; }
};
void apply(Arithmetic arithmetic, Operand a, Operand b, double* out, std::size_t count);
/// Undefined where the condition is.
void choose(const double* condition, const double* yes, const double* no, double* out, std::size_t count);

/// Writes four columns row by row.
void interleave(const double* const* columns, std::size_t count, double* out);
/// Vectors of four components, and which of them goes into each sum.
struct Summand {
  const double* vectors;
  const std::uint32_t* rows;
};
/// Writes the first components of all the sums, then the second ones, and so on.
void add_vectors(std::span<const Summand> terms, std::size_t count, double* out);
/// Overwrites the columns with E, px, py and pz, in that order. The angles must be in reach of trigonometry.hpp.
void to_cartesian(double* pt, double* eta, double* phi, double* mass, std::size_t count);
void masses(const double* e, const double* px, const double* py, const double* pz, double* out, std::size_t count);

/// The bin of each value, from 0 for the underflow to `last`, if bins are equal. False if a value is undefined, or lies
/// within `edge_margin` of a bin's width from an edge, where rounding may have misled.
inline constexpr double edge_margin = 1e-7;
bool guess_bins(std::span<const double> values, double low, double bins_per_unit, double last, double* out);

}  // namespace cutflow::graph::simd
