#pragma once

#include "cutflow/core/results/result.hpp"
#include "cutflow/core/runner.hpp"
#include "cutflow/io/read/reader.hpp"

namespace cutflow {

/// Consecutive events of a file.
struct Chunk {
  const EventBatch& events;
  Batch* survivors;  ///< With just the survivors of the main cuts alive. Null where there is no pipeline.
};

/// Runs serially, in file order, and is told how many events that were read of this file came before its chunk.
/// The chunk is gone by then, so it must own what it needs. It may be empty.
using Emit = std::function<void(std::uint64_t events_before)>;

/// Runs on any thread, beside others of its kind. It may be empty.
using Observer = std::function<Emit(const Chunk&)>;

/// Streams files through a pipeline on several threads, in flat memory.
class Engine {
 public:
  /// The pipeline, which may be null, must outlive the engine.
  Engine(const Pipeline* pipeline, RunMode mode, std::size_t threads);
  ~Engine();

  /// Of several faults, it throws the first in file order. The caller sets options.needs, as from a Schedule.
  FileResult read(const std::string& path, const ReadOptions& options, const Observer& observer = {});
  /// The same for a file that is open already. It does not look for the files beside it.
  FileResult read(Reader& reader, const std::string& name, const Observer& observer = {});

  /// The counts since the last call.
  Counts take_counts();

 private:
  struct Worker;
  class Pass;

  const Pipeline* pipeline_;
  RunMode mode_;
  std::vector<Worker> workers_;
};

}  // namespace cutflow
