#pragma once

#include <cstdint>
#include <span>
#include <vector>

/// Helpers for taking events out of a batch. A list of the events or rows to keep always rises.
namespace cutflow {

/// Closes up the values of the kept rows. A column that is not in use stays empty.
template <class Values>
void keep_rows(Values& values, std::span<const std::uint32_t> rows) {
  if (values.empty()) return;
  for (std::size_t row = 0; row < rows.size(); ++row) values[row] = values[rows[row]];
  values.resize(rows.size());
}

/// Returns the rows of the kept events, and makes the offsets those of these events alone.
inline std::vector<std::uint32_t> keep_offsets(std::vector<std::uint32_t>& offsets,
                                               std::span<const std::uint32_t> events) {
  std::vector<std::uint32_t> rows, kept_offsets{0};
  for (const std::uint32_t event : events) {
    for (std::uint32_t row = offsets[event]; row < offsets[event + 1]; ++row) rows.push_back(row);
    kept_offsets.push_back(static_cast<std::uint32_t>(rows.size()));
  }
  offsets = std::move(kept_offsets);
  return rows;
}

}  // namespace cutflow
