#pragma once

#include "cutflow/io/write/survivors/writer.hpp"

namespace cutflow {

/// A line for each survivor of a chunk. Threads write them before it is known how many events came earlier.
class SurvivorLines {
 public:
  /// Calls append(text, event) for each survivor.
  template <class Append>
  SurvivorLines(const Chunk& chunk, const Append& append) {
    for (const std::uint32_t event : chunk.survivors->alive) {
      append(text_, (*chunk.survivors)[event]);
      ends_.emplace_back(event, text_.size());
    }
  }

  /// Joins the lines, each after what lead(text, number) appends. The number counts events from 1.
  template <class Lead>
  std::string numbered(std::uint64_t events_before, const Lead& lead) const {
    std::string joined;
    std::size_t start = 0;
    for (const auto& [event, end] : ends_) {
      lead(joined, events_before + event + 1);
      joined.append(text_, start, end - start) += '\n';
      start = end;
    }
    return joined;
  }

 private:
  std::string text_;
  std::vector<std::pair<std::uint32_t, std::size_t>> ends_;
};

}  // namespace cutflow
