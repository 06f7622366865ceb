#include "cutflow/core/functions.hpp"

#include <numeric>

#include "cutflow/core/object.hpp"

namespace cutflow {
namespace {

using Numbers = std::span<const double>;

double truth(bool holds) { return holds ? 1 : 0; }
double sign_of(double x) { return truth(x > 0) - truth(x < 0); }
double second_or(Numbers x, double fallback) { return x.size() > 1 ? x[1] : fallback; }
double divide(double a, double b) { return b == 0 ? undefined : a / b; }
double logarithm(double x) { return x > 0 ? std::log(x) : undefined; }

template <class Transform>
double mean_of(Numbers x, Transform transform) {
  double sum = 0;
  for (const double value : x) sum += transform(value);
  return sum / static_cast<double>(x.size());
}

double mean(Numbers x) {
  return mean_of(x, [](double value) { return value; });
}
double sum_of_squares(Numbers x) { return std::inner_product(x.begin(), x.end(), x.begin(), 0.0); }
double mean_square(Numbers x) { return sum_of_squares(x) / static_cast<double>(x.size()); }

double variance(Numbers x) {
  return mean_of(x, [centre = mean(x)](double value) { return (value - centre) * (value - centre); });
}

double geometric_mean(Numbers x) {
  return std::exp(mean_of(x, [](double value) { return std::log(value); }));
}

double harmonic_mean(Numbers x) {
  return 1 / mean_of(x, [](double value) { return value < 0 ? undefined : 1 / std::abs(value); });
}

double guarded_ratio(Numbers x) {
  const double tolerance = x.size() > 2 ? x[2] : 0;
  if (!is_defined(x[0]) || !is_defined(x[1]) || !is_defined(tolerance)) return undefined;
  if (std::abs(x[1]) > std::abs(tolerance)) return x[0] / x[1];
  if (std::abs(x[0]) <= std::abs(x[1])) return 0;
  return x.size() > 3 ? std::copysign(x[3], x[0]) : undefined;
}

double whole_quotient(Numbers x) { return x[0] == 0 ? 0 : std::floor(divide(x[0], second_or(x, 1))); }

double floor_remainder(double a, double b) {
  const double rest = std::fmod(a, b);
  return rest != 0 && (rest < 0) != (b < 0) ? rest + b : rest;
}

double floor_quotient(double a, double b) { return std::round(divide(a - floor_remainder(a, b), b)); }

template <class Combine>
double on_bits(Numbers x) {
  if (!std::ranges::all_of(x, [](double value) { return std::abs(value) < 0x1p63 && value == std::trunc(value); }))
    return undefined;
  return static_cast<double>(Combine()(static_cast<std::int64_t>(x[0]), static_cast<std::int64_t>(x[1])));
}

double bit_of(Numbers x) {
  if (!(std::abs(x[0]) < 0x1p64 && x[0] == std::trunc(x[0]) && x[1] >= 0 && x[1] < 64 && x[1] == std::trunc(x[1]))) {
    return undefined;
  }
  const auto magnitude = static_cast<std::uint64_t>(std::abs(x[0]));
  return static_cast<double>((x[0] < 0 ? 0 - magnitude : magnitude) >> static_cast<int>(x[1]) & 1U);
}

double round_to_decimals(Numbers x) {
  const double scale = std::pow(10, std::trunc(second_or(x, 0)));
  return std::round(x[0] * scale) / scale;
}

double choose(Numbers x) {
  if (!is_defined(x[0])) return undefined;
  return x[0] != 0 ? x[1] : x.size() > 2 ? x[2] : undefined;
}

/// In three-valued logic, one known operand can settle the result.
double settle(Numbers x, bool decisive) {
  if (std::ranges::any_of(x, [&](double value) { return is_defined(value) && (value != 0) == decisive; })) {
    return truth(decisive);
  }
  return std::ranges::all_of(x, is_defined) ? truth(!decisive) : undefined;
}

}  // namespace

std::vector<Function> standard_functions() {
  constexpr std::size_t any = Function::any;
  return {
      {"+", "+", 2, 2, "Sum.", [](Numbers x) { return x[0] + x[1]; }},
      {"- DIF", "-", 1, 2, "Difference, or change of sign.",
       [](Numbers x) { return x.size() > 1 ? x[0] - x[1] : -x[0]; }},
      {"*", "*", 2, 2, "Product.", [](Numbers x) { return x[0] * x[1]; }},
      {"/", "/", 2, 2, "Quotient; undefined for a zero divisor.", [](Numbers x) { return divide(x[0], x[1]); }},
      {"", "//", 2, 2, "Quotient, rounded down.", [](Numbers x) { return floor_quotient(x[0], x[1]); }},
      {"", "%", 2, 2, "The remainder of that, with the sign of the divisor.",
       [](Numbers x) { return floor_remainder(x[0], x[1]); }},
      {"", "&", 2, 2, "The bits that two whole numbers both have; or of two conditions, `and`.",
       on_bits<std::bit_and<>>},
      {"", "|", 2, 2, "The bits that either has; or of two conditions, `or`.", on_bits<std::bit_or<>>},
      {"", "<<", 2, 2, "A whole number with its bits moved up.", [](Numbers x) { return x[0] * std::exp2(x[1]); }},
      {"", ">>", 2, 2, "The same, moved down.", [](Numbers x) { return std::floor(x[0] / std::exp2(x[1])); }},
      {"", "bit", 2, 2, "Whether the bit of a whole number is set, counted from 0 for the lowest.", bit_of},
      {"^", "^", 2, 2, "Power.", [](Numbers x) { return std::pow(x[0], x[1]); }},
      {"< LES", "<", 2, 2, "1 if less, else 0.", [](Numbers x) { return truth(x[0] < x[1]); }},
      {"<= LEQ", "<=", 2, 2, "1 if less or equal.", [](Numbers x) { return truth(x[0] <= x[1]); }},
      {"== EQL", "==", 2, 2, "1 if equal.", [](Numbers x) { return truth(x[0] == x[1]); }},
      {"!= NEQ", "!=", 2, 2, "1 if unequal.", [](Numbers x) { return truth(x[0] != x[1]); }},
      {">= GEQ", ">=", 2, 2, "1 if greater or equal.", [](Numbers x) { return truth(x[0] >= x[1]); }},
      {"> GRT", ">", 2, 2, "1 if greater.", [](Numbers x) { return truth(x[0] > x[1]); }},
      {"<=> CMP", "compare", 2, 2, "-1, 0 or +1 as the first is less, equal or greater.",
       [](Numbers x) { return truth(x[0] > x[1]) - truth(x[0] < x[1]); }},
      {"", "and", 2, 2, "1 if both hold; 0 if either fails, even with the other undefined.",
       [](Numbers x) { return settle(x, false); }, true},
      {"", "or", 2, 2, "1 if either holds, even with the other undefined.", [](Numbers x) { return settle(x, true); },
       true},
      {"NOT", "not", 1, 1, "1 for zero, else 0.", [](Numbers x) { return truth(x[0] == 0); }},
      {"&& AND", "strict_and", 2, 2, "The first if it is zero, else the second.",
       [](Numbers x) { return x[0] != 0 ? x[1] : 0; }},
      {"|| ORR", "strict_or", 2, 2, "The first unless it is zero, else the second.",
       [](Numbers x) { return x[0] != 0 ? x[0] : x[1]; }},
      {"XOR", "xor", 2, 2, "1 if just one is zero.", [](Numbers x) { return truth((x[0] != 0) != (x[1] != 0)); }},
      {"IFE", "if", 2, 3, "The second if the first is not zero, else the third.", choose, true},
      {"PI PIE", "pi", 0, 0, "3.14159...", [](Numbers) { return std::numbers::pi; }},
      {"TRU TRUE", "true", 0, 1, "1; or whether the argument is not zero.",
       [](Numbers x) { return truth(x.empty() || x[0] != 0); }},
      {"FLS FALSE", "false", 0, 1, "0; or whether the argument is zero.",
       [](Numbers x) { return truth(!x.empty() && x[0] == 0); }},
      {"INF", "inf", 0, 1, "Infinity; or whether the argument is infinite.",
       [](Numbers x) { return x.empty() ? std::numeric_limits<double>::infinity() : truth(std::isinf(x[0])); }},
      {"NAN", "nan", 0, 1, "The undefined value; or 0 for a defined argument.",
       [](Numbers x) { return x.empty() ? undefined : 0; }},
      {"UDF UNDEF", "undefined", 0, 1, "The undefined value; or whether the argument is undefined.",
       [](Numbers x) { return x.empty() ? undefined : truth(!is_defined(x[0])); }, true},
      {"DEF", "defined", 1, 1, "Whether the argument is defined.", [](Numbers x) { return truth(is_defined(x[0])); },
       true},
      {"SIN", "sin", 1, 1, "Sine.", [](Numbers x) { return std::sin(x[0]); }},
      {"COS", "cos", 1, 1, "Cosine.", [](Numbers x) { return std::cos(x[0]); }},
      {"TAN", "tan", 1, 1, "Tangent.", [](Numbers x) { return std::tan(x[0]); }},
      {"ASN", "asin", 1, 1, "Inverse sine.", [](Numbers x) { return std::asin(x[0]); }},
      {"ACS", "acos", 1, 1, "Inverse cosine.", [](Numbers x) { return std::acos(x[0]); }},
      {"ATN", "atan", 1, 2, "Inverse tangent of y, or the angle of the point (x, y) given as y, x.",
       [](Numbers x) { return std::atan2(x[0], second_or(x, 1)); }},
      {"SNH", "sinh", 1, 1, "Hyperbolic sine.", [](Numbers x) { return std::sinh(x[0]); }},
      {"CSH", "cosh", 1, 1, "Hyperbolic cosine.", [](Numbers x) { return std::cosh(x[0]); }},
      {"TNH", "tanh", 1, 1, "Hyperbolic tangent.", [](Numbers x) { return std::tanh(x[0]); }},
      {"ASH", "asinh", 1, 1, "Inverse hyperbolic sine.", [](Numbers x) { return std::asinh(x[0]); }},
      {"ACH", "acosh", 1, 1, "Inverse hyperbolic cosine.", [](Numbers x) { return std::acosh(x[0]); }},
      {"ATH", "atanh", 1, 1, "Inverse hyperbolic tangent.",
       [](Numbers x) { return std::abs(x[0]) < 1 ? std::atanh(x[0]) : undefined; }},
      {"SRT SQR", "sqrt", 1, 1, "Square root.", [](Numbers x) { return std::sqrt(x[0]); }},
      {"EXP", "exp", 1, 2, "e, or the second argument, to the power of the first.",
       [](Numbers x) { return x.size() > 1 ? std::pow(x[1], x[0]) : std::exp(x[0]); }},
      {"LOG", "log", 1, 2, "Logarithm, natural or to the base of the second argument.",
       [](Numbers x) { return divide(logarithm(x[0]), x.size() > 1 ? logarithm(x[1]) : 1); }},
      {"SGN", "sign", 1, 1, "-1, 0 or +1.", [](Numbers x) { return sign_of(x[0]); }},
      {"ABS", "abs", 1, 1, "Magnitude.", [](Numbers x) { return std::abs(x[0]); }},
      {"INT", "trunc", 1, 1, "Rounded towards zero.", [](Numbers x) { return std::trunc(x[0]); }},
      {"CLG", "ceil", 1, 1, "Rounded up.", [](Numbers x) { return std::ceil(x[0]); }},
      {"FLR", "floor", 1, 1, "Rounded down.", [](Numbers x) { return std::floor(x[0]); }},
      {"RND", "round", 1, 2, "Rounded to so many decimals (default 0), halves away from zero.", round_to_decimals},
      {"QNT", "quotient", 1, 2, "The quotient by the second argument (default 1), rounded down.", whole_quotient},
      {"MOD", "mod", 1, 2, "The remainder of that division.",
       [](Numbers x) { return x[0] - whole_quotient(x) * second_or(x, 1); }},
      {"RAT", "ratio", 2, 4,
       "ratio(a, b, tolerance, limit) is a / b, with a guard for a small b. Where |b| <= tolerance, it is 0 if |a| <= "
       "|b|, and otherwise the limit with the sign of a.",
       guarded_ratio, true},
      {"SUM", "sum", 1, any, "Sum.", [](Numbers x) { return std::accumulate(x.begin(), x.end(), 0.0); }},
      {"PRD", "product", 1, any, "Product.",
       [](Numbers x) { return std::accumulate(x.begin(), x.end(), 1.0, std::multiplies()); }},
      {"AVG", "mean", 1, any, "Arithmetic mean.", mean},
      {"GEO", "geometric_mean", 1, any, "Geometric mean; undefined if any is negative.", geometric_mean},
      {"HRM", "harmonic_mean", 1, any, "Harmonic mean; undefined if any is negative.", harmonic_mean},
      {"VAR", "variance", 1, any, "Mean squared distance from the mean.", variance},
      {"NRM", "norm", 1, any, "Root of the sum of squares.", [](Numbers x) { return std::sqrt(sum_of_squares(x)); }},
      {"RMS", "rms", 1, any, "Root of the mean square.", [](Numbers x) { return std::sqrt(mean_square(x)); }},
      {"EOM", "error_of_mean", 1, any, "The error of a mean of values with these errors: norm / count.",
       [](Numbers x) { return std::sqrt(sum_of_squares(x)) / static_cast<double>(x.size()); }},
      {"MIN", "min", 1, any, "The least.", [](Numbers x) { return std::ranges::min(x); }},
      {"MAX", "max", 1, any, "The greatest.", [](Numbers x) { return std::ranges::max(x); }},
  };
}

}  // namespace cutflow
