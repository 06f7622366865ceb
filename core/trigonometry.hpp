#pragma once

#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <numbers>

/// The sine, cosine and hyperbolic sine of momenta, to a few units in the last place. They are plain arithmetic without
/// branches, so a loop over them turns into vector instructions, and every processor gives the same bits.
namespace cutflow::trigonometry {

/// Whether the series serve for an angle or a pseudorapidity. Beyond that, the system's functions do.
inline bool is_in_reach(double x) { return std::abs(x) < 64; }

/// first + x^2 / (Power + 2)! + x^4 / (Power + 4)! and so on, for Terms terms after the first, with `square` for x^2.
template <int Power, int Terms>
[[gnu::always_inline]] inline double factorial_series(double first, double square) {
  constexpr auto inverse_factorials = [] {
    std::array<double, Power + 2 * Terms + 1> inverses{};
    double factorial = 1;
    for (std::size_t n = 1; n < inverses.size(); ++n) inverses[n] = 1 / (factorial *= static_cast<double>(n));
    return inverses;
  }();
  double sum = inverse_factorials.back();
#pragma GCC unroll 16
  for (int term = Terms - 1; term > 0; --term) sum = inverse_factorials[Power + 2 * term] + square * sum;
  return first + square * sum;
}

/// Adding this rounds a number to a whole one, which the last bits of the sum then hold.
inline constexpr double rounding_offset = 0x1.8p52;

struct SineAndCosine {
  double sine, cosine;
};

/// The angle must be in reach.
[[gnu::always_inline]] inline SineAndCosine series_sin_cos(double angle) {
  // A quarter turn in three parts, of which the first two are so short that their multiples are exact.
  constexpr double coarse = 0x1.921fb544p0, middle = 0x1.0b4611a6p-34, fine = 0x1.3198a2e037073p-69;
  const double offset_quarters = angle * (2 * std::numbers::inv_pi) + rounding_offset;
  const double quarters = offset_quarters - rounding_offset;
  const double rest = ((angle - quarters * coarse) - quarters * middle) - quarters * fine, square = -rest * rest;
  // The sine of 0 keeps its sign, which decides on which side of the cut of atan2 a momentum lies.
  const auto sine = std::bit_cast<std::uint64_t>(std::copysign(rest + rest * factorial_series<1, 8>(0, square), rest));
  const auto cosine = std::bit_cast<std::uint64_t>(factorial_series<0, 8>(1, square));
  // An odd quarter exchanges the two, and every second one changes a sign.
  const auto quarter = std::bit_cast<std::uint64_t>(offset_quarters);
  const std::uint64_t exchange = (sine ^ cosine) & -(quarter & 1U);
  return {std::bit_cast<double>(sine ^ exchange ^ (quarter >> 1U << 63U)),
          std::bit_cast<double>(cosine ^ exchange ^ ((quarter + 1) >> 1U << 63U))};
}

/// The argument must be in reach. It is split into a multiple of ln 2 and a rest, and the addition theorem joins them.
[[gnu::always_inline]] inline double series_sinh(double x) {
  constexpr double coarse = 0x1.62e42feep-1, fine = 0x1.a39ef35793c76p-33;  // Together ln 2.
  const double size = std::abs(x), offset_doublings = size * std::numbers::log2e + rounding_offset;
  const double doublings = offset_doublings - rounding_offset;
  const double rest = (size - doublings * coarse) - doublings * fine, square = rest * rest;
  constexpr auto half = std::bit_cast<std::uint64_t>(0.5);
  const std::uint64_t exponent = std::bit_cast<std::uint64_t>(offset_doublings) << 52U;
  const auto rising = std::bit_cast<double>(half + exponent), falling = std::bit_cast<double>(half - exponent);
  const double whole_sinh = rising - falling, whole_cosh = rising + falling;
  const double small_terms =
      whole_sinh * factorial_series<0, 7>(0, square) + whole_cosh * (rest * factorial_series<1, 6>(0, square));
  return std::copysign((whole_sinh + whole_cosh * rest) + small_terms, x);
}

inline SineAndCosine sin_cos(double angle) {
  return is_in_reach(angle) ? series_sin_cos(angle) : SineAndCosine{std::sin(angle), std::cos(angle)};
}
inline double sinh(double x) { return is_in_reach(x) ? series_sinh(x) : std::sinh(x); }

}  // namespace cutflow::trigonometry
