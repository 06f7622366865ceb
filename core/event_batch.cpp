#include "cutflow/core/event_batch.hpp"

namespace cutflow {

std::vector<Segment> EventBatch::segments() const {
  std::vector<Segment> parts(banners.size() + 1);
  std::size_t next = 0;
  for (std::size_t i = 0; i < parts.size(); ++i) {
    Segment& part = parts[i];
    if (i > 0) part.declared = banners[i - 1].declared;
    std::uint64_t unweighted = 0;
    for (const std::size_t end = i < banners.size() ? banners[i].event : events.size(); next < end; ++next) {
      if (events[next].weighted) {
        part.tally.add(events[next].weight);
      } else {
        ++unweighted;
      }
    }
    part.weighted = part.tally.events;
    part.tally.add_unweighted(unweighted);
  }
  if (parts.front().tally.events == 0) parts.erase(parts.begin());
  return parts;
}

void EventBatch::clear() {
  events.clear();
  objects.clear();
  auxiliary.clear();
  banners.clear();
  skipped = 0;
  first_fault.clear();
  columns = nullptr;
  entries.clear();
  numbered = true;
  first_entry = fingerprint = 0;
}

}  // namespace cutflow
