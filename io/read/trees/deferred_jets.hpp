#pragma once

#include "cutflow/core/event_batch.hpp"
#include "cutflow/io/read/trees/entries.hpp"

namespace cutflow::trees {

const Source& jets_of(const Plan& plan);

/// An EventBatch::deferred_jets, for events that have room for every jet of their entry after their other objects.
struct DeferredJets {
  std::shared_ptr<const Plan> plan;
  Entries entries;
  std::vector<std::uint32_t> entry_of;  ///< For each event. Empty if the entries were plainly sound, and so all kept.

  void operator()(EventBatch& batch, std::span<const std::uint32_t> places) const;
};

}  // namespace cutflow::trees
