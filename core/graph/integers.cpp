#include "cutflow/core/graph/integers.hpp"

#include <cmath>

namespace cutflow::graph {
namespace {

using Result = std::optional<WideInteger>;

Result floor_quotient(WideInteger a, WideInteger b) {
  if (b == 0) return {};
  return a / b - static_cast<int>(a % b != 0 && (a < 0) != (b < 0));
}

Result floor_remainder(WideInteger a, WideInteger b) {
  const Result quotient = floor_quotient(a, b);
  return quotient ? Result(a - *quotient * b) : quotient;
}

Result checked_product(WideInteger a, WideInteger b) {
  return std::abs(static_cast<double>(a) * static_cast<double>(b)) < 0x1p100 ? Result(a * b) : Result();
}

}  // namespace

IntegerFunction integer_function(lanes::Arithmetic arithmetic) {
  using enum lanes::Arithmetic;
  using W = WideInteger;
  switch (arithmetic) {
    case add:
      return [](W a, W b) { return Result(a + b); };
    case subtract:
      return [](W a, W b) { return Result(a - b); };
    case multiply:
      return checked_product;
    case less:
      return [](W a, W b) { return Result(a < b); };
    case less_equal:
      return [](W a, W b) { return Result(a <= b); };
    case equal:
      return [](W a, W b) { return Result(a == b); };
    case not_equal:
      return [](W a, W b) { return Result(a != b); };
    case least:
      return [](W a, W b) { return Result(a < b ? a : b); };
    case greatest:
      return [](W a, W b) { return Result(a < b ? b : a); };
    case fallback:
      return [](W a, W) { return Result(a); };
    case negate:
      return [](W a, W) { return Result(-a); };
    case magnitude:
      return [](W a, W) { return Result(a < 0 ? -a : a); };
    default:
      return nullptr;
  }
}

IntegerFunction integer_function(std::string_view function) {
  if (function == "//" || function == "quotient") return floor_quotient;
  if (function == "%" || function == "mod") return floor_remainder;
  if (function == "&") return [](WideInteger a, WideInteger b) { return Result(a & b); };
  if (function == "|") return [](WideInteger a, WideInteger b) { return Result(a | b); };
  if (function == ">>")
    return [](WideInteger a, WideInteger b) { return b >= 0 && b <= 64 ? Result(a >> static_cast<int>(b)) : Result(); };
  if (function != "bit") return nullptr;
  return
      [](WideInteger a, WideInteger b) { return b >= 0 && b < 64 ? Result(a >> static_cast<int>(b) & 1) : Result(); };
}

LargeNumber on_integers(IntegerFunction function, LargeNumber a, LargeNumber b, double rough) {
  const auto is_integer = [](LargeNumber x) { return std::abs(x.value) <= 0x1p64 && x.value == std::trunc(x.value); };
  const auto whole = [](LargeNumber x) { return static_cast<WideInteger>(x.value) + static_cast<WideInteger>(x.rest); };
  const Result exact = is_integer(a) && is_integer(b) ? function(whole(a), whole(b)) : Result();
  if (!exact) return {rough};
  const auto nearest = static_cast<double>(*exact);
  return {nearest, static_cast<double>(*exact - static_cast<WideInteger>(nearest))};
}

}  // namespace cutflow::graph
