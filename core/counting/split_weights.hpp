#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "cutflow/core/tally.hpp"
#include "cutflow/core/unset_vector.hpp"

namespace cutflow::counting {

/// How weights are written as integers that add up without rounding. A *cell* holds a count, the digits of a weight
/// and those of its square, each digit with room for many carries. Cells are added up member by member.
struct CellFormat {
  static constexpr int digit_bits = 40, most_digits = 4;
  /// So many cells can be added up before a digit may overflow.
  static constexpr std::size_t most_terms = std::size_t{1} << (62 - digit_bits);

  int top = 0;              ///< Every weight is below 2^top in magnitude.
  int digits = 0;           ///< Of a weight. Its square has one less than twice as many.
  bool has_squares = true;  ///< Without them, a cell gives only Tally::events and Tally::sum_w.
  bool has_signs = false;   ///< A tally has a second cell, for its negative weights.

  std::size_t width() const { return static_cast<std::size_t>(has_squares ? 3 * digits : 1 + digits); }
  std::size_t tally_width() const { return has_signs ? 2 * width() : width(); }
  /// The tally that so many summed cells stand for.
  Tally tally_of(const std::int64_t* cells) const;

  bool operator==(const CellFormat&) const = default;
};

/// An event, or one of its objects, in a histogram.
struct BinEntry {
  std::uint32_t bin = 0;
  std::uint32_t weight = 0;  ///< The index of its weight.
};

/// The weights of some events as cells. They are split once, however many histograms they are added to.
class SplitWeights {
 public:
  /// The weights must be finite, and must last until the next call.
  void assign(std::span<const double> weights);
  std::span<const double> weights() const { return weights_; }

  /// The format itself if it holds these weights, or else a wider one. Absent if they differ too much in size.
  std::optional<CellFormat> fitted(CellFormat format) const;
  /// Adds each entry to the cells of its bin. The format must be one that fitted() has returned.
  void add_to(std::int64_t* sums, const CellFormat& format, std::span<const BinEntry> entries);

 private:
  void split(const CellFormat& format);

  std::span<const double> weights_;
  double least_ = 0, most_ = 0;  ///< Of the magnitudes other than 0.
  bool has_negative_ = false;
  CellFormat format_;  ///< That of `cells_`.
  UnsetVector<std::int64_t> cells_;
  UnsetVector<std::uint32_t> offsets_;  ///< For each weight, where its cell starts among those of a tally.
};

}  // namespace cutflow::counting
