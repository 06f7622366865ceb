#pragma once

#include "cutflow/core/counting/event_sets.hpp"
#include "cutflow/core/counting/runner.hpp"

namespace cutflow {

/// Takes the events of data that would pass a blind region out of a batch, before anything else sees them. That is
/// every event that passes with the card's own parameters, or at any point of a scan. One for each thread.
class Blinder {
 public:
  /// It does nothing unless Pipeline::hides_events().
  explicit Blinder(const Pipeline& pipeline);
  Blinder(const Blinder&) = delete;

  void hide(EventBatch& batch);

 private:
  Pipeline selections_;
  /// A runner of its own keeps the hidden events out of the run's tallies and notices.
  std::optional<Runner> runner_;
  std::vector<std::uint32_t> visible_;
};

namespace counting {

/// Finds the regions that overlap a blind one, and so lack events in data. It goes by their cuts, and by the events of
/// simulation, since those of data are hidden by then.
class BlindOverlaps {
 public:
  BlindOverlaps(const Pipeline& pipeline, const CardCounters& card);

  /// Call it once the sets of a batch are filled.
  void look_at(const EventSets& sets);
  bool found_for(std::size_t flow) const { return found_[flow]; }

 private:
  std::vector<SetId> blind_;
  /// For each flow that is not blind: under the card itself, and under each variation whose data are used.
  std::vector<std::vector<SetId>> survivors_;
  std::vector<bool> found_;
};

}  // namespace counting
}  // namespace cutflow
