#pragma once

#include "cutflow/io/read/root/slice.hpp"
#include "cutflow/io/read/trees/plan.hpp"

namespace cutflow::trees {

/// Consecutive entries of a tree.
struct Entries {
  std::uint64_t first = 0;
  std::size_t count = 0;
  std::vector<root::Values<double>> columns;  ///< One for each of Plan::columns.
  std::optional<root::Slice> spared_masses;
  root::Values<std::int64_t> whole_event_numbers;  ///< Empty without Plan::whole_event_number.

  /// The values of this entry and of those after it. Null for what is not read.
  const double* values_from(std::size_t entry, Slot slot) const {
    return slot == no_slot ? nullptr : columns[slot][entry].data();
  }
};

}  // namespace cutflow::trees
