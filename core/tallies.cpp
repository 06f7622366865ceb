#include "cutflow/core/tallies.hpp"

#include <algorithm>
#include <map>

#include "cutflow/core/fixed_point.hpp"

namespace cutflow {
namespace {

constexpr std::array sum_members{&Tally::sum_w, &Tally::sum_w2, &Tally::sum_negative_w, &Tally::sum_negative_w2};
/// A row has its place, then its events, the negative ones and those of weight 0, and then the sums.
constexpr std::size_t place_column = 0, events_column = 1, first_sum_column = 4;
constexpr std::size_t tally_columns = first_sum_column + sum_members.size();

/// The start of a packed table. Its rows follow.
struct TallyTableHead {
  std::array<std::uint8_t, 4> row_count{};
  std::array<std::uint8_t, tally_columns> widths{};
  std::array<std::uint8_t, sum_members.size()> scales{};
};
static_assert(sizeof(TallyTableHead) == 16);

/// Reads a packed table. A null pointer is a table without rows.
class TallyTable {
 public:
  explicit TallyTable(const std::uint8_t* bytes) {
    if (bytes == nullptr) return;
    std::copy_n(bytes, sizeof head_, reinterpret_cast<std::uint8_t*>(&head_));
    first_row_ = bytes + sizeof head_;
    rows_ = fixed_point::read_count(head_.row_count);
    for (std::size_t column = 0; column < tally_columns; ++column)
      offsets_[column + 1] = offsets_[column] + head_.widths[column];
  }

  std::size_t rows() const { return rows_; }
  std::size_t byte_count() const { return sizeof head_ + rows_ * offsets_.back(); }
  std::uint64_t count(std::size_t row, std::size_t column) const { return fixed_point::read_count(cell(row, column)); }
  std::size_t place(std::size_t row) const { return row < rows_ ? count(row, place_column) : SIZE_MAX; }
  ExactSum sum(std::size_t row, std::size_t which) const {
    if (head_.widths[first_sum_column + which] == 0) return {};
    return fixed_point::read_sum(cell(row, first_sum_column + which), head_.scales[which]);
  }

  Tally tally(std::size_t row) const {
    const std::uint64_t events = count(row, events_column);
    const std::uint64_t negative = count(row, events_column + 1);
    const std::uint64_t zero = count(row, events_column + 2);
    return {events, negative, zero, sum(row, 0), sum(row, 1), sum(row, 2), sum(row, 3)};
  }

