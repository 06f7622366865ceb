#pragma once

#include <bit>
#include <cstdint>
#include <span>

#include "cutflow/core/exact_sum.hpp"

/// Counts and exact sums as integers of any number of bytes, the lowest byte first. A sum is in two's complement, and
/// is multiplied by 256^(scale - 135), so that scale 0 reaches below the smallest double.
namespace cutflow::fixed_point {

/// No sum reaches this scale, which is 2^840, or about 7e252.
inline constexpr int highest_scale = 240;

inline std::uint8_t width_of(std::uint64_t count) { return static_cast<std::uint8_t>((std::bit_width(count) + 7) / 8); }

inline std::uint64_t read_count(std::span<const std::uint8_t> bytes) {
  std::uint64_t count = 0;
  for (std::size_t i = bytes.size(); i-- > 0;) count = count << 8U | bytes[i];
  return count;
}

inline void write_count(std::uint64_t count, std::span<std::uint8_t> bytes) {
  for (std::uint8_t& byte : bytes) {
    byte = static_cast<std::uint8_t>(count);
    count >>= 8U;
  }
}

inline bool is_negative(std::span<const std::uint8_t> bytes) { return !bytes.empty() && bytes.back() >= 0x80; }

/// A sum in as few bytes as it needs. Zero has none.
struct Number {
  std::uint8_t scale = 0;
  std::span<const std::uint8_t> bytes;
};

/// Appends the sum to a list of Numbers.
void append(const ExactSum& sum, std::vector<std::uint8_t>& list);

/// Reads the next Number of such a list, and moves past it.
inline Number take(const std::uint8_t*& list) {
  const Number number{list[0], {list + 2, list[1]}};
  list += 2 + number.bytes.size();
  return number;
}

/// The bytes must cover those of the number.
void write_sum(const Number& number, std::span<std::uint8_t> bytes, std::uint8_t scale);
ExactSum read_sum(std::span<const std::uint8_t> bytes, std::uint8_t scale);

}  // namespace cutflow::fixed_point
