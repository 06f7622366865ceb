#include "cutflow/core/functions/kernels.hpp"

#include <array>
#include <cmath>

namespace cutflow {
namespace {

using Exact = std::optional<WideInteger>;

Exact checked_product(WideInteger a, WideInteger b) {
  return std::abs(static_cast<double>(a) * static_cast<double>(b)) < 0x1p100 ? Exact(a * b) : Exact();
}

}  // namespace

std::string_view name_of(Arithmetic arithmetic) {
  static constexpr std::array names{"add",        "subtract",  "multiply",  "divide",    "less",
                                    "less_equal", "equal",     "not_equal", "both",      "either",
                                    "least",      "greatest",  "fallback",  "delta_phi", "hypotenuse",
                                    "negate",     "magnitude", "sqrt",      "is_zero",   "is_defined"};
  static_assert(names.size() == static_cast<std::size_t>(Arithmetic::is_defined) + 1);
  return names.at(static_cast<std::size_t>(arithmetic));
}

std::string_view name_of(Reduction reduction) {
  static constexpr std::array names{"sum", "product", "min", "max", "any", "all"};
  return names.at(static_cast<std::size_t>(reduction));
}

IntegerKernel integer_kernel_of(Arithmetic arithmetic) {
  using enum Arithmetic;
  using W = WideInteger;
  switch (arithmetic) {
    case add:
      return [](W a, W b) { return Exact(a + b); };
    case subtract:
      return [](W a, W b) { return Exact(a - b); };
    case multiply:
      return checked_product;
    case less:
      return [](W a, W b) { return Exact(a < b); };
    case less_equal:
      return [](W a, W b) { return Exact(a <= b); };
    case equal:
      return [](W a, W b) { return Exact(a == b); };
    case not_equal:
      return [](W a, W b) { return Exact(a != b); };
    case least:
      return [](W a, W b) { return Exact(a < b ? a : b); };
    case greatest:
      return [](W a, W b) { return Exact(a < b ? b : a); };
    case fallback:
      return [](W a, W) { return Exact(a); };
    case negate:
      return [](W a, W) { return Exact(-a); };
    case magnitude:
      return [](W a, W) { return Exact(a < 0 ? -a : a); };
    default:
      return nullptr;
  }
}

Exact integer_quotient(WideInteger a, WideInteger b) {
  if (b == 0) return {};
  return a / b - static_cast<int>(a % b != 0 && (a < 0) != (b < 0));
}

Exact integer_remainder(WideInteger a, WideInteger b) {
  const Exact quotient = integer_quotient(a, b);
  return quotient ? Exact(a - *quotient * b) : quotient;
}

LargeNumber on_integers(IntegerKernel kernel, LargeNumber a, LargeNumber b, double rough) {
  const auto is_integer = [](LargeNumber x) { return std::abs(x.value) <= 0x1p64 && x.value == std::trunc(x.value); };
  const Exact exact = is_integer(a) && is_integer(b) ? kernel(a.as_integer(), b.as_integer()) : Exact();
  if (!exact) return {rough};
  const auto nearest = static_cast<double>(*exact);
  return {nearest, static_cast<double>(*exact - static_cast<WideInteger>(nearest))};
}

}  // namespace cutflow
