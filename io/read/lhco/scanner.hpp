#pragma once

#include <cstdint>
#include <span>
#include <string_view>

#include "cutflow/core/object.hpp"

namespace cutflow::lhco {

/// How many bytes past the end of a text must be readable. Their values do not matter.
inline constexpr std::size_t text_padding = 128;

struct Layout;

/// Reads the commonest lines in vector lanes. A *plain* row or header has no fault, uses nothing of the extended form,
/// and is a short line of decimal numbers of up to eight digits. Every other line is left to the caller.
struct Scanner {
  /// Takes plain rows off the text, and then one more line. The rows go into `room`, for as long as that lasts and
  /// they bring no second row of missing momentum. PGS's markers between two events are passed over.
  void scan(std::span<Object> room, bool has_missing_row);

  std::string_view text;  ///< What is left. It ends in a line feed, and is padded.

  // What the last scan found.
  std::size_t rows = 0;
  bool took_missing_row = false;
  std::string_view line;  ///< Without its line feed. Empty also if the text ended first.
  bool is_plain_header = false;
  std::uint32_t number = 0, trigger = 0;  ///< Of a plain header.

  /// Those of the last row and the last header, which the next are likely to share.
  const Layout *row_layout = nullptr, *header_layout = nullptr;
};

std::size_t count_line_feeds(std::string_view text);

}  // namespace cutflow::lhco
