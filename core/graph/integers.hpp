#pragma once

#include <optional>
#include <string_view>

#include "cutflow/core/graph/lanes.hpp"

/// Arithmetic on the integers that a double cannot hold, such as event numbers and masks of 64 bits.
namespace cutflow::graph {

/// The nearest double, and what that lacks.
struct LargeNumber {
  double value = 0, rest = 0;
};

__extension__ using WideInteger = __int128;
using IntegerFunction = std::optional<WideInteger> (*)(WideInteger, WideInteger);

/// Null for an operation that needs no more than doubles.
IntegerFunction integer_function(lanes::Arithmetic arithmetic);
IntegerFunction integer_function(std::string_view function);

/// `rough` is the result unless both are integers of up to 64 bits, and the function gives one.
LargeNumber on_integers(IntegerFunction function, LargeNumber a, LargeNumber b, double rough);

}  // namespace cutflow::graph
