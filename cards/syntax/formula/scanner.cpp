#include "cutflow/cards/syntax/formula/scanner.hpp"

#include <fmt/format.h>

#include <charconv>
#include <cmath>

#include "cutflow/core/text.hpp"

namespace cutflow::cards {
namespace {

using text::is_name_character;

template <class Test>
std::size_t end_of_run(std::string_view text, std::size_t from, Test test) {
  while (from < text.size() && test(text[from])) ++from;
  return from;
}

std::size_t name_length(std::string_view text) {
  return text.empty() || text::is_digit(text.front()) ? 0 : end_of_run(text, 0, is_name_character);
}

}  // namespace

std::string_view Scanner::rest() {
  position_ = end_of_run(text_, position_, text::is_space);
  return text_.substr(position_);
}

std::string_view Scanner::advance(std::size_t count) {
  const std::string_view token = rest().substr(0, count);
  position_ += token.size();
  if (!token.empty()) token_end_ = position_;
  return token;
}

bool Scanner::at_end() { return rest().empty(); }

char Scanner::peek() { return at_end() ? '\0' : rest().front(); }

bool Scanner::sees(std::string_view symbol) { return rest().starts_with(symbol); }

bool Scanner::take(std::string_view symbol) { return sees(symbol) && !advance(symbol.size()).empty(); }

void Scanner::expect(std::string_view symbol, std::string_view purpose) {
  if (!take(symbol)) fail_expecting(fmt::format("'{}' {}", symbol, purpose));
}

std::string_view Scanner::take_name() { return advance(name_length(rest())); }

bool Scanner::take_word(std::string_view word) {
  return text::same_but_for_case(rest().substr(0, name_length(rest())), word) && !take_name().empty();
}

std::optional<double> Scanner::take_number() {
  const std::string_view ahead = rest();
  const auto at = [&](std::size_t place) { return place < ahead.size() ? ahead[place] : '\0'; };
  if (!text::is_digit(at(0)) && !(at(0) == '.' && text::is_digit(at(1)))) return std::nullopt;
  std::size_t end = end_of_run(ahead, 0, text::is_digit);
  if (at(end) == '.') end = end_of_run(ahead, end + 1, text::is_digit);
  if (at(end) == 'e' || at(end) == 'E') {
    const std::size_t digits = end + (at(end + 1) == '+' || at(end + 1) == '-' ? 2 : 1);
    if (text::is_digit(at(digits))) end = end_of_run(ahead, digits, text::is_digit);
  }
  const std::size_t start = mark();
  const std::optional<double> value = text::number(advance(end));
  if (!value || !std::isfinite(*value)) throw PlacedError(since(start), "this number is too large.");
  return value;
}

std::optional<std::uint64_t> Scanner::take_integer() {
  const std::string_view word =
      rest().substr(0, end_of_run(rest(), 0, [](char c) { return is_name_character(c) || c == '.'; }));
  const bool hexadecimal = word.starts_with("0x") || word.starts_with("0X");
  std::uint64_t value = 0;
  const char* end = word.data() + word.size();
  const auto [stop, error] = std::from_chars(word.data() + (hexadecimal ? 2 : 0), end, value, hexadecimal ? 16 : 10);
  if (error != std::errc() || stop != end || (!hexadecimal && value <= std::uint64_t{1} << 53U)) return std::nullopt;
  advance(word.size());
  return value;
}

std::optional<std::string> Scanner::take_text() {
  const char quote = peek();
  if (quote != '"' && quote != '\'') return std::nullopt;
  const std::size_t end = rest().find(quote, 1);
  if (end == std::string_view::npos) throw PlacedError({mark(), 1}, "this quote is never closed.");
  return std::string(advance(end + 1).substr(1, end - 1));
}

std::size_t Scanner::mark() { return offset_ + text_.size() - rest().size(); }

void Scanner::fail_expecting(std::string_view what) {
  if (at_end()) throw PlacedError({offset_ + token_end_, 1}, fmt::format("expected {}, but it ends here.", what));
  const std::string_view ahead = rest();
  const auto continues_character = [](char c) { return (c & 0xC0) == 0x80; };
  const std::size_t length =
      std::max(end_of_run(ahead, 0, is_name_character), end_of_run(ahead, 1, continues_character));
  throw PlacedError({mark(), length},
                    fmt::format("expected {}, but found {}.", what, text::quoted(ahead.substr(0, length))));
}

}  // namespace cutflow::cards
