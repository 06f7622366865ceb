#pragma once

#include "cutflow/io/python/native/bindings.hpp"
#include "cutflow/io/write/survivors/writer.hpp"

namespace cutflow::python {

/// What --values would write, in memory.
struct KeptValues {
  /// The low part of a 64-bit integer: what remains after the nearest double, which is in `columns`.
  struct LowPart {
    std::size_t row, column;
    double amount;
  };
  std::vector<std::string> names;  ///< Of the card's values and the weight, then of the regions.
  std::optional<ValueTable> table;
  std::vector<double> yields_per_weight;  ///< For each sample of a list.
  std::vector<std::vector<double>> columns;
  std::vector<LowPart> low_parts;
  std::vector<std::int64_t> events;      ///< Each row's event number within its file, from 1.
  std::vector<std::int64_t> first_rows;  ///< The first row of each file that was read.

  /// A writer that fills this object, which must outlive it.
  std::unique_ptr<SurvivorWriter> writer(const ValueTable& layout);
  /// Moves the numbers into NumPy arrays.
  nb::tuple take();
};

}  // namespace cutflow::python
