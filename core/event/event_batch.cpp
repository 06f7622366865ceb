#include "cutflow/core/event/event_batch.hpp"

#include "cutflow/core/event/file_columns.hpp"

namespace cutflow {

std::vector<Segment> EventBatch::segments() const {
  std::vector<Segment> parts(banners.size() + 1);
  std::size_t next = 0;
  for (std::size_t i = 0; i < parts.size(); ++i) {
    Segment& part = parts[i];
    if (i > 0) part.declared = banners[i - 1].declared;
    const std::size_t end = i < banners.size() ? banners[i].event : events.size();
    const std::span own = std::span(events).subspan(next, end - next);
    for (const EventRecord& event : own.first(may_have_weights ? own.size() : 0)) {
      if (event.weighted) part.tally.add(event.weight);
    }
    part.weighted = part.tally.events;
    part.tally.add_unweighted(own.size() - part.weighted);
    for (std::size_t event = next; event < std::min(end, trials.size()); ++event) part.trials.add(trials[event]);
    for (std::size_t event = next; event < std::min(end, nominal_weights.size()); ++event) {
      part.nominal_weight.add(nominal_weights[event]);
    }
    next = end;
  }
  if (parts.front().tally.events == 0) parts.erase(parts.begin());
  return parts;
}

void EventBatch::find_sorts() {
  if (sorts.size() == objects.size()) return;
  sorts.resize(objects.size());
  std::ranges::transform(objects, sorts.begin(), sort_of);
}

std::vector<EventId> EventBatch::identifiers() const {
  std::vector<EventId> ids = columns ? columns->identifiers() : std::vector<EventId>();
  if (!ids.empty()) return ids;
  ids.resize(events.size());
  for (std::size_t event = 0; numbered && event < events.size(); ++event) ids[event].event = events[event].number;
  return ids;
}

void EventBatch::clear() {
  events.clear();
  may_have_weights = true;
  objects.clear();
  sorts.clear();
  drafts.clear();
  fill_drafts = nullptr;
  auxiliary.clear();
  banners.clear();
  trials.clear();
  nominal_weights.clear();
  skipped = 0;
  first_error.clear();
  columns = nullptr;
  entries.clear();
  identities.clear();
  numbered = true;
  first_entry = fingerprint = 0;
}

}  // namespace cutflow
