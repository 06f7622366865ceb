#include "cutflow/io/read/root/rntuple/elements.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "cutflow/io/read/root/bulk.hpp"
#include "cutflow/io/read/root/rntuple/envelope.hpp"

namespace cutflow::root::rntuple {
namespace {

using Kind = ElementType::Kind;

/// The bytes of a page from some element on.
struct Elements {
  const char* page;
  std::size_t count, first;
};

/// Sets each value to convert(word), where the word has the element's bits.
template <class Word, class Value, class Convert>
void each_word(const Elements& from, bool split, std::span<Value> values, const Convert& convert) {
  Value* const out = values.data();
  const std::size_t size = values.size(), stride = from.count;
  if (!split) {
    const char* const stored = from.page + from.first * sizeof(Word);
#pragma omp simd
    for (std::size_t i = 0; i < size; ++i)
      out[i] = static_cast<Value>(convert(little_endian<Word>(stored + i * sizeof(Word))));
    return;
  }
  const auto* const bytes = reinterpret_cast<const std::uint8_t*>(from.page) + from.first;
  const auto joined = [&]<std::size_t... place>(std::size_t i, std::index_sequence<place...>) {
    return static_cast<Word>(((static_cast<Word>(bytes[place * stride + i]) << (8 * place)) | ...));
  };
#pragma omp simd
  for (std::size_t i = 0; i < size; ++i)
    out[i] = static_cast<Value>(convert(joined(i, std::make_index_sequence<sizeof(Word)>())));
}

template <class Word, class Value>
void decode_words(const ElementType& type, const Elements& from, std::span<Value> values) {
  using Signed = std::make_signed_t<Word>;
  if (type.kind == Kind::whole) return each_word<Word>(from, type.split, values, [](Word word) { return word; });
  if (!type.split) return each_word<Word>(from, false, values, [](Word word) { return +static_cast<Signed>(word); });
  // In zigzag order: 0, -1, 1, -2, ...
  each_word<Word>(from, true, values,
                  [](Word word) { return static_cast<Signed>(word >> 1) ^ -static_cast<Signed>(word & 1); });
}

template <class Value>
void decode_whole(const ElementType& type, const Elements& from, std::span<Value> values) {
  if (type.kind == Kind::bit) {
    for (std::size_t i = 0, bit = from.first; i < values.size(); ++i, ++bit)
      values[i] = from.page[bit / 8] >> bit % 8 & 1;
    return;
  }
  if (type.kind != Kind::whole && type.kind != Kind::signed_whole)
    damaged("a count or an offset is not a whole number");
  if (type.bits == 8) decode_words<std::uint8_t>(type, from, values);
  if (type.bits == 16) decode_words<std::uint16_t>(type, from, values);
  if (type.bits == 32) decode_words<std::uint32_t>(type, from, values);
  if (type.bits == 64) decode_words<std::uint64_t>(type, from, values);
}

/// IEEE 754's 16 bits: a sign, 5 of exponent and 10 of mantissa.
double from_half(std::uint16_t word) {
  const std::uint32_t sign = std::uint32_t{word & 0x8000U} << 16, rest = std::uint32_t{word & 0x7FFFU} << 13;
  const bool finite = (word & 0x7C00U) != 0x7C00U;
  return finite ? std::bit_cast<float>(sign | rest) * 0x1p112 : std::bit_cast<float>(sign | rest | 0x7F80'0000U);
}

/// The element at this place, where elements of any width lie end to end from the least significant bit.
std::uint32_t packed_bits(Bytes page, std::uint64_t place, unsigned bits) {
  const std::uint64_t bit = place * bits;
  std::uint64_t word = 0;
  page.copy(reinterpret_cast<char*>(&word), sizeof word, bit / 8);
  return static_cast<std::uint32_t>(word >> bit % 8 & ((std::uint64_t{1} << bits) - 1));
}

}  // namespace

std::optional<ElementType> ElementType::of_code(std::uint16_t code, std::uint16_t bits) {
  using enum ElementType::Kind;
  constexpr std::uint16_t variant_switch = 0x10;
  // In the order of their codes.
  constexpr std::array<ElementType, 30> types{{{bit, 1},
                                               {whole, 8},
                                               {signed_whole, 8},
                                               {signed_whole, 8},
                                               {whole, 8},
                                               {signed_whole, 16},
                                               {whole, 16},
                                               {signed_whole, 32},
                                               {whole, 32},
                                               {signed_whole, 64},
                                               {whole, 64},
                                               {real, 16},
                                               {real, 32},
                                               {real, 64},
                                               {index, 32},
                                               {index, 64},
                                               {},
                                               {signed_whole, 16, true},
                                               {whole, 16, true},
                                               {signed_whole, 32, true},
                                               {whole, 32, true},
                                               {signed_whole, 64, true},
                                               {whole, 64, true},
                                               {real, 16, true},
                                               {real, 32, true},
                                               {real, 64, true},
                                               {index, 32, true},
                                               {index, 64, true},
                                               {truncated, 31},
                                               {quantised, 32}}};
  if (code >= types.size() || code == variant_switch) return std::nullopt;
  ElementType type = types[code];
  const bool any_width = type.kind == truncated || type.kind == quantised;
  if (any_width ? bits == 0 || bits > type.bits : bits != type.bits)
    damaged("a column has the wrong width for its type");
  type.bits = bits;
  return type;
}

NumberType ElementType::number_type() const {
  if (kind == Kind::bit) return NumberType::boolean;
  if (kind == Kind::index) return NumberType::uint32;
  if (kind != Kind::whole && kind != Kind::signed_whole) {
    return bits == 64 || (kind == Kind::quantised && !single) ? NumberType::float64 : NumberType::float32;
  }
  using enum NumberType;
  constexpr std::array types{int8, uint8, int16, uint16, int32, uint32, int64, uint64};
  return types[2 * std::countr_zero(bits / 8U) + (kind == Kind::whole ? 1 : 0)];
}

void ElementType::decode(Bytes page, std::size_t count, std::size_t first, std::span<double> values) const {
  const Elements from{page.data(), count, first};
  if (kind == Kind::truncated) {
    for (double& value : values) value = std::bit_cast<float>(packed_bits(page, first++, bits) << (32 - bits));
  } else if (kind == Kind::quantised) {
    const double step = (most - least) / (std::ldexp(1, bits) - 1);
    for (double& value : values) {
      value = packed_bits(page, first++, bits) * step + least;
      if (single) value = static_cast<float>(value);
    }
  } else if (kind != Kind::real) {
    decode_whole(*this, from, values);
  } else if (bits == 16) {
    each_word<std::uint16_t>(from, split, values, [](std::uint16_t word) { return from_half(word); });
  } else if (bits == 64) {
    each_word<std::uint64_t>(from, split, values, [](std::uint64_t word) { return std::bit_cast<double>(word); });
  } else if (split) {
    bulk::read_split_floats(page.data() + first, count, values);
  } else {
    each_word<std::uint32_t>(from, false, values, [](std::uint32_t word) { return std::bit_cast<float>(word); });
  }
}

void ElementType::decode(Bytes page, std::size_t count, std::size_t first, std::span<std::int64_t> values) const {
  decode_whole(*this, {page.data(), count, first}, values);
}

UnsetVector<std::uint32_t> ElementType::decode_ends(Bytes page, std::size_t count) const {
  UnsetVector<std::uint32_t> ends(count);
  const Elements from{page.data(), count, 0};
  std::uint64_t too_high = 0;
  if (bits == 32 || split) {
    each_word<std::uint32_t>(from, split, std::span(ends), [](std::uint32_t word) { return word; });
    const Bytes upper = page.substr(4 * count);
    too_high = upper.empty() || (upper.front() == 0 && upper.starts_with(upper.substr(1))) ? 0 : 1;
  } else {
#pragma omp simd reduction(| : too_high)
    for (std::size_t i = 0; i < count; ++i) {
      const auto word = little_endian<std::uint64_t>(page.data() + 8 * i);
      ends[i] = static_cast<std::uint32_t>(word);
      too_high |= word >> 32;
    }
  }
  if (split) {  // Each is stored as a step from the last.
    std::uint64_t sum = 0;
    for (std::uint32_t& end : ends) end = static_cast<std::uint32_t>(sum += end);
    too_high |= sum >> 32;
  }
  if (too_high != 0) damaged("an offset is negative, or over the limit of 2^32 objects in a cluster");
  if (!split && !bulk::never_fall(ends)) damaged("the offsets are out of order");
  return ends;
}

}  // namespace cutflow::root::rntuple
