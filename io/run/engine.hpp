#pragma once

#include <atomic>
#include <mutex>

#include "cutflow/io/read/reader.hpp"
#include "cutflow/io/write/survivors/writer.hpp"

namespace cutflow {

/// Called for each chunk, on any thread and concurrently. It may be empty.
using Observer = std::function<Emit(const Chunk&)>;

/// Thrown when the listener has asked to stop.
struct Cancelled : std::runtime_error {
  Cancelled() : std::runtime_error("the run was cancelled") {}
};

/// Streams files through pipelines on several threads, in constant memory.
class Engine {
 public:
  /// It only reads, until it is given pipelines.
  Engine(RunMode mode, std::size_t threads);
  ~Engine();

  /// Reads one file. Of several errors, it throws the first in file order. The caller sets options.needs.
  FileResult read(const std::string& path, const ReadOptions& options, const Observer& observer = {});
  /// Reads a file that is already open, without looking for its side files.
  FileResult read(Reader& reader, const std::string& name, const Observer& observer = {},
                  const std::vector<bool>* duplicates = nullptr);

  /// Changes the pipelines, which may be done while a file is being opened. What the old ones have counted is dropped.
  void use(Pipelines pipelines);
  /// For each pipeline, the counts since the last call.
  std::vector<Counts> take_counts();
  /// How many batches of events it has been given so far.
  std::uint64_t batches() const { return batches_; }

 private:
  struct Worker;
  class Pass;

  /// Any thread may call it.
  std::unique_ptr<Runner> new_runner();

  Pipelines pipelines_;
  RunMode mode_;
  std::mutex shared_mutex_;
  std::shared_ptr<Runner::Shared> shared_;  ///< Null until the pipelines get their first runner.
  std::vector<Worker> workers_;
  std::atomic<std::uint64_t> batches_ = 0;
};

}  // namespace cutflow
