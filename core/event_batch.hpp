#pragma once

#include <functional>
#include <string>

#include "cutflow/core/arena.hpp"
#include "cutflow/core/object.hpp"
#include "cutflow/core/results/cross_section.hpp"
#include "cutflow/core/unset_vector.hpp"

namespace cutflow {

/// One event as a file gives it.
struct EventRecord {
  std::uint32_t first = 0, count = 0;  ///< Its objects, in EventBatch::objects. The missing momentum is one of them.
  double weight = 1;
  bool weighted = false;  ///< The file gives the weight.
  /// The bit(Level) and bit(JetClass) that it holds.
  std::uint8_t levels = bit(Level::detector), jet_classes = bit(JetClass::reconstructed);
  std::uint64_t number = 0, trigger = 0;
};

/// Consecutive events of one file. A reader fills it, and nothing downstream knows the file's format.
struct EventBatch {
  /// A declaration, and the first event that it applies to.
  struct Banner {
    std::size_t event = 0;
    Declaration declared;
  };

  std::vector<EventRecord> events;
  UnsetVector<Object> objects;
  std::vector<double> extras;  ///< For each event, a value for each of Needs::event_extras.
  Arena<double> auxiliary;     ///< Holds what Object::auxiliary points to.
  std::vector<Banner> banners;
  std::uint64_t skipped = 0;  ///< Damaged events that were left out on request.
  std::string first_fault;    ///< What was wrong with the first of them.

  /// If set, the events lack their jets, which this adds to those of the given places. Most events fail a cut on
  /// triggers or leptons, and never need theirs. A reader that is asked for Needs::copies leaves it unset.
  std::function<void(EventBatch&, std::span<const std::uint32_t>)> deferred_jets;

  std::span<const Object> objects_of(const EventRecord& event) const {
    return std::span(objects).subspan(event.first, event.count);
  }

  /// The events, counted from banner to banner.
  std::vector<Segment> segments() const;
  void clear();
};

}  // namespace cutflow
