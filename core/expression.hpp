#pragma once

#include <algorithm>
#include <cstdint>
#include <functional>
#include <span>
#include <string_view>

#include "cutflow/core/object.hpp"

namespace cutflow {

/// An operator or a function of the expression language.
struct Function {
  static constexpr std::size_t any = SIZE_MAX;

  std::string_view key;   ///< In AEACuS cards; several spellings are separated by spaces. May be empty.
  std::string_view name;  ///< In YAML cards.
  std::size_t least_arguments = 1, most_arguments = 1;
  std::string_view help;
  double (*evaluate)(std::span<const double> arguments) = nullptr;
  /// It sees undefined arguments. Otherwise any such argument makes the result undefined.
  bool takes_undefined = false;

  double operator()(std::span<const double> arguments) const {
    return takes_undefined || std::ranges::all_of(arguments, is_defined) ? evaluate(arguments) : undefined;
  }
};

/// A formula in numbered inputs, for code that has one set of them at a time. Not for two threads at once: each works
/// on a copy.
using Expression = std::function<double(const double* inputs)>;

}  // namespace cutflow
