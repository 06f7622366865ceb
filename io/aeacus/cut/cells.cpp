#include "cutflow/io/aeacus/cut/cells.hpp"

#include <fmt/format.h>

#include <array>

#include "cutflow/core/error.hpp"
#include "cutflow/core/text.hpp"

namespace cutflow::cut {
namespace {

void append_aligned(std::string& line, std::string_view cell, std::size_t width) {
  line.append(std::max(width, cell.size()) - cell.size() + 1, ' ').append(cell);
}

void append_fixed(std::string& line, double value, int decimals) {
  const double scaled = std::abs(value) * (decimals == 0 ? 1 : decimals == 1 ? 10 : 1000);
  auto units = static_cast<std::uint32_t>(std::min(scaled, 1e9));
  const double rest = scaled - units;
  // The product is rounded, so near a tie only the exact conversion knows which way to go.
  if (scaled >= 1e9 || std::abs(rest - 0.5) < 1e-6)
    return append_aligned(line, fmt::format("{:.{}f}", value, decimals), 7);
  units += static_cast<std::uint32_t>(rest > 0.5);
  std::array<char, 16> cell;
  cell.fill(' ');
  char* first = cell.end();
  for (int place = 0; place <= decimals || units > 0; ++place, units /= 10) {
    if (place == decimals && place > 0) *--first = '.';
    *--first = static_cast<char>('0' + units % 10);
  }
  if (value < 0) *--first = '-';
  first = std::min(first - 1, cell.end() - 8);
  line.append(first, static_cast<std::size_t>(cell.end() - first));
}

}  // namespace

void append_cell(std::string& line, double value, Precision precision) {
  if (!is_defined(value))
    return static_cast<void>(line += std::string_view("        UNDEF").substr(12 - width_of(precision)));
  if (std::isinf(value)) return append_aligned(line, value > 0 ? "+INF" : "-INF", width_of(precision));
  if (precision == Precision::scientific) return append_aligned(line, fmt::format("{:+.5E}", value + 0.0), 12);
  append_fixed(line, value, precision == Precision::integer ? 0 : precision == Precision::tenths ? 1 : 3);
}

double read_cell(std::string_view cell, const LineReader& lines) {
  if (text::same_but_for_case(cell, "UNDEF")) return undefined;
  if (const std::optional<double> value = text::number(cell)) return *value;
  throw UserError(fmt::format("{}: {} is neither a number nor UNDEF", lines.place(), text::quoted(cell)));
}

}  // namespace cutflow::cut
