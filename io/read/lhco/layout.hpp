#pragma once

#include <optional>

#include "cutflow/io/read/lhco/scanner.hpp"

namespace cutflow::lhco {

/// How to check and read every line whose numbers end, and have their decimal points, in the same places. Programs
/// print columns of fixed width, so a file has few layouts, and working one out is paid for once.
struct alignas(32) Layout {
  static constexpr std::size_t most_bytes = 96, columns = ScannedLine::most_numbers;
  /// Two numbers are loaded together, and each gets half of that room.
  static constexpr std::size_t pair_bytes = 16, number_bytes = 8;

  /// Each byte of a line must be from lowest to lowest + range.
  std::array<std::uint8_t, most_bytes> lowest{}, range{};
  /// All ones before a number's units, where there may be spaces, then a sign, then digits.
  std::array<std::uint8_t, most_bytes> leading{};
  /// Takes a pair's bytes to the halves of its room: each number to the end of its own, without the point.
  std::array<std::uint8_t, columns * number_bytes> shuffle{};
  std::array<double, columns> powers_of_ten{};
  std::array<std::uint8_t, columns / 2> pair_starts{};
  std::size_t length = 0;                  ///< Without the line feed.
  std::uint32_t numbers = 0, pointed = 0;  ///< As in a ScannedLine.
};

/// Absent unless the line is short, and all short decimal numbers.
std::optional<Layout> layout_of(std::string_view line);

/// The layouts that this thread has met lately, for the caller to index by a hash.
using Layouts = std::array<Layout, 1024>;
Layouts& layouts_of_this_thread();

}  // namespace cutflow::lhco
