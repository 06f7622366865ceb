#pragma once

#include <string>

#include "cutflow/core/results/statistics.hpp"

namespace cutflow::tables {

/// An entry of a table, rounded but not yet in any format's markup.
struct Cell {
  std::string text;                ///< The words, or the digits of the value.
  std::string up, down;            ///< Errors, without their signs. With `up` alone it is symmetric.
  std::string syst_up, syst_down;  ///< Both or neither.
  std::optional<int> exponent;     ///< The power of ten that multiplies all of them.
  bool numeric = false;
  std::string latex;      ///< The user's own form of the words, if there is one.
  std::string_view unit;  ///< Follows a figure whose unit is not that of its column.

  static Cell words(std::string_view text, std::string latex = {}) {
    return {.text = std::string(text), .latex = std::move(latex)};
  }
  /// In place of a figure of data in a blind region.
  static Cell blind() { return words("blind"); }
  static Cell count(std::uint64_t events) { return {.text = std::to_string(events), .numeric = true}; }
  /// A number rounded to `digits` significant digits, but no coarser than to a whole number. "n/a" if it is undefined.
  static Cell number(double value, int digits);
  /// A figure that has no error, rounded to `digits` significant digits, and without zeros at the end of its decimals.
  static Cell exact(double value, int digits);
  /// An estimate rounded to two significant digits of its largest error, and to at least `least_digits` of its value.
  static Cell estimate(const Estimate& estimate, int least_digits = 0);

  /// Whether it is zero with only an upward error, which a paper gives as "< up".
  bool is_upper_limit() const;
  /// As plain text, in two pieces so that columns can line up between them: "29.62" and " ± 0.81".
  std::pair<std::string, std::string> plain() const;
  std::string joined() const { return plain().first + plain().second; }

  // The unrounded figure, kept so that the cell can be written in another style.
  Estimate figure;
  int last_power = 0;  ///< The power of ten of the last significant digit.
};

/// Writes a figure again, with so many significant digits, or without its errors. An error keeps at least one digit,
/// and an upper limit stays one.
void restyle(Cell& cell, std::optional<int> digits, bool with_errors);

/// Gives the figures of a column one style: plain digits where all can be read so, and else powers of ten for all.
void unify_style(std::span<Cell> column);

}  // namespace cutflow::tables
