// Taking events out of a batch, so that it is as if the file did not hold them.

#include <algorithm>

#include "cutflow/core/event/event_batch.hpp"
#include "cutflow/core/event/file_columns.hpp"
#include "cutflow/core/event/kept_rows.hpp"

namespace cutflow {
namespace {

/// Calls visit(row, first) for the origin of each object that has one. `first` is the first row of the object's event.
template <class Visit>
void change_origins(EventBatch& batch, const Visit& visit) {
  for (std::size_t event = 0; event < batch.events.size(); ++event) {
    for (Object& object : std::span(batch.objects).subspan(batch.events[event].first, batch.events[event].count)) {
      if (object.origin == 0) continue;
      FileRow origin = FileRow::of(object.origin);
      visit(origin.row, batch.columns->rows(origin.collection).offsets[event]);
      object.origin = origin.code();
    }
  }
}

void keep_objects(EventBatch& batch) {
  std::vector<std::uint32_t> rows;
  for (EventRecord& event : batch.events) {
    for (std::uint32_t row = event.first; row < event.first + event.count; ++row) rows.push_back(row);
    event.first = static_cast<std::uint32_t>(rows.size()) - event.count;
  }
  if (batch.sorts.size() != batch.objects.size()) batch.sorts.clear();
  keep_rows(batch.objects, rows);
  keep_rows(batch.sorts, rows);
  keep_rows(batch.drafts, rows);
}

}  // namespace

void EventBatch::keep(std::span<const std::uint32_t> kept) {
  if (kept.size() == events.size()) return;
  if (columns) {
    // Rows are about to move, so until then an origin counts from the start of its event.
    change_origins(*this, [](std::uint32_t& row, std::uint32_t first) { row -= first; });
    columns->keep(kept);
  }
  keep_rows(events, kept);
  keep_objects(*this);
  if (columns) change_origins(*this, [](std::uint32_t& row, std::uint32_t first) { row += first; });

  if (entries.empty()) {
    entries.assign(kept.begin(), kept.end());
  } else {
    keep_rows(entries, kept);
  }
  keep_rows(identities, kept);
  keep_rows(trials, kept);
  keep_rows(nominal_weights, kept);
  for (Banner& banner : banners)
    banner.event = static_cast<std::size_t>(std::ranges::lower_bound(kept, banner.event) - kept.begin());
}

}  // namespace cutflow
