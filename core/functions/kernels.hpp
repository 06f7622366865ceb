#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string_view>

/// The forms in which a function can be computed, beside the scalar one.
namespace cutflow {

/// The operations that have hand-written SIMD code, and exact forms for 64-bit integers.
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
  fallback,   ///< The first operand, or where that is undefined, the second.
  delta_phi,  ///< Negative for azimuths that lie more than two turns apart.
  hypotenuse,
  // These ignore the second operand.
  negate,
  magnitude,
  root,
  is_zero,
  is_defined,
};

/// How a function is computed for whole columns. It must give the bits of the scalar kernel, and an undefined result
/// for an undefined argument. With none of these, the scalar kernel is called for each row.
struct VectorKernel {
  std::optional<Arithmetic> of_one;  ///< For one argument.
  std::optional<Arithmetic> of_two;  ///< For two. More are combined from the left.
  bool swaps = false;                ///< `of_two` takes the arguments in reverse.
  /// A loop of the function's own, with one column of `count` values for each argument.
  void (*loop)(std::span<const double* const> columns, double* out, std::size_t count) = nullptr;
};

/// Wide enough for every signed and unsigned integer of 64 bits, and for their sums.
__extension__ using WideInteger = __int128;
/// An exact function of two 64-bit integers. If it gives nothing, the result of the scalar kernel is used.
using IntegerKernel = std::optional<WideInteger> (*)(WideInteger, WideInteger);

/// A number as the nearest double, plus the remainder that a 64-bit integer needs.
struct LargeNumber {
  double value = 0, low_part = 0;

  /// The sum of both parts, which must be whole numbers.
  WideInteger as_integer() const { return static_cast<WideInteger>(value) + static_cast<WideInteger>(low_part); }
};

/// The exact form of an operation. Null if doubles are enough for it.
IntegerKernel integer_kernel_of(Arithmetic arithmetic);
/// Floor division and its remainder. Absent for a divisor of zero.
std::optional<WideInteger> integer_quotient(WideInteger a, WideInteger b);
std::optional<WideInteger> integer_remainder(WideInteger a, WideInteger b);
/// The kernel's exact result if both operands are integers of up to 64 bits and it gives one. Otherwise `rough`.
LargeNumber on_integers(IntegerKernel kernel, LargeNumber a, LargeNumber b, double rough);

/// The ways to combine a list of any length without storing it. An undefined item makes the result undefined, unless
/// another settles `any` or `all`.
enum class Reduction : std::uint8_t { sum, product, min, max, any, all };

/// The names that `check --plan` shows.
std::string_view name_of(Arithmetic arithmetic);
std::string_view name_of(Reduction reduction);

}  // namespace cutflow
