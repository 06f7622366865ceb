#pragma once

#include <deque>
#include <mutex>

#include "cutflow/io/read/root/column.hpp"

namespace cutflow::root {

/// Fetches the remote bytes of some columns before their entries are reached. It works in windows of entries, so that
/// the baskets of all the columns go into the same few requests.
class ReadAhead {
 public:
  ReadAhead(std::span<const std::shared_ptr<const Column>> columns, std::uint64_t first, std::uint64_t end);

  /// Moves on to these entries. Their bytes stay in memory for as long as the result is kept.
  std::shared_ptr<void> hold(std::uint64_t first, std::uint64_t end);

 private:
  struct Window {
    std::uint64_t first = 0, end = 0;
    std::shared_ptr<void> bytes;
  };

  void add_window();

  std::vector<std::shared_ptr<const Column>> columns_;
  std::uint64_t next_, end_, step_ = 1;
  std::mutex mutex_;
  std::deque<Window> windows_;
};

}  // namespace cutflow::root
