#include "cutflow/cards/compiler/bounds.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "cutflow/core/registry.hpp"

namespace cutflow::cards {
namespace {

constexpr unsigned listed_values = 32;

Bounds tightened(Bounds bounds) {
  if (!bounds.whole) return bounds;
  bounds.low = std::ceil(bounds.low), bounds.high = std::floor(bounds.high);
  while (!bounds.empty() && !bounds.admits(bounds.low)) ++bounds.low;
  while (!bounds.empty() && !bounds.admits(bounds.high)) --bounds.high;
  return bounds;
}

/// Rounding keeps the order of results, so those of the ends are the ends of the results.
Bounds spanning(std::initializer_list<double> ends) {
  if (!std::ranges::all_of(ends, is_defined)) return {};
  return {std::min(ends), std::max(ends)};
}

/// An infinite end stands for any large number, of which zero times is zero.
double end_product(double a, double b) { return a == 0 || b == 0 ? 0 : a * b; }

Bounds ends_of(std::string_view function, const Bounds& a, const Bounds& b, bool unary) {
  if (function == "+" || function == "sum") return unary ? a : spanning({a.low + b.low, a.high + b.high});
  if (function == "-") return unary ? Bounds{-a.high, -a.low} : spanning({a.low - b.high, a.high - b.low});
  if (function == "*")
    return spanning({end_product(a.low, b.low), end_product(a.low, b.high), end_product(a.high, b.low),
                     end_product(a.high, b.high)});
  if (function == "/" && (b.low > 0 || b.high < 0) && std::isfinite(b.low + b.high)) {
    return spanning({a.low / b.low, a.low / b.high, a.high / b.low, a.high / b.high});
  }
  if (function == "/") return a.low >= 0 && b.low >= 0 ? Bounds{0} : Bounds();
  if (function == "abs") return {std::max({a.low, -a.high, 0.0}), std::max(-a.low, a.high)};
  if (function == "sqrt") return {std::sqrt(std::max(a.low, 0.0)), std::sqrt(std::max(a.high, 0.0))};
  if (function == "min") return {std::min(a.low, b.low), std::min(a.high, b.high)};
  if (function == "max") return {std::max(a.low, b.low), std::max(a.high, b.high)};
  if (function == "%" && b.low > 0) return {0, b.high};
  if (function == "^" && b.low == 2 && b.high == 2) return {0};
  if (spells("sin cos tanh sign", function)) return {-1, 1};
  return spells("norm rms variance cosh", function) || (function == "exp" && unary) ? Bounds{0} : Bounds();
}

}  // namespace

Bounds Bounds::of(const Display& display) {
  return {is_defined(display.least) ? display.least : -HUGE_VAL, is_defined(display.most) ? display.most : HUGE_VAL,
          display.precision == Precision::integer};
}

bool Bounds::admits(double value) const {
  const bool listed = whole && value >= 0 && value < listed_values;
  return value >= low && value <= high && !(whole && value != std::trunc(value)) &&
         !(listed && (excluded & bit(static_cast<int>(value))) != 0);
}

unsigned Bounds::flavours() const {
  unsigned found = 0;
  for (int flavour = 0; flavour <= static_cast<int>(ObjectType::tau); ++flavour)
    found |= admits(flavour) ? bit(flavour) : 0;
  return found;
}

Bounds in_both(Bounds a, const Bounds& b) {
  return tightened({std::max(a.low, b.low), std::min(a.high, b.high), a.whole || b.whole, a.certain || b.certain,
                    a.excluded | b.excluded});
}

Bounds in_either(const Bounds& a, const Bounds& b) {
  if (a.empty() || b.empty()) return a.empty() ? b : a;
  Bounds either{std::min(a.low, b.low), std::max(a.high, b.high), a.whole && b.whole, a.certain && b.certain};
  for (unsigned value = 0; either.whole && value < listed_values; ++value)
    either.excluded |= a.admits(value) || b.admits(value) ? 0 : bit(value);
  return either;
}

Bounds where(const Bounds& a, std::string_view comparison, const Bounds& b) {
  if (comparison == "==") return in_both(a, {b.low, b.high, b.whole, true, b.excluded});
  Bounds met{.certain = true};
  if (comparison == "!=" && b.low == b.high) {
    if (b.low == a.low) met.low = std::nextafter(a.low, HUGE_VAL);
    if (b.low == a.high) met.high = std::nextafter(a.high, -HUGE_VAL);
    if (a.whole && b.whole && b.low >= 0 && b.low < listed_values) met.excluded = bit(static_cast<int>(b.low));
  }
  if (comparison.front() == '<') met.high = comparison == "<" ? std::nextafter(b.high, -HUGE_VAL) : b.high;
  if (comparison.front() == '>') met.low = comparison == ">" ? std::nextafter(b.low, HUGE_VAL) : b.low;
  return in_both(a, met);
}

std::string_view opposite(std::string_view comparison) {
  constexpr std::array<std::string_view, 6> all{"<", "<=", "==", "!=", ">", ">="};
  return all[all.size() - 1 - static_cast<std::size_t>(std::ranges::find(all, comparison) - all.begin())];
}

std::string_view mirrored(std::string_view comparison) {
  return comparison == "<"    ? ">"
         : comparison == "<=" ? ">="
         : comparison == ">"  ? "<"
         : comparison == ">=" ? "<="
                              : comparison;
}

Bounds bounds_of(std::string_view function, std::span<const Bounds> arguments) {
  if (arguments.empty() || std::ranges::any_of(arguments, &Bounds::empty)) return {};
  Bounds result =
      ends_of(function, arguments[0], arguments[std::min<std::size_t>(1, arguments.size() - 1)], arguments.size() == 1);
  for (std::size_t i = 2; i < arguments.size(); ++i) result = ends_of(function, result, arguments[i], false);
  const bool plain = spells("+ - * abs min max sum", function);
  result.whole = function == "sign" || ((plain || function == "%") && std::ranges::all_of(arguments, &Bounds::whole));
  result.certain = (plain || spells("sin cos tanh sign", function)) && std::ranges::all_of(arguments, &Bounds::certain);
  return result;
}

std::string in_words(const Bounds& bounds) {
  if (bounds.low == bounds.high) return fmt::format("always {:.6g}", bounds.low);
  if (std::isinf(bounds.high)) return fmt::format("at least {:.6g}", bounds.low);
  if (std::isinf(bounds.low)) return fmt::format("at most {:.6g}", bounds.high);
  return fmt::format("{}from {:.6g} to {:.6g}", bounds.whole ? "a whole number " : "", bounds.low, bounds.high);
}

}  // namespace cutflow::cards
