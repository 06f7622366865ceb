// Highway includes this file once for each instruction set, and picks one at run time.

#include <algorithm>

#include "cutflow/io/read/lhco/layout.hpp"

// AVX-512 is slower here, as a row leaves its vectors mostly empty. Other sets have vectors of no fixed size.
#define HWY_DISABLED_TARGETS (~(HWY_AVX2 | HWY_SSE4 | HWY_NEON | HWY_EMU128 | HWY_SCALAR))
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "cutflow/io/read/lhco/scanner_simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace cutflow::lhco::HWY_NAMESPACE {  // NOLINT(readability-identifier-naming): Highway names it.
namespace hn = hwy::HWY_NAMESPACE;

#if HWY_TARGET == HWY_SCALAR || HWY_TARGET == HWY_EMU128

std::size_t scan_some(std::string_view text, ScannedLine* lines, std::size_t /*most*/) {
  *lines = {.text = text.substr(0, text.find('\n'))};
  return 1;
}

std::size_t line_feeds_in(const char* text, std::size_t size) {
  return static_cast<std::size_t>(std::count(text, text + size, '\n'));
}

#else

using Bytes = hn::CappedTag<std::uint8_t, 32>;
using Doubles = hn::Repartition<double, Bytes>;
constexpr std::size_t lanes = hn::MaxLanes(Bytes());

HWY_INLINE hn::Vec<Bytes> load(const char* text) {
  return hn::LoadU(Bytes(), reinterpret_cast<const std::uint8_t*>(text));
}

/// A bit for each place of the character in the next 64 bytes.
HWY_INLINE std::uint64_t places_of(char wanted, const char* text) {
  std::uint64_t all = 0;
#pragma GCC unroll 4
  for (std::size_t i = 0; i < 64; i += lanes) {
    std::uint64_t some = 0;
    hn::StoreMaskBits(Bytes(), hn::Eq(load(text + i), hn::Set(Bytes(), wanted)),
                      reinterpret_cast<std::uint8_t*>(&some));
    all |= some << i;
  }
  return all;
}

/// Checks every byte of the line.
HWY_INLINE bool fits(const Layout& layout, const char* line) {
  if (line[layout.length] != '\n') return false;
  const Bytes d;
  // For each character from '*' to '9', the least that may follow it before the units: a digit, or nothing will do.
  constexpr std::uint8_t never = UINT8_MAX;
  alignas(16) static constexpr std::array<std::uint8_t, 16> least_after{never, '0', never, '0', never, never, '0', '0',
                                                                        '0',   '0', '0',   '0', '0',   '0',   '0', '0'};
  auto faults = hn::Zero(d);
#pragma GCC unroll 6
  for (std::size_t i = 0; i < Layout::most_bytes; i += lanes) {
    const auto text = load(line + i);
    const auto excess = hn::SaturatedSub(hn::Sub(text, hn::Load(d, &layout.lowest[i])), hn::Load(d, &layout.range[i]));
    const auto least =
        hn::TableLookupBytes(hn::LoadDup128(d, least_after.data()), hn::SaturatedSub(text, hn::Set(d, '*')));
    const auto demanded =
        hn::IfThenZeroElse(hn::Eq(text, hn::Set(d, ' ')), hn::And(least, hn::Load(d, &layout.leading[i])));
    faults = hn::Or(faults, hn::Or(excess, hn::SaturatedSub(demanded, load(line + i + 1))));
  }
  return hn::AllTrue(d, hn::Eq(faults, hn::Zero(d)));
}

template <class D>
HWY_INLINE hn::Vec<D> load_pairs(D d, const char* line, const std::uint8_t* starts) {
  if constexpr (hn::MaxLanes(D()) == Layout::pair_bytes) {
    return hn::LoadU(d, reinterpret_cast<const std::uint8_t*>(line) + *starts);
  } else {
    return hn::Combine(d, load_pairs(hn::Half<D>(), line, starts + 1), load_pairs(hn::Half<D>(), line, starts));
  }
}

/// Each eight bytes are a whole number in ASCII, after spaces or zero bytes. Its last byte is a digit.
HWY_INLINE hn::Vec<Doubles> whole_numbers(hn::Vec<Bytes> text) {
  const Bytes d8;
  const Doubles d;
  const hn::Repartition<std::int16_t, Bytes> d16;
  const hn::Repartition<std::uint16_t, Bytes> du16;
  const hn::Repartition<std::int32_t, Bytes> d32;
  const hn::Repartition<std::uint32_t, Bytes> du32;
  const hn::Repartition<std::uint64_t, Bytes> d64;
  // Spaces and signs come before '0', and so turn into leading zeros. Then neighbours are joined, three times over.
  const auto ones = hn::BitCast(du16, hn::SaturatedSub(text, hn::Set(d8, '0')));
  const auto twos = hn::BitCast(d16, hn::ShiftRight<8>(hn::Mul(ones, hn::Set(du16, 10 << 8 | 1))));
  auto odd = hn::Zero(d32);
  const auto even =
      hn::ReorderWidenMulAccumulate(d32, twos, hn::BitCast(d16, hn::Set(d32, 1 << 16 | 100)), hn::Zero(d32), odd);
  const auto fours = hn::BitCast(du32, hn::RearrangeToOddPlusEven(even, odd));
  const auto all = hn::Add(hn::MulEven(fours, hn::Set(du32, 10000)), hn::ShiftRight<32>(hn::BitCast(d64, fours)));
  const auto offset = hn::Set(d, 0x1p52);  // Its last bits are units, which spares a conversion.
  const auto size = hn::Sub(hn::Or(hn::BitCast(d, all), offset), offset);
  // Negating the bits that mark a minus sign carries into the highest bit.
  const auto minus = hn::Sub(hn::Zero(d64), hn::BitCast(d64, hn::VecFromMask(d8, hn::Eq(text, hn::Set(d8, '-')))));
  return hn::Or(size, hn::And(hn::BitCast(d, minus), hn::SignBit(d)));
}

