#include "cutflow/io/write/tables/cell.hpp"

#include <fmt/format.h>

namespace cutflow::tables {
namespace {

/// The power of ten of the first digit, once rounded to so many digits.
int leading_power(double value, int digits) {
  const std::string scientific = fmt::format("{:.{}e}", value, digits - 1);
  return std::stoi(scientific.substr(scientific.find('e') + 1));
}

int exponent_for(double size) { return size > 1e-300 && (size < 1e-4 || size >= 1e6) ? leading_power(size, 3) : 0; }

std::string digits_of(double value, int exponent, int last_power) {
  constexpr int most_decimals = 12;
  if (value == 0) return "0";
  return fmt::format("{:.{}f}", value / std::pow(10, exponent), std::clamp(exponent - last_power, 0, most_decimals));
}

}  // namespace

Cell Cell::number(double value, int digits) {
  if (!std::isfinite(value)) return words("n/a");
  const int exponent = exponent_for(std::abs(value));
  return {digits_of(value, exponent, leading_power(value, digits) - digits + 1), "", "", exponent, true};
}

Cell Cell::estimate(const Estimate& estimate) {
  const double up = estimate.symmetric ? estimate.error : estimate.high - estimate.value;
  const double down = estimate.symmetric ? estimate.error : estimate.value - estimate.low;
  const double larger = std::max(up, down);
  if (!std::isfinite(estimate.value + up + down) || larger <= 0) return number(estimate.value, 4);
  const int exponent = exponent_for(std::max(std::abs(estimate.value), larger));
  const int last = leading_power(larger, 2) - 1;
  const auto digits = [&](double value) {
    const double unit = std::pow(10, last);
    return digits_of(last > 0 ? std::round(value / unit) * unit : value, exponent, last);
  };
  return {digits(estimate.value), digits(up), estimate.symmetric ? "" : digits(down), exponent, true};
}

std::pair<std::string, std::string> Cell::plain() const {
  const std::string power = exponent == 0 ? "" : fmt::format("e{}", exponent);
  if (up.empty()) return {text, power};
  const std::string errors = down.empty() ? " \u00B1 " + up : fmt::format(" +{} -{}", up, down);
  if (exponent == 0) return {text, errors};
  return {"(" + text, errors + ")" + power};
}

}  // namespace cutflow::tables
