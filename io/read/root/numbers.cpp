#include "cutflow/io/read/root/numbers.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "cutflow/core/text.hpp"
#include "cutflow/io/read/root/bulk.hpp"

namespace cutflow::root {
namespace {

constexpr int double32_code = 9, float16_code = 19;

struct KnownType {
  int code;
  NumberType type;
  std::array<std::string_view, 3> names;
};

constexpr std::array<KnownType, 16> known_types{{
    {1, NumberType::int8, {"char", "Char_t", "signed char"}},
    {2, NumberType::int16, {"short", "Short_t"}},
    {3, NumberType::int32, {"int", "Int_t"}},
    {4, NumberType::int64, {"long", "Long_t"}},
    {5, NumberType::float32, {"float", "Float_t"}},
    {6, NumberType::int32, {}},  // The length of another member.
    {8, NumberType::float64, {"double", "Double_t"}},
    {double32_code, NumberType::float32, {"Double32_t"}},
    {11, NumberType::uint8, {"unsigned char", "UChar_t"}},
    {12, NumberType::uint16, {"unsigned short", "UShort_t"}},
    {13, NumberType::uint32, {"unsigned int", "UInt_t", "unsigned"}},
    {14, NumberType::uint64, {"unsigned long", "ULong_t"}},
    {16, NumberType::int64, {"long long", "Long64_t"}},
    {17, NumberType::uint64, {"unsigned long long", "ULong64_t"}},
    {18, NumberType::boolean, {"bool", "Bool_t"}},
    {float16_code, NumberType::short_mantissa, {"Float16_t"}},
}};

std::optional<double> range_end(std::string_view spelled) {
  constexpr double pi = std::numbers::pi;
  constexpr std::array<std::pair<std::string_view, double>, 6> angles{
      {{"pi", pi}, {"2pi", 2 * pi}, {"2*pi", 2 * pi}, {"twopi", 2 * pi}, {"pi/2", pi / 2}, {"pi/4", pi / 4}}};
  spelled = text::trim(spelled);
  const bool negative = spelled.starts_with('-');
  for (const auto& [name, angle] : angles) {
    if (text::same_but_for_case(spelled.substr(negative ? 1 : 0), name)) return negative ? -angle : angle;
  }
  return text::number(spelled);
}

/// Applies the "[least,most]" or "[least,most,bits]" of a comment, which may follow an array's "[length]".
std::optional<Encoding> shortened(Encoding plain, std::string_view comment) {
  constexpr int full_bits = 32, most_mantissa_bits = 14;
  const std::size_t comma = comment.find(','), open = comment.rfind('[', comma), close = comment.find(']', open);
  if (comma == comment.npos || open == comment.npos || close == comment.npos || close < comma) return plain;
  const std::size_t second = std::min(comment.find(',', comma + 1), close);
  const auto between = [&](std::size_t a, std::size_t b) { return range_end(comment.substr(a + 1, b - a - 1)); };
  const std::optional<double> least = between(open, comma), most = between(comma, second);
  const std::optional<double> asked = second < close ? between(second, close) : full_bits;
  if (!least || !most || !asked) return std::nullopt;
  const int bits = *asked >= 2 && *asked <= full_bits ? static_cast<int>(*asked) : full_bits;
  if (*least < *most) {
    const double steps = bits < full_bits ? std::ldexp(1, bits) : UINT32_MAX;
    return Encoding{NumberType::fixed_point, 0, *least, steps / (*most - *least), plain.single};
  }
  if (bits <= most_mantissa_bits) return Encoding{NumberType::short_mantissa, bits};
  return *least == 0 ? std::optional(plain) : std::nullopt;
}

template <class Stored, class Value>
void convert(const char* stored, std::span<Value> values) {
  Value* const out = values.data();
#pragma omp simd
  for (std::size_t i = 0; i < values.size(); ++i) {
    out[i] = static_cast<Value>(+big_endian<Stored>(stored + i * sizeof(Stored)));
  }
}

template <class Value>
void decode_integers(NumberType type, const char* stored, std::span<Value> values) {
  switch (type) {
    case NumberType::boolean:
#pragma omp simd
      for (std::size_t i = 0; i < values.size(); ++i) values.data()[i] = static_cast<int>(stored[i] != 0);
      return;
    case NumberType::int8:
      return convert<std::int8_t>(stored, values);
    case NumberType::uint8:
      return convert<std::uint8_t>(stored, values);
    case NumberType::int16:
      return convert<std::int16_t>(stored, values);
    case NumberType::uint16:
      return convert<std::uint16_t>(stored, values);
    case NumberType::int32:
      return convert<std::int32_t>(stored, values);
    case NumberType::uint32:
      return convert<std::uint32_t>(stored, values);
    case NumberType::int64:
      return convert<std::int64_t>(stored, values);
    case NumberType::uint64:
      return convert<std::uint64_t>(stored, values);
    default:
      damaged("a count or an offset is not a whole number");
  }
}

/// A byte of exponent, then two that hold the mantissa and, above it, the sign.
float from_short_mantissa(const char* stored, int bits) {
  constexpr int float_bits = 23;
  const std::uint32_t exponent = big_endian<std::uint8_t>(stored), rest = big_endian<std::uint16_t>(stored + 1);
  const std::uint32_t sign = 1U << (bits + 1);
  const auto magnitude = std::bit_cast<float>(exponent << float_bits | (rest & (sign - 1)) << (float_bits - bits));
  return (rest & sign) != 0 ? -magnitude : magnitude;
}

}  // namespace

std::size_t Encoding::width() const {
  constexpr std::array<std::uint8_t, 13> widths{1, 1, 1, 2, 2, 4, 4, 8, 8, 4, 8, 3, 4};
  return widths[static_cast<std::size_t>(type)];
}

std::optional<Encoding> Encoding::of_code(std::int64_t code, std::string_view comment) {
  constexpr int float16_bits = 12;
  const auto* known = std::ranges::find(known_types, code, &KnownType::code);
  if (known == known_types.end()) return std::nullopt;
  const Encoding plain{.type = known->type, .mantissa_bits = float16_bits, .single = code == float16_code};
  return code == double32_code || code == float16_code ? shortened(plain, comment) : plain;
}

std::optional<Encoding> Encoding::of_name(std::string_view name) {
  for (const KnownType& known : known_types) {
    if (!name.empty() && std::ranges::count(known.names, name) > 0) return of_code(known.code);
  }
  return std::nullopt;
}

void Encoding::decode(const char* stored, std::span<double> values) const {
  switch (type) {
    case NumberType::float32:
      return bulk::read_floats(stored, values);
    case NumberType::int32:
      return bulk::read_integers(stored, values);
    case NumberType::float64:
      return convert<double>(stored, values);
    case NumberType::short_mantissa:
      for (std::size_t i = 0; i < values.size(); ++i) values[i] = from_short_mantissa(stored + 3 * i, mantissa_bits);
      return;
    case NumberType::fixed_point:
      convert<std::uint32_t>(stored, values);
      for (double& value : values) {
        value = value / steps_per_unit + least;
        if (single) value = static_cast<float>(value);
      }
      return;
    default:
      return decode_integers(type, stored, values);
  }
}

void Encoding::decode(const char* stored, std::span<std::int64_t> values) const {
  decode_integers(type, stored, values);
}

}  // namespace cutflow::root
