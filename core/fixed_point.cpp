#include "cutflow/core/fixed_point.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <stdexcept>

namespace cutflow::fixed_point {
namespace {

constexpr int lowest_exponent = -1080;  ///< Of the bit that scale 0 starts with.

/// An integer that holds any sum of doubles, in limbs of 32 bits whose carries are put off. Only the limbs from
/// `first_` to `end_` are set, since a sum spans few of them.
class LongInteger {
 public:
  void add(double term) {
    const auto bits = std::bit_cast<std::uint64_t>(term);
    const std::uint64_t exponent = bits >> 52U & 0x7FFU;
    const std::uint64_t mantissa = (bits & ((1ULL << 52U) - 1)) | (exponent > 0 ? 1ULL << 52U : 0);
    const std::size_t position = std::max<std::uint64_t>(exponent, 1) + (-1075 - lowest_exponent);
    const std::size_t limb = position / 32;
    const std::uint64_t upper = mantissa >> (32 - position % 32);
    const std::int64_t sign = term < 0 ? -1 : 1;
    cover(limb, limb + 4);  // The last takes the carry and the sign.
    limbs_[limb] += sign * static_cast<std::uint32_t>(mantissa << position % 32);
    limbs_[limb + 1] += sign * static_cast<std::uint32_t>(upper);
    limbs_[limb + 2] += sign * static_cast<std::uint32_t>(upper >> 32U);
  }

  /// The result points into this object.
  Number trimmed() {
    std::int64_t carry = 0;
    for (std::size_t limb = first_; limb < end_; ++limb) {
      carry += limbs_[limb];
      write_count(static_cast<std::uint64_t>(carry), std::span(bytes_).subspan(4 * limb, 4));
      carry >>= 32;
    }
    std::size_t low = 4 * first_;
    std::size_t high = 4 * end_;
    while (low < high && bytes_[low] == 0) ++low;
    if (low == high) return {};
    while (high > low + 1 && bytes_[high - 1] == (bytes_[high - 2] < 0x80 ? 0 : 0xFF)) --high;
    if (high > highest_scale) throw std::overflow_error("a sum of weights is too large");
    return {static_cast<std::uint8_t>(low), std::span(bytes_).subspan(low, high - low)};
  }

 private:
  void cover(std::size_t first, std::size_t end) {
    if (first_ == end_) first_ = end_ = first;
    while (first_ > first) limbs_[--first_] = 0;
    while (end_ < end) limbs_[end_++] = 0;
  }

  static constexpr std::size_t most_limbs = 68;
  std::array<std::int64_t, most_limbs> limbs_;
  std::array<std::uint8_t, 4 * most_limbs> bytes_;
  std::size_t first_ = 0, end_ = 0;
};

/// std::ldexp, but quick unless the result may be subnormal.
double scaled(double value, int exponent) {
  if (exponent < -1022) return std::ldexp(value, exponent);
  return value * std::bit_cast<double>(static_cast<std::uint64_t>(exponent + 1023) << 52U);
}

}  // namespace

void append(const ExactSum& sum, std::vector<std::uint8_t>& list) {
  LongInteger integer;
  sum.for_each_term([&](double term) { integer.add(term); });
  const Number number = integer.trimmed();
  list.push_back(number.scale);
  list.push_back(static_cast<std::uint8_t>(number.bytes.size()));
  list.insert(list.end(), number.bytes.begin(), number.bytes.end());
}

void write_sum(const Number& number, std::span<std::uint8_t> bytes, std::uint8_t scale) {
  const std::size_t zeros = number.bytes.empty() ? 0 : number.scale - scale;
  const auto rest = std::ranges::copy(number.bytes, std::fill_n(bytes.begin(), zeros, 0)).out;
  std::fill(rest, bytes.end(), is_negative(number.bytes) ? 0xFF : 0);
}

ExactSum read_sum(std::span<const std::uint8_t> bytes, std::uint8_t scale) {
  constexpr std::size_t bytes_in_a_double = 6;
  ExactSum sum;
  for (std::size_t end = bytes.size(); end > 0;) {
    const std::size_t width = std::min(end, bytes_in_a_double);
    auto part = static_cast<std::int64_t>(read_count(bytes.subspan(end - width, width)));
    if (end == bytes.size() && is_negative(bytes)) part -= std::int64_t{1} << 8 * width;
    end -= width;
    sum.add(scaled(static_cast<double>(part), lowest_exponent + 8 * static_cast<int>(scale + end)));
  }
  return sum;
}

}  // namespace cutflow::fixed_point
