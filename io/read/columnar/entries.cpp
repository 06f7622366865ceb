#include "cutflow/io/read/columnar/entries.hpp"

#include <algorithm>

namespace cutflow::columnar {
namespace {

template <class T>
root::Values<T> only(const root::Values<T>& all, std::span<const std::uint32_t> entries) {
  root::Values<T> kept;
  kept.offsets.resize(entries.size() + 1);
  kept.offsets[0] = 0;
  for (std::size_t i = 0; i < entries.size(); ++i) {
    kept.offsets[i + 1] = kept.offsets[i] + static_cast<std::uint32_t>(all.size(entries[i]));
    kept.numbers.resize(kept.offsets[i + 1]);
    std::ranges::copy(all[entries[i]], kept.numbers.begin() + kept.offsets[i]);
  }
  return kept;
}

}  // namespace

Entries::Entries(const Plan& plan, std::uint64_t first_entry, std::size_t entry_count, std::vector<root::Slice> slices)
    : first(first_entry), count(entry_count), plan_(plan), slices_(std::move(slices)), columns_(slices_.size()) {
  // This batch will most likely need the columns that the previous batch used.
  for (Slot slot = 0; slot < slices_.size(); ++slot) {
    if (plan.in_demand[slot].exchange(false, std::memory_order_relaxed)) slices_[slot].unpack_idle_baskets();
  }
}

const root::Values<double>& Entries::operator[](Slot slot) const {
  std::optional<root::Values<double>>& column = columns_[slot];
  if (column) return *column;
  plan_.in_demand[slot].store(true, std::memory_order_relaxed);
  return column.emplace(kept ? only(slices_[slot].read<double>(), *kept) : slices_[slot].read<double>());
}

root::Values<std::int64_t> Entries::integers(Slot slot) const {
  return kept ? only(slices_[slot].read<std::int64_t>(), *kept) : slices_[slot].read<std::int64_t>();
}

void Entries::keep(std::vector<std::uint32_t> entries) {
  for (std::optional<root::Values<double>>& column : columns_) {
    if (column) column = only(*column, entries);
  }
  count = entries.size();
  for (std::uint32_t& entry : entries) entry = kept ? (*kept)[entry] : entry;
  kept = std::move(entries);
}

}  // namespace cutflow::columnar
