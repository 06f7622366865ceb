#include "cutflow/objects/assignment.hpp"

#include <limits>

namespace cutflow::objects {
namespace {

constexpr std::size_t no_row = std::numeric_limits<std::size_t>::max();

}  // namespace

/// Finds the cheapest chain of exchanges that frees a column for this row, and carries it out.
void Assignment::add_row(std::span<const double> costs, std::size_t row) {
  const std::size_t count = columns_.size() - 1;
  for (Column& column : columns_) {
    column.slack = std::numeric_limits<double>::infinity();
    column.visited = false;
  }
  std::size_t at = count;
  columns_[at].row = row;
  while (columns_[at].row != no_row) {
    columns_[at].visited = true;
    const std::size_t from = columns_[at].row;
    std::size_t next = count;
    for (std::size_t j = 0; j < count; ++j) {
      Column& column = columns_[j];
      if (column.visited) continue;
      const double reduced = costs[from * count + j] - row_potentials_[from] - column.potential;
      if (reduced < column.slack) {
        column.slack = reduced;
        column.reached_from = at;
      }
      if (next == count || column.slack < columns_[next].slack) next = j;
    }
    const double shift = columns_[next].slack;
    for (Column& column : columns_) {
      if (column.visited) row_potentials_[column.row] += shift;
      (column.visited ? column.potential : column.slack) -= shift;
    }
    at = next;
  }
  for (; at != count; at = columns_[at].reached_from) columns_[at].row = columns_[columns_[at].reached_from].row;
}

std::span<const std::size_t> Assignment::solve(std::span<const double> costs, std::size_t rows, std::size_t columns) {
  columns_.assign(columns + 1, {.row = no_row});
  row_potentials_.assign(rows, 0);
  for (std::size_t row = 0; row < rows; ++row) add_row(costs, row);
  chosen_.resize(rows);
  for (std::size_t j = 0; j < columns; ++j) {
    if (columns_[j].row != no_row) chosen_[columns_[j].row] = j;
  }
  return chosen_;
}

}  // namespace cutflow::objects
