#include "cutflow/io/write/tables/cell.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace cutflow::tables {
namespace {

/// The power of ten of the first digit, once rounded to so many digits.
int leading_power(double value, int digits) {
  // Printing is slow, and only needed near a power of ten, to which the value may round.
  const double logarithm = std::log10(std::abs(value)), whole = std::floor(logarithm);
  if (logarithm - whole > 0.001 && logarithm - whole < 0.97) return static_cast<int>(whole);
  const std::string scientific = fmt::format("{:.{}e}", value, digits - 1);
  return std::stoi(scientific.substr(scientific.find('e') + 1));
}

/// A figure's upward and downward errors. Both are zero for a bare number.
std::pair<double, double> errors_of(const Estimate& figure) {
  if (!is_defined(figure.error)) return {0, 0};
  return figure.symmetric ? std::pair(figure.error, figure.error)
                          : std::pair(figure.high - figure.value, figure.value - figure.low);
}

/// Whether the upward error is so much the larger that the figure would vanish if it were rounded to that error.
bool is_lopsided(double up, double down) { return down > 0 && up > 4 * down; }

/// The largest magnitude in a cell. Zero for a cell that is not a figure, or that looks the same in every style.
double size_of(const Cell& cell) {
  const auto [up, down] = errors_of(cell.figure);
  const double size = std::max({std::abs(cell.figure.value), up, down, cell.figure.syst_up, cell.figure.syst_down});
  return size > 1e-300 ? size : 0;
}

bool reads_plainly(const Cell& cell, double least, double most) {
  return size_of(cell) == 0 || (size_of(cell) >= least && size_of(cell) < most);
}

std::string digits_in(const Cell& cell, double value) {
  constexpr int most_decimals = 12;
  if (value == 0) return "0";
  const double unit = std::pow(10, cell.last_power);
  if (cell.last_power > 0 && is_defined(cell.figure.error)) value = std::round(value / unit) * unit;
  const int power = cell.exponent.value_or(0);
  const std::string digits =
      fmt::format("{:.{}f}", value / std::pow(10, power), std::clamp(power - cell.last_power, 0, most_decimals));
  const bool is_minus_zero = digits.starts_with('-') && digits.find_first_not_of("-0.") == std::string::npos;
  return is_minus_zero ? digits.substr(1) : digits;
}

void write_out(Cell& cell, bool with_power) {
  const Estimate& figure = cell.figure;
  const auto [up, down] = errors_of(figure);
  const int power = with_power && size_of(cell) > 0 ? leading_power(size_of(cell), 3) : 0;
  cell.exponent = power != 0 ? std::optional(power) : std::nullopt;
  cell.text = digits_in(cell, figure.value);
  if (up > 0 || down > 0) cell.up = digits_in(cell, up);
  if (is_lopsided(up, down)) {
    Cell coarse = cell;
    coarse.last_power = std::max(cell.last_power, leading_power(up, 2) - 1);
    cell.up = digits_in(coarse, up);
  }
  if (!cell.up.empty()) cell.down = digits_in(cell, down);
  if (cell.down == cell.up) cell.down.clear();
  if (figure.syst_up == 0 && figure.syst_down == 0) return;
  cell.syst_up = digits_in(cell, figure.syst_up);
  cell.syst_down = digits_in(cell, figure.syst_down);
}

Cell figure_cell(const Estimate& figure, int last_power) {
  Cell cell{.numeric = true, .figure = figure, .last_power = last_power};
  write_out(cell, !reads_plainly(cell, 1e-4, 1e6));
  return cell;
}

}  // namespace

Cell Cell::number(double value, int digits) {
  if (!std::isfinite(value)) return words("n/a");
  return figure_cell({.value = value}, leading_power(value, digits) - digits + 1);
}

Cell Cell::exact(double value, int digits) {
  if (!std::isfinite(value)) return words("n/a");
  const std::string scientific = fmt::format("{:.{}e}", value, digits - 1);
  const std::size_t last = scientific.find('e') - 1;
  const auto zeros = static_cast<int>(last - scientific.find_last_not_of('0', last));
  return figure_cell(Estimate::normal(value, 0), leading_power(value, digits) - digits + 1 + zeros);
}

Cell Cell::estimate(const Estimate& estimate, int least_digits) {
  const auto [up, down] = errors_of(estimate);
  const double statistical = std::max(up, down),
               largest = std::max({statistical, estimate.syst_up, estimate.syst_down});
  if (!std::isfinite(estimate.value + up + down + estimate.syst_up + estimate.syst_down) || largest <= 0)
    return number(estimate.value, 4);
  int last = leading_power(is_lopsided(up, down) ? down : largest, 2) - 1;
  if (least_digits > 0) last = std::min(last, leading_power(estimate.value, least_digits) - least_digits + 1);
  if (statistical == 0) return figure_cell(estimate, last);
  // A small statistical error beside a large systematic one still gets a digit, and two if the figure would vanish.
  last = std::min(last, leading_power(statistical, 1));
  const bool vanishes = estimate.value != 0 && std::abs(estimate.value) < std::pow(10, last) / 2;
  return figure_cell(estimate, vanishes ? std::min(last, leading_power(statistical, 2) - 1) : last);
}

bool Cell::is_upper_limit() const {
  return figure.value == 0 && !figure.symmetric && figure.low == 0 && figure.high > 0 && syst_up.empty();
}

std::pair<std::string, std::string> Cell::plain() const {
  const std::string power = exponent ? fmt::format("e{}", *exponent) : "";
  if (is_upper_limit()) return {"< " + up, power};
  if (!unit.empty()) return {text, fmt::format("{} {}", power, unit)};
  std::string errors = up.empty() ? "" : down.empty() ? " \u00B1 " + up : fmt::format(" +{} -{}", up, down);
  if (!syst_up.empty()) errors += fmt::format(" +{} -{}", syst_up, syst_down);
  if (errors.empty() || !exponent) return {text, errors + power};
  return {"(" + text, errors + ")" + power};
}

void restyle(Cell& cell, std::optional<int> digits, bool with_errors) {
  if (size_of(cell) == 0 || (!digits && (with_errors || !is_defined(cell.figure.error)))) return;
  Estimate figure = cell.figure;
  // An error of zero, unlike none, lets whole numbers be rounded too.
  if (!cell.is_upper_limit() && (!with_errors || !is_defined(figure.error))) figure = Estimate::normal(figure.value, 0);
  int last = cell.last_power;
  if (digits) {
    last = leading_power(figure.value != 0 ? figure.value : size_of(cell), *digits) - *digits + 1;
    const auto [up, down] = errors_of(figure);
    for (const double error : {std::max(up, down), std::max(figure.syst_up, figure.syst_down)}) {
      if (error > 0) last = std::min(last, leading_power(error, 1));
    }
  }
  const std::string_view unit = cell.unit;
  cell = figure_cell(figure, last);
  cell.unit = unit;
}

void unify_style(std::span<Cell> column) {
  const bool plain = std::ranges::all_of(column, [](const Cell& cell) { return reads_plainly(cell, 1e-4, 1e10); });
  for (Cell& cell : column) {
    if (size_of(cell) > 0) write_out(cell, !plain);
  }
}

}  // namespace cutflow::tables
