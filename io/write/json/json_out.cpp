#include "cutflow/io/write/json/json_out.hpp"

#include <fmt/compile.h>
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "cutflow/io/base/encoding.hpp"

namespace cutflow {

void JsonOut::literal(std::string_view key, std::string_view json) {
  if (level_.started) pending_ += level_.flat ? ", " : ",";
  if (!level_.flat && level_.depth > 0) pending_.append(1, '\n').append(2 * level_.depth, ' ');
  level_.started = true;
  if (level_.keyed) {
    quote(key);
    pending_ += ": ";
  }
  pending_ += json;
}

void JsonOut::number(std::string_view key, double value) {
  if (std::isnan(value)) return null(key);
  if (std::isinf(value)) return words(key, value > 0 ? "inf" : "-inf");
  literal(key, {});
  std::array<char, 32> digits;  // The longest double takes 24.
  const bool is_whole = std::abs(value) < 1e15 && value == std::trunc(value);
  pending_.append(digits.data(),
                  is_whole ? fmt::format_to(digits.data(), FMT_COMPILE("{}"), static_cast<std::int64_t>(value))
                           : fmt::format_to(digits.data(), FMT_COMPILE("{}"), value));
}

void JsonOut::numbers(std::string_view key, std::span<const double> values) {
  list(key, one_line, [&] {
    for (const double value : values) number({}, value);
  });
}

void JsonOut::words(std::string_view key, std::string_view text) {
  literal(key, {});
  quote(text);
}

void JsonOut::texts(std::string_view key, std::span<const std::string> items) {
  list(key, one_line, [&] {
    for (const std::string& item : items) words({}, item);
  });
}

JsonOut::Level JsonOut::open(std::string_view key, char bracket, Layout layout) {
  literal(key, {&bracket, 1});
  return std::exchange(level_, {level_.depth + 1, bracket == '{', level_.flat || layout == one_line});
}

void JsonOut::close(char bracket, const Level& outer) {
  constexpr std::size_t block = 1 << 16;
  if (!level_.flat && level_.started) pending_.append(1, '\n').append(2 * outer.depth, ' ');
  pending_ += bracket;
  level_ = outer;
  if (level_.depth == 0) pending_ += '\n';
  if (level_.depth > 0 && pending_.size() < block) return;
  write_(pending_);
  written_ += pending_.size();
  pending_.clear();
}

void JsonOut::quote(std::string_view text) {
  const auto plain = [](unsigned char c) { return c >= ' ' && c < 0x80 && c != '"' && c != '\\'; };
  pending_ += '"';
  if (std::ranges::all_of(text, plain)) {
    pending_ += text;
  } else {
    for (const char c : as_utf8(text)) {
      if (c == '"' || c == '\\' || c == '\n') pending_ += '\\';
      const auto byte = static_cast<unsigned char>(c);
      pending_ += c == '\n' ? "n" : byte < ' ' ? fmt::format("\\u{:04x}", byte) : std::string(1, c);
    }
  }
  pending_ += '"';
}

}  // namespace cutflow
