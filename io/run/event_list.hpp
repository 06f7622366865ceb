#pragma once

#include "cutflow/io/run/engine.hpp"

namespace cutflow {

/// Finds the events for --list-events.
class EventLister {
 public:
  /// `wanted` is REGION or REGION/STEP, or empty to list nothing. A binned region or a pattern stands for the events
  /// that are in any of its regions. Throws a UsageError if the card has no such region or step.
  EventLister(const Pipeline& pipeline, const std::string& wanted);

  /// An observer that does all that `other` does, and adds the events of a file to `listed` in their order.
  Observer observer(Observer other, std::vector<ListedEvent>& listed) const;

 private:
  std::vector<ListedEvent> listed_in(const Chunk& chunk) const;

  struct Row {
    std::size_t flow, step;
  };
  std::vector<Row> rows_;
};

}  // namespace cutflow
