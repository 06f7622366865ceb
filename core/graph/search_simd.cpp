// Highway includes this file once for each instruction set, and picks one at run time.

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstring>
#include <limits>

#include "cutflow/core/graph/search_simd.hpp"

// Memory bounds these loops, so that further sets would only add to the time to compile.
#define HWY_DISABLED_TARGETS (~(HWY_AVX2 | HWY_NEON | HWY_EMU128 | HWY_SCALAR))
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "cutflow/core/graph/search_simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace cutflow::graph::simd::HWY_NAMESPACE {  // NOLINT(readability-identifier-naming): Highway names it.

#include "cutflow/core/graph/simd_tools.inl"

bool each_within(const double* values, std::size_t count, double least, double most) {
  const auto within = [&](const double* some) HWY_ATTR {
    return hn::And(hn::Ge(hn::LoadU(Tag(), some), all(least)), hn::Le(hn::LoadU(Tag(), some), all(most)));
  };
  std::size_t i = 0;
  for (; i + 4 * width <= count; i += 4 * width) {
    const Mask front = hn::And(within(values + i), within(values + i + width));
    const Mask back = hn::And(within(values + i + 2 * width), within(values + i + 3 * width));
    if (!hn::AllTrue(Tag(), hn::And(front, back))) return false;
  }
  while (i < count && values[i] >= least && values[i] <= most) ++i;
  return i == count;
}

bool each_one_less(const double* values, std::size_t count) {
  std::size_t i = 1;
  for (; i + width <= count; i += width) {
    const Vector steps = hn::Sub(hn::LoadU(Tag(), values + i - 1), hn::LoadU(Tag(), values + i));
    if (!hn::AllTrue(Tag(), hn::Eq(steps, all(1)))) return false;
  }
  while (i < count && values[i - 1] - values[i] == 1) ++i;
  return i >= count;
}

/// A bit for each of four rows, from the masks that test(lane) gives.
template <class Test>
HWY_INLINE unsigned four_bits(const Test& test) {
  unsigned all_bits = 0;
#pragma GCC unroll 4
  for (std::size_t lane = 0; lane < 4; lane += width) {
    std::array<std::uint8_t, 8> bits{};
    hn::StoreMaskBits(Tag(), test(lane), bits.data());
    all_bits |= unsigned{bits[0]} << lane;
  }
  return all_bits;
}

void mark_each_fall(const double* values, std::size_t count, std::uint8_t* marks) {
  std::size_t i = 1;
  for (; i + 4 <= count; i += 4) {
    const unsigned rises = four_bits([at = values + i](std::size_t lane) HWY_ATTR {
      return hn::Lt(hn::LoadU(Tag(), at + lane - 1), hn::LoadU(Tag(), at + lane));
    });
    static_assert(std::endian::native == std::endian::little);
    const std::uint32_t bytes = ~(rises * 0x00204081U) & 0x01010101U;  // Each bit in a byte of its own.
    std::memcpy(marks + i, &bytes, sizeof bytes);
  }
  for (; i < count; ++i) marks[i] = static_cast<std::uint8_t>(!(values[i - 1] < values[i]));
}

/// What to write for each pattern of eight rows.
struct Pattern {
  std::uint8_t places[8], before[8];
};
constexpr std::array<Pattern, 256> patterns = [] {
  std::array<Pattern, 256> all_patterns{};
  for (std::uint32_t bits = 0; bits < all_patterns.size(); ++bits) {
    for (std::uint8_t row = 0, chosen = 0; row < 8; chosen += bits >> row++ & 1U) {
      all_patterns[bits].places[chosen] = row;
      all_patterns[bits].before[row] = chosen;
    }
  }
  return all_patterns;
}();

HWY_INLINE void write_eight(const std::uint8_t* steps, std::uint32_t origin, std::uint32_t* out) {
  const hn::CappedTag<std::uint32_t, 8> d;
  const hn::Rebind<std::uint8_t, decltype(d)> bytes;
#pragma GCC unroll 2
  for (std::size_t lane = 0; lane < 8; lane += hn::MaxLanes(d))
    hn::StoreU(hn::Add(hn::PromoteTo(d, hn::LoadU(bytes, steps + lane)), hn::Set(d, origin)), d, out + lane);
}

template <class Test>
HWY_INLINE unsigned sixteen_bits(std::size_t row, const Test& test) {
  unsigned bits = 0;
#pragma GCC unroll 4
  for (unsigned first = 0; first < 16; first += 4)
    bits |= four_bits([&](std::size_t lane) HWY_ATTR { return test(row + first + lane); }) << first;
  return bits;
}

