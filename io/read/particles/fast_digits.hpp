#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <cstring>

#ifdef __x86_64__
#include <emmintrin.h>
#endif

/// Short cuts for whole numbers and for those such as 4.8034058254320300e+01, which make up most of a HepMC file.
namespace cutflow::particles::fast_digits {

/// Of such a number, without its sign.
inline constexpr std::ptrdiff_t full_length = 22;

inline constexpr bool is_available = std::endian::native == std::endian::little;

__extension__ using Wide = unsigned __int128;

/// A power of a tenth as mantissa x 2^exponent. The mantissa has its top bit set, and is rounded down.
struct Scale {
  std::uint64_t mantissa = 0;
  int exponent = 0;
};
inline constexpr std::array<Scale, 28> scales = [] {
  std::array<Scale, 28> all{};
  std::uint64_t fives = 1;
  for (int decimals = 0; Scale & scale : all) {
    const int shift = 63 + static_cast<int>(std::bit_width(fives - 1));
    scale = {static_cast<std::uint64_t>((Wide{1} << shift) / fives), -shift - decimals++};
    fives *= 5;
  }
  return all;
}();

/// The double nearest to whole x scale, by the idea of Eisel and Lemire, for 0 and for numbers of 17 digits. False if
/// that is too near halfway to tell.
[[gnu::always_inline]] inline bool scale_to_double(std::uint64_t whole, Scale scale, double& value) {
  constexpr int bias = 1023, mantissa_bits = 52;
  // A double's exponent tells the leading zeros sooner than the instruction that every x86-64 has for them.
  const auto leading = static_cast<double>(static_cast<std::int64_t>(whole >> 8U | 1U));
  const int zeros = 63 - 8 + bias - static_cast<int>(std::bit_cast<std::uint64_t>(leading) >> mantissa_bits);
  auto product = static_cast<std::uint64_t>(Wide{whole << zeros} * scale.mantissa >> 64U);
  const std::uint64_t top_bit = product >> 63U;
  product += product & (top_bit - 1);
  // Now the top bit is set, and the exact product lies less than 4 above.
  constexpr std::uint64_t spare = 11, half = 1U << (spare - 1);
  if (((half - product) & (2 * half - 1)) < 4) return false;
  // The mantissa's leading bit adds one to the exponent, as does a carry out of it.
  const std::uint64_t exponent = 64 + scale.exponent - zeros + spare + top_bit + mantissa_bits + bias - 2;
  const std::uint64_t mantissa = ((product >> (spare - 1)) + 1) / 2;
  // Masses of 0 come at random, so a mask is quicker than a branch.
  const std::uint64_t unless_zero = -static_cast<std::uint64_t>(whole != 0);
  value = std::bit_cast<double>(((exponent << mantissa_bits) + mantissa) & unless_zero);
  return true;
}

/// Eight characters, each less '0'.
inline std::uint64_t digits_at(const char* text) {
  std::uint64_t bytes = 0;
  std::memcpy(&bytes, text, sizeof bytes);
  return bytes ^ 0x3030'3030'3030'3030U;
}

/// The top bit of the first byte that is no digit, and perhaps those of later ones.
inline std::uint64_t others_among(std::uint64_t bytes) {
  return (bytes | (bytes + 0x7676'7676'7676'7676U)) & 0x8080'8080'8080'8080U;
}

/// Joins neighbours into numbers of two digits, then of four and of eight. The first digit is in the lowest byte.
inline std::uint64_t joined(std::uint64_t digits) {
  digits = (10 * digits + (digits >> 8U)) & 0x00ff'00ff'00ff'00ffU;
  digits = (100 * digits + (digits >> 16U)) & 0x0000'ffff'0000'ffffU;
  return (10'000 * digits + (digits >> 32U)) & 0xffff'ffffU;
}

/// Reads the digits that eight characters start with, and returns how many those are.
[[gnu::always_inline]] inline int read_first(const char* text, long long& value) {
  const std::uint64_t bytes = digits_at(text);
  const int count = std::countr_zero(others_among(bytes)) / 8;
  value = count == 0 ? 0 : static_cast<long long>(joined(bytes << (64 - 8 * count)));
  return count;
}

inline constexpr std::uint64_t eight_places = 100'000'000;

/// False if one of the sixteen characters is no digit.
[[gnu::always_inline]] inline bool read_sixteen(const char* text, std::uint64_t& value) {
#ifdef __x86_64__
  // NOLINTBEGIN(portability-simd-intrinsics): every x86-64 has these, and the plain code below serves the others.
  __m128i digits;
  std::memcpy(&digits, text, sizeof digits);
  digits = _mm_xor_si128(digits, _mm_set1_epi8('0'));
  const __m128i pairs = _mm_srli_epi16(_mm_mullo_epi16(digits, _mm_set1_epi16(10 * 256 + 1)), 8);
  const __m128i fours = _mm_madd_epi16(pairs, _mm_set1_epi32(0x1'0000 + 100));
  const __m128i eights = _mm_madd_epi16(_mm_packs_epi32(fours, fours), _mm_set1_epi32(0x1'0000 + 10'000));
  const auto both = static_cast<std::uint64_t>(_mm_cvtsi128_si64(eights));
  value = (both & 0xffff'ffffU) * eight_places + (both >> 32U);
  return _mm_movemask_epi8(_mm_adds_epu8(digits, _mm_set1_epi8(0x76))) == 0;
  // NOLINTEND(portability-simd-intrinsics)
#else
  const std::uint64_t high = digits_at(text), low = digits_at(text + 8);
  value = joined(high) * eight_places + joined(low);
  return (others_among(high) | others_among(low)) == 0;
#endif
}

/// Reads `full_length` characters. False if they have another form, or if the nearest double is in doubt.
[[gnu::always_inline]] inline bool read_full(const char* text, double& value) {
  const auto digit = [text](int place) { return static_cast<unsigned>(text[place] - '0'); };
  std::uint64_t fraction = 0;
  const int sign = ',' - text[19];  // The comma lies between '+' and '-'.
  if (text[1] != '.' || text[18] != 'e' || sign * sign != 1 || digit(0) > 9 || digit(20) > 9 || digit(21) > 9 ||
      !read_sixteen(text + 2, fraction))
    return false;
  const auto decimals = static_cast<std::size_t>(16 - sign * static_cast<int>(10 * digit(20) + digit(21)));
  if (decimals >= scales.size()) return false;
  constexpr std::uint64_t least = eight_places * eight_places;
  const std::uint64_t whole = digit(0) * least + fraction;
  return whole - 1 >= least - 1 && scale_to_double(whole, scales[decimals], value);
}

}  // namespace cutflow::particles::fast_digits
