#pragma once

#include <string>

#include "cutflow/core/results/statistics.hpp"

namespace cutflow::tables {

/// An entry of a table, rounded but not yet in any format's markup.
struct Cell {
  std::string text;      ///< The words, or the digits of the value.
  std::string up, down;  ///< Errors, without their signs. With `up` alone it is symmetric.
  int exponent = 0;      ///< The power of ten that multiplies all three.
  bool numeric = false;

  static Cell words(std::string_view text) { return {std::string(text)}; }
  static Cell count(std::uint64_t events) { return {.text = std::to_string(events), .numeric = true}; }
  /// To so many significant digits, or to the units if it has more. "n/a" if it is undefined.
  static Cell number(double value, int digits);
  /// To two significant digits of the error.
  static Cell estimate(const Estimate& estimate);

  /// As plain text, in two pieces so that columns can line up between them: "29.62" and " ± 0.81".
  std::pair<std::string, std::string> plain() const;
  std::string joined() const { return plain().first + plain().second; }
};

}  // namespace cutflow::tables
