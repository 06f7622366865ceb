#include "cutflow/io/run/engine.hpp"

#include <fmt/format.h>

#include <condition_variable>
#include <deque>
#include <mutex>
#include <thread>
#include <utility>

#include "cutflow/core/counting/blinding.hpp"
#include "cutflow/io/base/messages.hpp"
#include "cutflow/io/base/url.hpp"
#include "cutflow/io/run/cores.hpp"
#include "cutflow/io/write/json/json_skim.hpp"

namespace cutflow {

namespace {

/// Returns how many events it has dropped.
std::size_t drop_entries(EventBatch& batch, const std::vector<bool>& marked) {
  std::vector<std::uint32_t> kept;
  const std::size_t count = batch.events.size();
  for (std::uint32_t event = 0; event < count; ++event) {
    const std::uint64_t entry = batch.first_entry + batch.entry_of(event);
    if (entry >= marked.size() || !marked[entry]) kept.push_back(event);
  }
  batch.keep(kept);
  return count - kept.size();
}

}  // namespace

/// The state of one thread. A thread reads, decodes and runs a chunk itself, while the chunk is in its cache.
struct alignas(128) Engine::Worker {
  std::vector<char> buffer;
  EventBatch events;
  std::unique_ptr<Runner> runner;
  std::deque<Blinder> blinders;  ///< One for each pipeline.
};

/// The reading of one file by all the workers.
class Engine::Pass {
 public:
  Pass(Engine& engine, Reader& reader, const std::string& name, const Observer& observer)
      : engine_(engine), reader_(reader), observer_(observer), ring_(4 * engine.workers_.size()), name_(name) {}

  void run() {
    threads_.reserve(engine_.workers_.size());
    work(engine_.workers_.front());
    // The reading has ended, so no thread is added to `threads_` any more.
    for (std::thread& thread : threads_) thread.join();
    listener_.end_of_file();
    if (error_) std::rethrow_exception(error_);
  }

  FileResult result;
  std::string first_error;
  const std::vector<bool>* duplicates = nullptr;  ///< As in ReadOptions.

 private:
  /// A worker's results for one chunk, which wait to be delivered in file order.
  struct Outcome {
    std::uint64_t events = 0, skipped = 0, duplicates = 0;
    std::vector<Segment> segments;
    std::string first_error;
    double progress = 0;
    Emit emit;
    std::exception_ptr error;
  };

  void work(Worker& worker) {
    const messages::Listening listening(listener_);
    for (;;) {
      Outcome outcome;
      Decode decode;
      std::unique_lock reading(reader_mutex_);
      const std::uint64_t place = started_++;
      ended_ = ended_ || !wait_for_room(place);
      if (ended_) return;
      try {
        decode = blaming_file([&] { return reader_.next(worker.buffer); });
        outcome.progress = reader_.progress();
      } catch (...) {
        outcome.error = std::current_exception();
      }
      ended_ = !decode;
      if (!ended_) add_thread();
      reading.unlock();
      try {
        if (decode) process(decode, worker, outcome);
      } catch (...) {
        outcome.error = std::current_exception();
      }
      hand_in(place, std::move(outcome));
    }
  }

  /// Starts one more thread. Called once per chunk, so that a small file does not pay for many threads.
  void add_thread() {
    if (threads_.size() + 1 == engine_.workers_.size()) return;
    Worker& worker = engine_.workers_[threads_.size() + 1];
    try {
      move_to_another_core(threads_.emplace_back([this, &worker] { work(worker); }));
    } catch (const std::exception&) {
      return;  // A batch system may cap threads or memory. Those that run will do the work.
    }
  }

  void process(const Decode& decode, Worker& worker, Outcome& outcome) const {
    EventBatch& events = worker.events;
    events.clear();
    blaming_file([&] { decode(events); });
    ++engine_.batches_;
    while (worker.blinders.size() < engine_.pipelines_.size())
      worker.blinders.emplace_back(*engine_.pipelines_[worker.blinders.size()]);
    for (Blinder& blinder : worker.blinders) blinder.hide(events);
    // After blinding, so that the number of duplicates tells nothing of a blind region.
    if (duplicates != nullptr) outcome.duplicates = drop_entries(events, *duplicates);
    outcome.events = events.events.size();
    outcome.skipped = events.skipped;
    outcome.segments = events.segments();
    outcome.first_error = events.first_error;
    if (events.events.empty()) return;
    if (!engine_.pipelines_.empty() && !worker.runner) worker.runner = engine_.new_runner();
    Batch* survivors = worker.runner ? &worker.runner->run(events) : nullptr;
    if (observer_) outcome.emit = observer_({events, survivors, worker.runner.get()});
  }

  /// Waits until the ring has a free slot for this chunk. Returns false if the run has failed.
  bool wait_for_room(std::uint64_t place) {
    std::unique_lock lock(ring_mutex_);
    room_.wait(lock, [&] { return error_ || place < delivered_ + ring_.size(); });
    return !error_;
  }

