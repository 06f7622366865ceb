#pragma once

#include "cutflow/io/read/columnar/plan.hpp"
#include "cutflow/io/read/root/slice.hpp"

namespace cutflow::columnar {

/// Consecutive entries of a tree. A column is unpacked when it is first asked for.
class Entries {
 public:
  /// There is a slice for each of Plan::columns.
  Entries(const Plan& plan, std::uint64_t first_entry, std::size_t entry_count, std::vector<root::Slice> slices);

  const Plan& plan() const { return plan_; }
  const root::Values<double>& operator[](Slot slot) const;
  /// The values of an integer column, with all 64 bits.
  root::Values<std::int64_t> integers(Slot slot) const;
  /// Keeps only these entries, which must be in ascending order.
  void keep(std::vector<std::uint32_t> entries);
  /// The place of an entry in the whole tree.
  std::uint64_t number_of(std::uint32_t entry) const { return first + (kept ? (*kept)[entry] : entry); }

  std::uint64_t first;
  std::size_t count;
  std::optional<std::vector<std::uint32_t>> kept;  ///< Counted from the first, if any was left out.

 private:
  const Plan& plan_;
  std::vector<root::Slice> slices_;
  mutable std::vector<std::optional<root::Values<double>>> columns_;
};

}  // namespace cutflow::columnar
