// The formulas are written once, without branches, for every number type. scalar.hpp includes them for one problem
// at a time, and batch_simd.cpp once for each instruction set. Both do the same operations in the same order, which
// is why they agree to the last bit. The includer supplies Mask<T>, any, select, abs, sqrt, floor_power_of_two
// and inverse_power_of_two.

/// Inputs this close to a critical limit, relatively, are at it but for their rounding.
constexpr double critical_margin = 0x1p-50;

// clang-format off
#include "cutflow/cuts/mt2/solver/polynomial.inl"
#include "cutflow/cuts/mt2/solver/shape.inl"
#include "cutflow/cuts/mt2/solver/pencil.inl"
#include "cutflow/cuts/mt2/solver/one_step.inl"
#include "cutflow/cuts/mt2/solver/search.inl"
#include "cutflow/cuts/mt2/solver/shortcut.inl"
// clang-format on