  /// Stores a chunk's outcome. If it is next in file order, this thread delivers it and those that are ready after it.
  void hand_in(std::uint64_t place, Outcome outcome) {
    std::unique_lock lock(ring_mutex_);
    ring_[place % ring_.size()] = std::move(outcome);
    if (place != delivered_) return;
    while (!error_ && ring_[delivered_ % ring_.size()]) {
      const std::optional<Outcome> due = std::exchange(ring_[delivered_ % ring_.size()], std::nullopt);
      lock.unlock();
      const std::exception_ptr error = due->error ? due->error : deliver(*due);
      lock.lock();
      error_ = error;
      ++delivered_;
      room_.notify_all();
    }
  }

  std::exception_ptr deliver(const Outcome& outcome) try {
    if (outcome.emit) outcome.emit(events_);
    for (const Segment& segment : outcome.segments) append(result.segments, segment);
    events_ += outcome.events;
    result.skipped += outcome.skipped;
    result.duplicates += outcome.duplicates;
    if (first_error.empty()) first_error = outcome.first_error;
    if (!listener_.progress(name_, outcome.progress, events_)) throw Cancelled();
    return nullptr;
  } catch (...) {
    return std::current_exception();
  }

  Engine& engine_;
  Reader& reader_;
  const Observer& observer_;

  std::mutex reader_mutex_;  ///< Guards the reader and the next three.
  std::uint64_t started_ = 0;
  bool ended_ = false;
  std::vector<std::thread> threads_;

  std::mutex ring_mutex_;  ///< Guards the next three.
  std::vector<std::optional<Outcome>> ring_;
  std::uint64_t delivered_ = 0;
  std::exception_ptr error_;
  std::condition_variable room_;

  std::uint64_t events_ = 0;  ///< Only the thread that delivers touches this and the result.
  const std::string& name_;
  messages::Listener& listener_ = messages::listener();
};

Engine::Engine(RunMode mode, std::size_t threads) : mode_(mode), workers_(std::max<std::size_t>(threads, 1)) {}

Engine::~Engine() = default;

FileResult Engine::read(const std::string& path, const ReadOptions& options, const Observer& observer) {
  const std::string name = path == "-" ? "standard input" : public_name(path);
  FileResult result = read(*open_events(path, options), name, observer, options.duplicates);
  const auto is_empty = [](const Segment& segment) { return segment.tally.events == 0; };
  const bool may_drop_events =
      options.duplicates != nullptr || std::ranges::any_of(pipelines_, &Pipeline::hides_events);
  if (options.parts == 1 && !may_drop_events && std::ranges::all_of(result.segments, is_empty)) {
    messages::warning(name + ": the file holds no events");
  }
  return result;
}

FileResult Engine::read(Reader& reader, const std::string& name, const Observer& observer,
                        const std::vector<bool>* duplicates) {
  const FileDescription description = reader.description();
  for (const std::string& warning : description.warnings) messages::warning(warning);
  Pass pass(*this, reader, name, observer);
  pass.duplicates = duplicates;
  try {
    pass.run();
  } catch (const EventError& error) {
    throw UserError(name + ": " + error.what());
  }
  FileResult result = std::move(pass.result);
  result.format = description.format;
  result.beside = description.beside;
  result.notes = description.notes;
  for (const std::string& warning : description.warnings) {
    // Warnings become notes so that a stored result keeps them. Dropping the file's name lets equal ones be merged.
    result.notes.push_back("Warning: " + warning.substr(warning.starts_with(name + ": ") ? name.size() + 2 : 0));
  }
  result.choices = description.choices;
  result.generated_weight = description.generated_weight;
  result.generated = description.generated;
  result.stated_pb = description.stated_pb;
  if (description.skim) add_skim_origins(*description.skim, name, result);
  result.cross_section_warnings = description.cross_section_warnings;
  if (result.skipped > 0) {
    messages::warning(fmt::format("skipped {} damaged event{}; the first fault is {}", result.skipped,
                                  result.skipped == 1 ? "" : "s", pass.first_error));
  }
  return result;
}

void Engine::use(Pipelines pipelines) {
  for (Worker& worker : workers_) {
    worker.runner = nullptr;
    worker.blinders.clear();
  }
  shared_ = nullptr;
  pipelines_ = std::move(pipelines);
}

std::unique_ptr<Runner> Engine::new_runner() {
  std::unique_lock lock(shared_mutex_);
  if (!shared_) shared_ = Runner::share(pipelines_, mode_);
  lock.unlock();
  return std::make_unique<Runner>(shared_);
}

std::vector<Counts> Engine::take_counts() {
  std::vector<Counts> totals;
  const auto add = [&](const Runner& runner) {
    for (std::size_t card = 0; card < pipelines_.size(); ++card) {
      if (card < totals.size()) {
        totals[card] += runner.counts(card);
      } else {
        totals.push_back(runner.counts(card));
      }
    }
  };
  for (Worker& worker : workers_) {
    if (worker.runner) add(*std::exchange(worker.runner, nullptr));
  }
  if (totals.empty() && !pipelines_.empty()) add(*new_runner());
  return totals;
}

}  // namespace cutflow
