#include "cutflow/io/read/particles/row.hpp"

#include <fast_float/fast_float.h>
#include <fmt/format.h>

#include <charconv>

#include "cutflow/core/text.hpp"
#include "cutflow/io/read/text/text_reader.hpp"

namespace cutflow::particles {

double Row::any_number(std::string_view what) {
  const char first = peek();
  double value = 0;
  if (take_full(at_, value)) return value;
  if (text::is_digit(first)) {
    // A fast path for numbers such as 0 or 9., which fill many columns.
    const char* after = at_ + (at_ + 1 != end_ && at_[1] == '.' ? 2 : 1);
    if (ends_word(after)) {
      at_ = after;
      return first - '0';
    }
  }
  const auto [end, error] =
      fast_float::from_chars(at_ + (first == '+' && end_ - at_ > 1 && at_[1] != '-' ? 1 : 0), end_, value);
  if (error != std::errc() || !ends_word(end)) return unusual_number(what);
  at_ = end;
  return value;
}

/// Parses Fortran's forms: 1D3, and an exponent of three digits with no letter before it.
double Row::unusual_number(std::string_view what) {
  const char* start = at_;
  std::string digits(word());
  const std::size_t sign = digits.find_last_of("+-");
  if (sign != digits.npos && sign > 0 && sign + 4 == digits.size() && text::is_digit(digits[sign - 1])) {
    digits.insert(sign, 1, 'e');
  }
  const std::optional<double> value = text::number(digits);
  if (!value) refuse(start, what, "a number");
  return *value;
}

double Row::any_finite(std::string_view what) {
  const char* start = at_;
  const double value = any_number(what);
  if (!(std::abs(value) <= size_limits::magnitude)) refuse(start, what, "a finite number");
  return value;
}

long long Row::any_whole(std::string_view what, long long least, long long most) {
  peek();
  const char* start = at_;
  long long value = 0;
  if (take_short(at_, least, most, value)) return value;
  if (const auto read = std::from_chars(at_, end_, value); read.ec == std::errc() && ends_word(read.ptr)) {
    at_ = read.ptr;
  } else {
    const double real = any_number(what);
    if (!(std::abs(real) < 0x1p53) || real != std::floor(real)) refuse(start, what, "a whole number");
    value = static_cast<long long>(real);
  }
  if (value < least || value > most) refuse(start, what, fmt::format("a whole number from {} to {}", least, most));
  return value;
}

void Row::refuse_more() {
  if (!ended() && peek() != '#')
    throw Damage(fmt::format("the row goes on with {}; is a line feed lost?", text::quoted(word())));
}

void Row::refuse(const char* start, std::string_view what, std::string_view expected) {
  at_ = start;
  if (ended()) throw Damage(fmt::format("the row ends before {}; it is damaged or cut off", what));
  throw Damage(fmt::format("{} is {}, not {}", what, text::quoted(word()), expected));
}

}  // namespace cutflow::particles