/// Each value is the quotient of two exact doubles, its digits and a power of ten, and so is correctly rounded.
HWY_INLINE void read_numbers(const Layout& layout, const char* text, ScannedLine& line) {
#pragma GCC unroll 6
  for (std::size_t first = 0; first < Layout::columns; first += hn::MaxLanes(Doubles())) {
    const auto digits = hn::TableLookupBytesOr0(load_pairs(Bytes(), text, &layout.pair_starts[first / 2]),
                                                hn::Load(Bytes(), &layout.shuffle[first * Layout::number_bytes]));
    const auto values = hn::Div(whole_numbers(digits), hn::Load(Doubles(), &layout.powers_of_ten[first]));
    hn::Store(values, Doubles(), &line.values[first]);
  }
  line.text = {text, layout.length};
  line.numbers = layout.numbers;
  line.pointed = layout.pointed;
}

/// Null if the line can have none.
HWY_NOINLINE const Layout* find_layout(std::string_view line, Layouts& layouts) {
  if (line.size() >= Layout::most_bytes) return nullptr;
  // The decimal points and the length tell most layouts apart. The multiplier is that of Fibonacci hashing.
  const std::uint64_t points = places_of('.', line.data()) << (64 - std::clamp<std::size_t>(line.size(), 1, 64));
  Layout& known = layouts[((points + line.size()) * 0x9E3779B97F4A7C15 >> 54) % layouts.size()];
  if (fits(known, line.data())) return &known;
  // The exponent of a weight would otherwise be found out the slow way, in every event.
  if (line.size() < 64 && ((places_of('E', line.data()) | places_of('e', line.data())) << (63 - line.size())) != 0) {
    return nullptr;
  }
  const std::optional<Layout> made = layout_of(line);
  return made ? &(known = *made) : nullptr;
}

std::size_t scan_some(std::string_view text, ScannedLine* lines, std::size_t most) {
  Layouts& layouts = layouts_of_this_thread();
  // Those of the last row and the last header.
  const Layout *wide = layouts.data(), *narrow = wide;
  const char* start = text.data();
  ScannedLine* line = lines;
  for (; line != lines + most && start != text.end(); start += line++->text.size() + 1) {
    const Layout* layout = wide;
    if (!fits(*layout, start) && !fits(*(layout = narrow), start)) {
      const std::string_view rest(start, static_cast<std::size_t>(text.end() - start));
      const std::uint64_t feeds = places_of('\n', start);
      line->text = {start, feeds != 0 ? hwy::Num0BitsBelowLS1Bit_Nonzero64(feeds) : rest.find('\n')};
      line->numbers = 0;
      // Comments, and PGS's markers, of which an event has about as many as rows.
      if (start[0] == '#' || start[1] > '9') continue;
      layout = find_layout(line->text, layouts);
      if (layout == nullptr) continue;
      if (layout->numbers > 1) (layout->numbers > Layout::columns / 2 ? wide : narrow) = layout;
    }
    read_numbers(*layout, start, *line);
  }
  return static_cast<std::size_t>(line - lines);
}

std::size_t line_feeds_in(const char* text, std::size_t size) {
  std::size_t count = 0, base = 0;
  for (; base + 64 <= size; base += 64) count += hwy::PopCount(places_of('\n', text + base));
  return count + static_cast<std::size_t>(std::count(text + base, text + size, '\n'));
}

#endif

}  // namespace cutflow::lhco::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace cutflow::lhco {

HWY_EXPORT(scan_some);
HWY_EXPORT(line_feeds_in);

std::span<const ScannedLine> scan_lines(std::string_view& text, std::span<ScannedLine> lines) {
  lines = lines.first(HWY_DYNAMIC_DISPATCH(scan_some)(text, lines.data(), lines.size()));
  if (!lines.empty()) text.remove_prefix(static_cast<std::size_t>(lines.back().text.end() + 1 - text.begin()));
  return lines;
}

std::size_t count_line_feeds(std::string_view text) {
  return HWY_DYNAMIC_DISPATCH(line_feeds_in)(text.data(), text.size());
}

}  // namespace cutflow::lhco
#endif