  std::optional<std::size_t> row_at(std::size_t wanted) const {
    if (place(wanted) == wanted) return wanted;  // So it is wherever no earlier tally is empty.
    std::size_t low = 0;
    std::size_t high = std::min(rows_, wanted);
    while (low < high) {
      const std::size_t middle = (low + high) / 2;
      const std::size_t here = place(middle);
      if (here == wanted) return middle;
      if (here < wanted) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return std::nullopt;
  }

  /// Whether every number is small enough that those of all shards add up without overflow.
  bool has_sound_columns() const {
    constexpr std::size_t widest_count = 6;
    for (std::size_t i = 0; i < sum_members.size(); ++i) {
      if (head_.scales[i] + head_.widths[first_sum_column + i] > fixed_point::highest_scale) return false;
    }
    return std::ranges::max(std::span(head_.widths).first(first_sum_column)) <= widest_count;
  }

  bool is_sound(std::size_t row) const {
    const std::uint64_t events = count(row, events_column);
    return events > 0 && count(row, events_column + 1) + count(row, events_column + 2) <= events &&
           !fixed_point::is_negative(cell(row, first_sum_column + 1)) && place(row) < place(row + 1);
  }

 private:
  std::span<const std::uint8_t> cell(std::size_t row, std::size_t column) const {
    return {first_row_ + row * offsets_.back() + offsets_[column], head_.widths[column]};
  }

  TallyTableHead head_;
  const std::uint8_t* first_row_ = nullptr;
  std::size_t rows_ = 0;
  std::array<std::size_t, tally_columns + 1> offsets_{};
};

/// The narrowest columns that hold these counts and sums.
TallyTableHead head_for(std::span<const std::array<std::uint64_t, first_sum_column>> counts, const std::uint8_t* sums) {
  TallyTableHead head;
  fixed_point::write_count(counts.size(), head.row_count);
  std::array<std::size_t, sum_members.size()> ends{};
  for (const auto& row : counts) {
    for (std::size_t column = 0; column < row.size(); ++column)
      head.widths[column] = std::max(head.widths[column], fixed_point::width_of(row[column]));
    for (std::size_t i = 0; i < sum_members.size(); ++i) {
      const fixed_point::Number number = fixed_point::take(sums);
      if (number.bytes.empty()) continue;
      head.scales[i] = ends[i] == 0 ? number.scale : std::min(head.scales[i], number.scale);
      ends[i] = std::max(ends[i], number.scale + number.bytes.size());
    }
  }
  for (std::size_t i = 0; i < sum_members.size(); ++i)
    head.widths[first_sum_column + i] = static_cast<std::uint8_t>(ends[i] - head.scales[i]);
  return head;
}

}  // namespace

void Tallies::Builder::add(std::size_t place, const Tally& tally) {
  if (tally.events == 0) return;
  if (counts_.capacity() == 0) {
    constexpr std::size_t usual_rows = 32, usual_sum_bytes = 48;
    counts_.reserve(usual_rows);
    sums_.reserve(usual_rows * usual_sum_bytes);
  }
  counts_.push_back({place, tally.events, tally.negative, tally.zero});
  for (const auto member : sum_members) fixed_point::append(tally.*member, sums_);
}

Tallies Tallies::Builder::finish(std::size_t size) {
  Tallies packed(size);
  if (counts_.empty()) return packed;
  const TallyTableHead head = head_for(counts_, sums_.data());
  const auto* head_bytes = reinterpret_cast<const std::uint8_t*>(&head);
  const std::shared_ptr<std::uint8_t[]> table(new std::uint8_t[TallyTable(head_bytes).byte_count()]);
  std::uint8_t* next = std::copy_n(head_bytes, sizeof head, table.get());
  const auto next_cell = [&](std::size_t column) {
    next += head.widths[column];
    return std::span(next - head.widths[column], next);
  };
  const std::uint8_t* sums = sums_.data();
  for (const auto& row : counts_) {
    for (std::size_t column = 0; column < row.size(); ++column)
      fixed_point::write_count(row[column], next_cell(column));
    for (std::size_t i = 0; i < sum_members.size(); ++i)
      fixed_point::write_sum(fixed_point::take(sums), next_cell(first_sum_column + i), head.scales[i]);
  }
  counts_.clear();
  sums_.clear();
  packed.table_ = table;
  return packed;
}

Tallies::Tallies(std::span<const Tally> tallies) {
  Builder builder;
  for (std::size_t i = 0; i < tallies.size(); ++i) builder.add(i, tallies[i]);
  *this = builder.finish(tallies.size());
}

Tally Tallies::operator[](std::size_t i) const {
  if (!has_events()) return {};
  const TallyTable table(table_.get());
  const std::optional<std::size_t> row = table.row_at(i);
  return row ? table.tally(*row) : Tally();
}

std::uint64_t Tallies::events(std::size_t i) const {
  const TallyTable table(table_.get());
  const std::optional<std::size_t> row = table.row_at(i);
  return row ? table.count(*row, events_column) : 0;
}

double Tallies::sum_w(std::size_t i) const {
  const TallyTable table(table_.get());
  const std::optional<std::size_t> row = table.row_at(i);
  return row ? table.sum(*row, 0).value() : 0;
}

std::vector<Tally> Tallies::unpacked() const {
  std::vector<Tally> all(size_);
  for_each([&](std::size_t i, const Tally& tally) { all[i] = tally; });
  return all;
}

void Tallies::for_each(const std::function<void(std::size_t, const Tally&)>& visit) const {
  const TallyTable table(table_.get());
  for (std::size_t row = 0; row < table.rows(); ++row) visit(table.place(row), table.tally(row));
}

Tallies& Tallies::operator+=(const Tallies& other) {
  if (!other.has_events()) return *this;
  if (!has_events() && size_ == other.size_) return *this = other;
  const TallyTable first(table_.get());
  const TallyTable second(other.table_.get());
  Builder builder;
  for (std::size_t i = 0, j = 0;;) {
    const std::size_t place = std::min(first.place(i), second.place(j));
    if (place >= size_) return *this = builder.finish(size_);
    Tally sum = first.place(i) == place ? first.tally(i++) : Tally();
    if (second.place(j) == place) sum += second.tally(j++);
    builder.add(place, sum);
  }
}

Tallies Tallies::resized(std::size_t size) const {
  const TallyTable table(table_.get());
  if (has_events() && table.place(table.rows() - 1) >= size) return regrouped(size, std::identity());
  Tallies same = *this;
  same.size_ = size;
  return same;
}

Tallies Tallies::regrouped(std::size_t size, const std::function<std::size_t(std::size_t)>& place_of) const {
  std::map<std::size_t, Tally> groups;
  for_each([&](std::size_t i, const Tally& tally) {
    if (const std::size_t place = place_of(i); place < size) groups[place] += tally;
  });
  Builder builder;
  for (const auto& [place, tally] : groups) builder.add(place, tally);
  return builder.finish(size);
}

std::string_view Tallies::bytes() const {
  if (!has_events()) return {};
  return {reinterpret_cast<const char*>(table_.get()), TallyTable(table_.get()).byte_count()};
}

std::optional<Tallies> Tallies::from_bytes(std::size_t size, std::string_view bytes) {
  Tallies packed(size);
  if (bytes.empty()) return packed;
  if (bytes.size() < sizeof(TallyTableHead)) return std::nullopt;
  const auto* start = reinterpret_cast<const std::uint8_t*>(bytes.data());
  const TallyTable table(start);
  if (table.rows() == 0 || !table.has_sound_columns() || table.byte_count() != bytes.size()) return std::nullopt;
  for (std::size_t row = 0; row < table.rows(); ++row) {
    if (table.place(row) >= size || !table.is_sound(row)) return std::nullopt;
  }
  const std::shared_ptr<std::uint8_t[]> copy(new std::uint8_t[bytes.size()]);
  std::copy_n(start, bytes.size(), copy.get());
  packed.table_ = copy;
  return packed;
}

}  // namespace cutflow
