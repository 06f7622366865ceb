#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string_view>

namespace cutflow::lhco {

/// How many bytes past the end of a text must be readable. Their values do not matter.
inline constexpr std::size_t text_padding = 128;

/// One line, read in vector lanes.
struct alignas(32) ScannedLine {
  static constexpr std::size_t most_numbers = 12;

  /// Correctly rounded.
  std::array<double, most_numbers> values;
  std::string_view text;  ///< Without its line feed.
  /// Its count of words, if the line is short and each is a decimal number of up to eight digits. Else 0.
  std::uint32_t numbers;
  std::uint32_t pointed;  ///< A bit for each number that has a decimal point.
};

/// Takes lines off the front of a text, which ends in a line feed and is padded. Returns those of `lines` it filled.
std::span<const ScannedLine> scan_lines(std::string_view& text, std::span<ScannedLine> lines);

std::size_t count_line_feeds(std::string_view text);

}  // namespace cutflow::lhco
