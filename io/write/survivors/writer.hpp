#pragma once

#include "cutflow/core/counting/runner.hpp"
#include "cutflow/core/results/result.hpp"

namespace cutflow {

/// Consecutive events of a file.
struct Chunk {
  const EventBatch& events;
  Batch* survivors;  ///< With just the survivors of the main cuts alive. Null where there is no pipeline.
};

/// Runs serially, in file order, and is told how many events that were read of this file came before its chunk.
/// The chunk is gone by then, so it must own what it needs. It may be empty.
using Emit = std::function<void(std::uint64_t events_before)>;

/// Writes something about each event that passes the main cuts.
class SurvivorWriter {
 public:
  virtual ~SurvivorWriter() = default;

  /// Before the first chunk of each file.
  virtual void begin(const std::string& /*input*/) {}
  /// Runs on any thread, beside others of its kind.
  virtual Emit take(const Chunk& chunk) = 0;
  /// After the last sample. As for an OutputFile, only commit() makes anything appear.
  virtual void finish(const SampleResult& sample, const Counts& counts) = 0;
  virtual void commit() = 0;
};

/// A CSV table of the card's values, at full precision.
std::unique_ptr<SurvivorWriter> values_writer(const std::string& path, const Pipeline& pipeline);

/// The events as LHCO, under the cross section of what survives.
std::unique_ptr<SurvivorWriter> skim_writer(const std::string& path);

}  // namespace cutflow
