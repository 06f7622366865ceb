#include "cutflow/io/read/lhco/layout.hpp"

#include <algorithm>
#include <memory>

#include "cutflow/core/text.hpp"

namespace cutflow::lhco {
namespace {

/// Places in a line.
struct Number {
  std::size_t earliest;    ///< Where it could start if it were longer.
  std::size_t start;       ///< Of its sign or first digit.
  std::size_t point, end;  ///< The same if it has no point.
};

/// Moves past a number such as 7 or -0.25.
std::optional<Number> take_decimal(std::string_view line, std::size_t& at) {
  const auto take_digits = [&] {
    const std::size_t from = at;
    while (at < line.size() && text::is_digit(line[at])) ++at;
    return at > from;
  };
  Number number{at, at};
  // One space must stay between it and the number before.
  while (number.earliest > 0 && line[number.earliest - 1] == ' ' &&
         (number.earliest == 1 || text::is_space(line[number.earliest - 2]))) {
    --number.earliest;
  }
  if (line[at] == '-' || line[at] == '+') ++at;
  if (!take_digits()) return std::nullopt;
  number.point = at;
  if (at < line.size() && line[at] == '.' && (++at, !take_digits())) return std::nullopt;
  number.end = at;
  if (at < line.size() && !text::is_space(line[at])) return std::nullopt;
  return number;
}

/// False if the number is out of reach of the bytes that are loaded for its pair, or too long for its room.
bool add_column(Layout& layout, std::size_t column, const Number& number, std::size_t pair_start) {
  const std::size_t reach = Layout::number_bytes + (number.point < number.end ? 1 : 0);
  const std::size_t first = std::max({number.earliest, pair_start, number.end - std::min(number.end, reach)});
  if (first > number.start) return false;
  std::size_t place = (column + 1) * Layout::number_bytes;
  for (std::size_t at = number.end; at-- > first;) {
    if (at == number.point) continue;
    const bool leading = at + 1 < number.point;
    layout.lowest[at] = leading ? ' ' : '0';
    layout.range[at] = '9' - layout.lowest[at];
    layout.leading[at] = leading ? UINT8_MAX : 0;
    layout.shuffle[--place] = static_cast<std::uint8_t>(at - pair_start);
    if (at > number.point) layout.powers_of_ten[column] *= 10;
  }
  layout.pair_starts[column / 2] = static_cast<std::uint8_t>(pair_start);
  layout.pointed |= static_cast<std::uint32_t>(number.point < number.end) << column;
  return true;
}

}  // namespace

std::optional<Layout> layout_of(std::string_view line) {
  if (line.size() >= Layout::most_bytes) return std::nullopt;
  std::array<Number, Layout::columns> numbers;
  std::size_t count = 0;
  for (std::size_t at = 0; at < line.size();) {
    if (text::is_space(line[at])) {
      ++at;
      continue;
    }
    const std::optional<Number> number = take_decimal(line, at);
    if (!number || count == numbers.size() || number->end - number->start > Layout::number_bytes + 1)
      return std::nullopt;
    numbers[count++] = *number;
  }
  if (count == 0) return std::nullopt;

  Layout layout{.length = line.size(), .numbers = static_cast<std::uint32_t>(count)};
  std::ranges::copy(line, layout.lowest.begin());
  layout.lowest[line.size()] = '\n';
  std::fill(layout.range.begin() + line.size() + 1, layout.range.end(), UINT8_MAX);
  layout.shuffle.fill(0x80);  // A shuffle gives zero for this.
  layout.powers_of_ten.fill(1);
  for (std::size_t column = 0; column < count; ++column) {
    const std::size_t pair_end = numbers[std::min(column | 1, count - 1)].end;
    if (!add_column(layout, column, numbers[column], pair_end - std::min(pair_end, Layout::pair_bytes)))
      return std::nullopt;
  }
  return layout;
}

Layouts& layouts_of_this_thread() {
  thread_local const std::unique_ptr<Layouts> layouts = std::make_unique<Layouts>();
  return *layouts;
}

}  // namespace cutflow::lhco
