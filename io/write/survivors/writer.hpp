#pragma once

#include "cutflow/core/counting/runner.hpp"
#include "cutflow/io/write/survivors/value_table.hpp"

namespace cutflow {

/// Consecutive events of a file.
struct Chunk {
  const EventBatch& events;
  Batch* survivors;          ///< With just the survivors of the main cuts alive. Null where there is no pipeline.
  Runner* runner = nullptr;  ///< The one that has just run the events, if any.

  /// The objects of a survivor: the file's, or else copies of the detector's, which are kept in `room`.
  std::span<const Object> objects_of(std::uint32_t event, std::vector<Object>& room) const {
    if (survivors == nullptr || !survivors->has_detected_objects) return events.objects_of(events.events[event]);
    room.clear();
    for (const Object* object : (*survivors)[event].list(detected_slot)) room.push_back(*object);
    // The order of LHCO.
    std::ranges::sort(
        room, [](const Object& a, const Object& b) { return a.type != b.type ? a.type < b.type : harder(a, b); });
    return room;
  }
};

/// The serial step after a chunk, called in file order with the count of events read from the file before it. The chunk
/// is gone by then, so the function must own what it needs. It may be empty.
using Emit = std::function<void(std::uint64_t events_before)>;

/// Writes something about each event that passes the main cuts.
class SurvivorWriter {
 public:
  virtual ~SurvivorWriter() = default;

  /// Called before the first chunk of each file.
  virtual void begin(const std::string& /*input*/) {}
  /// Called for each chunk, on any thread and concurrently.
  virtual Emit take(const Chunk& chunk) = 0;
  /// Called after the last chunk of each sample.
  virtual void end_sample(const SampleResult& /*sample*/) {}
  /// Called after the last sample. As with an OutputFile, nothing appears until commit().
  virtual void finish(const SampleResult& sample, const Counts& counts) = 0;
  virtual void commit() = 0;
};

/// A CSV table of the card's values, at full precision.
std::unique_ptr<SurvivorWriter> values_writer(const std::string& path, const ValueTable& table);

/// The events as LHCO, under the cross section of what survives.
std::unique_ptr<SurvivorWriter> skim_writer(const std::string& path);

}  // namespace cutflow
