#pragma once

#include <algorithm>
#include <string_view>

#include "cutflow/io/read/particles/fast_digits.hpp"

namespace cutflow::particles {

/// Takes the first line off a text, and gives it without its line feed.
inline std::string_view take_line(std::string_view& text) {
  const std::string_view line = text.substr(0, text.find('\n'));
  text.remove_prefix(std::min(text.size(), line.size() + 1));
  return line;
}

/// The words of one line, from left to right. A word that is missing or wrong throws Damage, which says what it is.
class Row {
 public:
  /// `padding` says how many bytes after the line may be loaded, which speeds up its last word.
  explicit Row(std::string_view line, std::size_t padding = 0)
      : at_(line.data()), end_(line.data() + line.size()), loadable_end_(end_ + padding) {}

  /// The next character, or 0 at the end.
  char peek() {
    while (at_ != end_ && is_blank(*at_)) ++at_;
    return at_ == end_ ? '\0' : *at_;
  }
  bool ended() { return peek() == '\0' && at_ == end_; }
  std::string_view rest() const { return {at_, static_cast<std::size_t>(end_ - at_)}; }
  /// The next word. Empty at the end of the line.
  std::string_view word() {
    peek();
    const char* start = at_;
    while (!ends_word(at_)) ++at_;
    return {start, static_cast<std::size_t>(at_ - start)};
  }

  /// The next word as a number, which may be infinite or NaN.
  [[gnu::always_inline]] double number(std::string_view what) {
    double value = 0;
    return is_at_space() && take_full(at_ + 1, value) ? value : any_number(what);
  }
  [[gnu::always_inline]] double finite(std::string_view what) {
    double value = 0;
    return is_at_space() && take_full(at_ + 1, value) ? value : any_finite(what);
  }
  [[gnu::always_inline]] long long whole(std::string_view what, long long least = -2'147'483'647,
                                         long long most = 2'147'483'647) {
    long long value = 0;
    return is_at_space() && take_short(at_ + 1, least, most, value) ? value : any_whole(what, least, most);
  }
  [[gnu::always_inline]] int code(std::string_view what) { return static_cast<int>(whole(what)); }
  void finish() {
    if (at_ != end_) refuse_more();
  }

 private:
  static bool is_blank(char c) { return c == ' ' || c == '\t' || c == '\r'; }
  bool ends_word(const char* at) const { return at == end_ || *at == ' ' || is_blank(*at); }
  bool is_at_space() const { return at_ != end_ && *at_ == ' '; }

  /// Takes the word at `start` if it is a number such as -4.8034058254320300e+01, below 1e17.
  [[gnu::always_inline]] bool take_full(const char* start, double& value) {
    if (!fast_digits::is_available || end_ - start < fast_digits::full_length) return false;
    const std::uint64_t negative = *start == '-' ? 1 : 0;
    const char* digits = start + negative;
    if (end_ - digits < fast_digits::full_length || !ends_word(digits + fast_digits::full_length) ||
        !fast_digits::read_full(digits, value))
      return false;
    at_ = digits + fast_digits::full_length;
    // A branch on the sign would be mispredicted half of the time.
    value = std::bit_cast<double>(std::bit_cast<std::uint64_t>(value) | negative << 63U);
    return true;
  }

  /// Takes the word at `start` if it is a whole number of up to eight digits, within the bounds. A loop over the
  /// digits would end at a place that the processor cannot foresee.
  [[gnu::always_inline]] bool take_short(const char* start, long long least, long long most, long long& value) {
    if (!fast_digits::is_available || loadable_end_ - start < 9) return false;
    const long long negative = *start == '-' ? 1 : 0;
    const char* digits = start + negative;
    const char* end = digits + fast_digits::read_first(digits, value);
    value *= 1 - 2 * negative;
    if (end == digits || end > end_ || !ends_word(end) || value < least || value > most) return false;
    at_ = end;
    return true;
  }

  double any_number(std::string_view what);
  double any_finite(std::string_view what);
  long long any_whole(std::string_view what, long long least, long long most);
  /// Throws unless only blanks or a comment are left.
  void refuse_more();
  double unusual_number(std::string_view what);
  [[noreturn]] void refuse(const char* start, std::string_view what, std::string_view expected);

  const char *at_, *end_, *loadable_end_;
};

}  // namespace cutflow::particles
