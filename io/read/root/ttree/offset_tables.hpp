#pragma once

#include <atomic>
#include <cstdint>
#include <deque>
#include <mutex>

#include "cutflow/io/read/root/key.hpp"

namespace cutflow::root {

/// A basket ends in a table of where its entries start, which takes a fifth to three quarters of the time to unpack it.
/// Branches with the same counter have the same tables, so this keeps the latest, for the baskets of the others.
class OffsetTables {
 public:
  /// What two baskets must share to have the same table.
  struct Likeness {
    std::uint64_t first_entry = 0;
    std::uint32_t entries = 0, data_bytes = 0;

    bool operator==(const Likeness&) const = default;
  };

  /// The same as record.content(). Any thread may call it.
  Buffer content_of(StoredRecord& record, const Likeness& likeness);

 private:
  struct Table {
    Likeness likeness;
    std::uint32_t key_bytes = 0;  ///< Its offsets include the length of the basket's key.
    Buffer stored;
  };

  /// Empty if there is no telling.
  Buffer likely_table(const Likeness& likeness, std::uint32_t key_bytes);
  void keep(Table table);

  std::atomic<bool> has_misled_ = false;  ///< A wrong table costs a second unpacking, so none is tried after that.
  std::mutex mutex_;                      ///< Guards the rest.
  std::deque<Table> latest_;
  std::size_t bytes_ = 0;
};

}  // namespace cutflow::root
