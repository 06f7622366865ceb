#include "cutflow/io/read/root/ttree/offset_tables.hpp"

#include <algorithm>

#include "cutflow/io/read/root/bulk.hpp"
#include "cutflow/io/read/root/compression.hpp"

namespace cutflow::root {

Buffer OffsetTables::content_of(StoredRecord& record, const Likeness& likeness) {
  const Key& key = record.key();
  // It has the count of its offsets, one for each entry, and one more.
  const std::size_t table_bytes = 4 * (std::size_t{likeness.entries} + 2);
  if (has_misled_ || key.content_bytes != likeness.data_bytes + table_bytes ||
      !can_skip_ending(record.packed(), key.content_bytes, table_bytes))
    return record.content();

  const Buffer table = likely_table(likeness, key.header_bytes);
  if (table.bytes().empty()) {
    Buffer content = record.content();
    keep({likeness, key.header_bytes, Buffer::copy_of(content.bytes().substr(likeness.data_bytes))});
    return content;
  }
  if (std::optional<Buffer> content = unpack_with_ending(record.packed(), key.content_bytes, table.bytes()))
    return std::move(*content);
  has_misled_ = true;
  return record.content();
}

Buffer OffsetTables::likely_table(const Likeness& likeness, std::uint32_t key_bytes) {
  const std::lock_guard lock(mutex_);
  const auto known = std::ranges::find(latest_, likeness, &Table::likeness);
  if (known == latest_.end()) return {};
  const Bytes stored = known->stored.bytes();
  Buffer table = Buffer::copy_of(stored);
  // ROOT leaves the last offset at 0, and uproot sets it.
  const bool has_last = big_endian<std::uint32_t>(&stored[stored.size() - 4]) != 0;
  bulk::shift_stored_offsets(table.data() + 4, likeness.entries + (has_last ? 1 : 0), key_bytes - known->key_bytes);
  return table;
}

void OffsetTables::keep(Table table) {
  constexpr std::size_t most_bytes = 256 << 10, most_tables = 64, least_tables = 2;
  const std::lock_guard lock(mutex_);
  bytes_ += table.stored.bytes().size();
  latest_.push_front(std::move(table));
  for (; latest_.size() > (bytes_ > most_bytes ? least_tables : most_tables); latest_.pop_back())
    bytes_ -= latest_.back().stored.bytes().size();
}

}  // namespace cutflow::root