/// `some` tests a vector of rows from one on, and `one` a single row.
template <class Some, class One>
HWY_INLINE std::uint32_t select_rows(std::size_t count, std::uint32_t* places, std::uint32_t* before, const Some& some,
                                     const One& one) {
  std::uint32_t row = 0, chosen = 0;
  while (row + 16 <= count) {
    unsigned bits = sixteen_bits(row, some);
#pragma GCC unroll 2
    for (int half = 0; half < 2; ++half, row += 8, bits >>= 8U) {
      const Pattern& pattern = patterns[bits & 255U];
      write_eight(pattern.places, row, places + chosen);
      if (before != nullptr) write_eight(pattern.before, chosen, before + row);
      chosen += static_cast<std::uint32_t>(hwy::PopCount(bits & 255U));
    }
  }
  for (;; chosen += static_cast<std::uint32_t>(one(row++))) {
    if (before != nullptr) before[row] = chosen;
    if (row == count) return chosen;
    places[chosen] = row;
  }
}

std::uint32_t select_if_true(const double* conditions, std::size_t count, std::uint32_t* places,
                             std::uint32_t* before) {
  const auto some = [=](std::size_t row) HWY_ATTR { return is_true(hn::LoadU(Tag(), conditions + row)); };
  return select_rows(count, places, before, some, [=](std::size_t row) { return std::abs(conditions[row]) > 0; });
}

std::uint32_t select_if_at_most(const double* values, const double* limits, std::size_t count, std::uint32_t* places) {
  const auto some = [=](std::size_t row)
                        HWY_ATTR { return hn::Le(hn::LoadU(Tag(), values + row), hn::LoadU(Tag(), limits + row)); };
  return select_rows(count, places, nullptr, some, [=](std::size_t row) { return values[row] <= limits[row]; });
}

std::uint32_t select_by_sort(const EventBatch& batch, std::span<const std::uint32_t> events, std::uint32_t wanted,
                             std::uint32_t* places, std::uint32_t* offsets) {
  const std::uint8_t* sorts = batch.sorts.data();
  const EventRecord* records = batch.events.data();
  std::uint32_t chosen = 0;
#if HWY_TARGET != HWY_SCALAR
  const hn::Full128<std::uint8_t> d;
  std::array<std::uint8_t, 16> by_sort{};
  for (unsigned sort = 0; sort < by_sort.size(); ++sort) by_sort[sort] = (wanted >> sort & 1U) * UINT8_MAX;
  const auto table = hn::LoadU(d, by_sort.data());
  const std::size_t all_rows = batch.sorts.size();
#endif
  for (const std::uint32_t event : events) {
    *offsets++ = chosen;
    std::uint32_t row = records[event].first, left = records[event].count;
#if HWY_TARGET != HWY_SCALAR
    while (HWY_LIKELY(row + 16 <= all_rows)) {
      const std::uint32_t own = std::min(left, 16U);
      std::uint64_t bits = 0;
      hn::StoreMaskBits(d, hn::MaskFromVec(hn::TableLookupBytes(table, hn::LoadU(d, sorts + row))),
                        reinterpret_cast<std::uint8_t*>(&bits));
      bits &= (1U << own) - 1;
      write_eight(patterns[bits & 255U].places, row, places + chosen);
      if (HWY_UNLIKELY(bits > 255))
        write_eight(patterns[bits >> 8U].places, row + 8, places + chosen + hwy::PopCount(bits & 255U));
      chosen += static_cast<std::uint32_t>(hwy::PopCount(bits));
      row += own;
      left -= own;
      if (HWY_LIKELY(left == 0)) break;
    }
#endif
    for (; left > 0; --left, ++row) {
      places[chosen] = row;
      chosen += wanted >> sorts[row] & 1U;
    }
  }
  return *offsets = chosen;
}

}  // namespace cutflow::graph::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace cutflow::graph::simd {

HWY_EXPORT(each_within);
HWY_EXPORT(each_one_less);
HWY_EXPORT(mark_each_fall);
HWY_EXPORT(select_if_true);
HWY_EXPORT(select_if_at_most);
HWY_EXPORT(select_by_sort);

std::uint32_t select_true(std::span<const double> conditions, std::uint32_t* places, std::uint32_t* before) {
  return HWY_DYNAMIC_DISPATCH(select_if_true)(conditions.data(), conditions.size(), places, before);
}

std::uint32_t select_at_most(std::span<const double> values, const double* limits, std::uint32_t* places) {
  return HWY_DYNAMIC_DISPATCH(select_if_at_most)(values.data(), limits, values.size(), places);
}

std::uint32_t select_sorts(const EventBatch& batch, std::span<const std::uint32_t> events, std::uint32_t wanted,
                           std::uint32_t* places, std::uint32_t* offsets) {
  return HWY_DYNAMIC_DISPATCH(select_by_sort)(batch, events, wanted, places, offsets);
}

bool all_within(std::span<const double> values, double least, double most) {
  return HWY_DYNAMIC_DISPATCH(each_within)(values.data(), values.size(), least, most);
}

bool count_down(std::span<const double> values) {
  return HWY_DYNAMIC_DISPATCH(each_one_less)(values.data(), values.size());
}

void mark_falls(std::span<const double> values, std::uint8_t* marks) {
  HWY_DYNAMIC_DISPATCH(mark_each_fall)(values.data(), values.size(), marks);
}

}  // namespace cutflow::graph::simd
#endif
