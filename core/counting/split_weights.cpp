#include "cutflow/core/counting/split_weights.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>

namespace cutflow::counting {
namespace {

/// The count in a cell has the weights of 0 once more in its upper half.
constexpr int zero_count_shift = 32;

/// The value of 1 in a digit, counted from the highest, of numbers below 2^top.
double digit_unit(int top, int digit) { return std::ldexp(1, top - CellFormat::digit_bits * (digit + 1)); }

ExactSum sum_of_digits(const std::int64_t* digits, int count, int top) {
  constexpr double next_unit = 1.0 / static_cast<double>(std::int64_t{1} << CellFormat::digit_bits);
  ExactSum sum;
  double unit = digit_unit(top, 0);
  for (const std::int64_t digit : std::span(digits, static_cast<std::size_t>(count))) {
    const auto rounded = static_cast<double>(digit);
    sum.add(unit * rounded);
    if (const std::int64_t rest = digit - static_cast<std::int64_t>(rounded); rest != 0)
      sum.add(unit * static_cast<double>(rest));
    unit *= next_unit;
  }
  return sum;
}

/// Writes the digits of numbers below 2^top. Adding 1.5 * 2^52 units rounds a number to whole units, whose count then
/// stands in the last bits (J. Demmel and H. D. Nguyen, IEEE Trans. Comput. 64 (2015) 2060).
template <std::size_t Count>
class DigitWriter {
 public:
  explicit DigitWriter(int top) {
    int digit = 0;
    for (double& rounder : rounders_) rounder = 0x1.8p52 * digit_unit(top, digit++);
  }

  std::int64_t* write(double number, std::int64_t* out) const {
#pragma GCC unroll 8
    for (const double rounder : rounders_) {
      const double sum = rounder + number;
      *out++ = std::bit_cast<std::int64_t>(sum) - std::bit_cast<std::int64_t>(rounder);
      number -= sum - rounder;
    }
    return out;
  }

 private:
  std::array<double, Count> rounders_{};
};

template <std::size_t Digits, std::size_t SquareDigits>
void write_cells(std::span<const double> weights, int top, std::int64_t* out) {
  const DigitWriter<Digits> plain(top);
  const DigitWriter<SquareDigits> squared(2 * top);
  for (const double weight : weights) {
    *out++ = 1 + (static_cast<std::int64_t>(weight == 0) << zero_count_shift);
    out = squared.write(weight * weight, plain.write(weight, out));
  }
}

struct CellAddition {
  std::int64_t* sums;
  std::size_t tally_width;
  const std::int64_t* cells;
  const std::uint32_t* offsets;
  std::span<const BinEntry> entries;
};

template <std::size_t Width>
void add_cells(CellAddition work) {
  for (const BinEntry entry : work.entries) {
    std::int64_t* sum = work.sums + entry.bin * work.tally_width + work.offsets[entry.weight];
    // A copy cannot overlap the sum, so the compiler is free to use vectors.
    std::array<std::int64_t, Width> cell;
    std::copy_n(work.cells + entry.weight * Width, Width, cell.begin());
#pragma GCC unroll 12
    for (std::size_t i = 0; i < Width; ++i) sum[i] += cell[i];
  }
}

/// The loops for one format. They are far quicker if the compiler knows its width.
struct CellLoops {
  void (*write)(std::span<const double>, int, std::int64_t*);
  void (*add)(CellAddition);
};

template <std::size_t Digits, std::size_t SquareDigits>
constexpr CellLoops cell_loops{write_cells<Digits, SquareDigits>, add_cells<1 + Digits + SquareDigits>};

CellLoops cell_loops_for(const CellFormat& format) {
  constexpr std::array without_squares{cell_loops<2, 0>, cell_loops<3, 0>, cell_loops<4, 0>};
  constexpr std::array with_squares{cell_loops<2, 3>, cell_loops<3, 5>, cell_loops<4, 7>};
  static_assert(with_squares.size() + 1 == CellFormat::most_digits);
  constexpr std::size_t fewest_digits = 2;  // No double fits into one.
  return (format.has_squares ? with_squares : without_squares)[static_cast<std::size_t>(format.digits) - fewest_digits];
}

}  // namespace

Tally CellFormat::tally_of(const std::int64_t* cells) const {
  const auto read = [this](const std::int64_t* cell) {
    const auto counts = static_cast<std::uint64_t>(cell[0]);
    Tally tally{.events = static_cast<std::uint32_t>(counts)};
    if (tally.events == 0) return tally;
    tally.sum_w = sum_of_digits(cell + 1, digits, top);
    if (!has_squares) return tally;
    tally.zero = counts >> zero_count_shift;
    tally.sum_w2 = sum_of_digits(cell + 1 + digits, 2 * digits - 1, 2 * top);
    return tally;
  };
  Tally all = read(cells);
  if (!has_signs || cells[width()] == 0) return all;
  Tally negative = read(cells + width());
  negative.negative = negative.events;
  negative.sum_negative_w = negative.sum_w;
  negative.sum_negative_w2 = negative.sum_w2;
  all += negative;
  return all;
}

void SplitWeights::assign(std::span<const double> weights) {
  double least = HUGE_VAL;
  double most = 0;
  double lowest = 0;
  for (const double weight : weights) {
    least = std::min(least, weight == 0 ? HUGE_VAL : std::abs(weight));
    most = std::max(most, std::abs(weight));
    lowest = std::min(lowest, weight);
  }
  weights_ = weights;
  least_ = least;
  most_ = most;
  has_negative_ = lowest < 0;
  format_ = {};
}

std::optional<CellFormat> SplitWeights::fitted(CellFormat format) const {
  constexpr int spare_bits = 4;  // So that slightly larger weights of a later batch need no new format.
  constexpr int bits_below_first = 52;
  if (least_ < 1e-100) return std::nullopt;  // The digits of the squares would underflow.
  format.has_signs = format.has_signs || (has_negative_ && format.has_squares);
  if (most_ == 0) return format.digits > 0 ? std::optional(format) : std::nullopt;
  const int top = std::ilogb(most_) + 1;
  const int bottom = std::ilogb(least_) - bits_below_first;
  if (format.digits > 0 && top <= format.top && bottom >= format.top - CellFormat::digit_bits * format.digits)
    return format;
  if (format.digits == 0 || top > format.top) format.top = top + spare_bits;
  format.digits = std::max(format.digits, (format.top - bottom - 1) / CellFormat::digit_bits + 1);
  return format.digits <= CellFormat::most_digits ? std::optional(format) : std::nullopt;
}

void SplitWeights::split(const CellFormat& format) {
  format_ = format;
  cells_.resize(weights_.size() * format.width());
  offsets_.resize(weights_.size());
  cell_loops_for(format).write(weights_, format.top, cells_.data());
  const auto negative_offset = static_cast<std::uint32_t>(format.has_signs ? format.width() : 0);
  std::ranges::transform(weights_, offsets_.begin(),
                         [=](double weight) { return negative_offset * static_cast<std::uint32_t>(weight < 0); });
}

void SplitWeights::add_to(std::int64_t* sums, const CellFormat& format, std::span<const BinEntry> entries) {
  if (format != format_) split(format);
  cell_loops_for(format).add({sums, format.tally_width(), cells_.data(), offsets_.data(), entries});
}

}  // namespace cutflow::counting
