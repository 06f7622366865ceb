#pragma once

#include "cutflow/cards/load.hpp"
#include "cutflow/io/run/engine.hpp"

namespace cutflow {

/// Writes something about each event that passes the main cuts.
class SurvivorWriter {
 public:
  virtual ~SurvivorWriter() = default;

  /// Before the first chunk of each file.
  virtual void begin(const std::string& /*input*/) {}
  /// As an Observer.
  virtual Emit take(const Chunk& chunk) = 0;
  /// After the last sample. As for an OutputFile, only commit() makes anything appear.
  virtual void finish(const SampleResult& sample, const Counts& counts) = 0;
  virtual void commit() = 0;
};

/// A CSV table of the card's values, at full precision.
std::unique_ptr<SurvivorWriter> values_writer(const std::string& path, const Pipeline& pipeline);

/// The events as LHCO, under the cross section of what survives.
std::unique_ptr<SurvivorWriter> skim_writer(const std::string& path);

/// An AEACuS .cut file, and one for each region beside it. The card must outlive the writer.
std::unique_ptr<SurvivorWriter> cut_writer(const std::string& path, const LoadedCard& card, const Registry& registry,
                                           bool with_file_channels = true);
/// The files that cut_writer() makes.
std::vector<std::string> cut_paths(const std::string& path, const LoadedCard& card);

}  // namespace cutflow
