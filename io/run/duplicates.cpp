#include "cutflow/io/run/duplicates.hpp"

#include <fmt/format.h>

#include "cutflow/core/functions/kernels.hpp"
#include "cutflow/core/text.hpp"
#include "cutflow/io/base/output_file.hpp"
#include "cutflow/io/base/url.hpp"
#include "cutflow/io/run/event_keys.hpp"
#include "cutflow/io/run/sample_run.hpp"

namespace cutflow {
namespace {

/// The run itself says what there is to say of each file.
class OnlyProgress final : public messages::Listener {
 public:
  void warning(std::string_view /*text*/) override {}
  bool progress(std::string_view file, double share, std::uint64_t events) override {
    return outer_.progress(file, share, events);
  }
  void end_of_file() override { outer_.end_of_file(); }

 private:
  messages::Listener& outer_ = messages::listener();
};

/// A signed and an unsigned column give the same bits for one number, as a skim may store it in another type.
std::optional<std::uint64_t> exact_integer(const FileColumns::Numbers& column, std::size_t event) {
  const double value = column.values[event];
  if (value != std::trunc(value) || (std::abs(value) >= 0x1p53 && column.low_parts == nullptr)) return std::nullopt;
  const double low_part = column.low_parts == nullptr ? 0 : column.low_parts[event];
  return static_cast<std::uint64_t>(LargeNumber{value, low_part}.as_integer());
}

/// The keys of a batch, event after event.
std::vector<std::uint64_t> keys_in(const EventBatch& batch, std::span<const std::string> names) {
  std::vector<std::uint64_t> keys(batch.events.size() * names.size());
  for (std::size_t part = 0; part < names.size(); ++part) {
    const FileColumns::Numbers column = batch.columns->column(part);
    for (std::size_t event = 0; event < batch.events.size(); ++event) {
      const auto number = column.offsets == nullptr ? exact_integer(column, event) : std::nullopt;
      if (!number) {
        throw EventError(batch.events[event],
                         fmt::format("'unique_by' needs one exact whole number in {}", text::quoted(names[part])));
      }
      keys[event * names.size() + part] = *number;
    }
  }
  return keys;
}

Needs needs_of_keys(const Sample& sample, const std::string& path, const Schema& file) {
  Needs needs{.weights = false};
  for (const std::string& name : sample.unique_by) {
    const std::string start = fmt::format("{}: 'unique_by' names {}, but", public_name(path), text::quoted(name));
    if (file.find(name).kind != FileName::Kind::number)
      throw UserError(start + " the file has no such number for each event." + text::suggestion(name, file.names("")));
    if (file.is_single_precision(name))
      throw UserError(start + " the file stores it as a float, which cannot tell large numbers apart");
    needs.columns.push_back({"", name});
  }
  return needs;
}

class DuplicateSearch {
 public:
  DuplicateSearch(const LoadedCard& card, std::span<const Sample> samples, const Job& job, const FileShares& shares)
      : is_shard_(job.shard.count > 1), engine_({}, job.threads) {
    for (const std::span<const Sample> entry : by_entry(samples)) {
      const Sample& sample = entry.front();
      if (sample.unique_by.empty()) continue;
      for (std::size_t place = 0; place < sample.files.size(); ++place) {
        File& file = files_.emplace_back(File{&sample, &sample.files[place], reading_of(card, sample, job)});
        file.is_own = shares.choose_part(sample, place, file.reading);
      }
    }
    while (!files_.empty() && !files_.back().is_own) files_.pop_back();
  }

  /// Gives nothing if a file has failed, since its keys may have hidden other copies.
  std::optional<Duplicates> run(BadFiles& bad_files) {
    EventKeys keys;
    Duplicates duplicates;
    bool is_sound = true;
    const auto read_if_good = [&](const File& file, const Visit& visit) {
      if (bad_files.earlier_result(*file.sample, *file.path)) return;
      try {
        read_keys(file, visit);
      } catch (const BadFile& error) {
        bad_files.leave_out(*file.sample, *file.path, error);
        is_sound = false;
      }
    };
    for (const File& file : files_) {
      if (is_shard_ && file.is_own) read_if_good(file, [&](EventKeys::Key key, std::uint64_t) { keys.expect(key); });
    }
    for (File whole : files_) {
      whole.reading.part = 0;
      whole.reading.parts = 1;
      std::vector<bool> marks;
      read_if_good(whole, [&](EventKeys::Key key, std::uint64_t entry) {
        if (!(is_shard_ ? keys.see_if_expected(key) : keys.see(key))) return;
        marks.resize(entry + 1);
        marks.back() = true;
      });
      if (whole.is_own) duplicates[{whole.sample->name, *whole.path}] = std::move(marks);
    }
    return is_sound ? std::optional(std::move(duplicates)) : std::nullopt;
  }

 private:
  struct File {
    const Sample* sample = nullptr;
    const std::string* path = nullptr;
    ReadOptions reading;
    bool is_own = false;
  };
  /// It is called in the order of the file, with an event's key and its entry.
  using Visit = std::function<void(EventKeys::Key, std::uint64_t)>;

  void read_keys(const File& file, const Visit& visit) {
    const std::vector<std::string>& names = file.sample->unique_by;
    ReadOptions reading = file.reading;
    reading.bind = [&](const Schema& schema) { return needs_of_keys(*file.sample, *file.path, schema); };
    const FileResult read = engine_.read(*file.path, reading, [&](const Chunk& chunk) -> Emit {
      std::vector<std::uint64_t> entries(chunk.events.events.size());
      for (std::uint32_t event = 0; event < entries.size(); ++event)
        entries[event] = chunk.events.first_entry + chunk.events.entry_of(event);
      return [&, keys = keys_in(chunk.events, names), entries = std::move(entries)](std::uint64_t /*events_before*/) {
        for (std::size_t event = 0; event < entries.size(); ++event)
          visit(std::span(keys).subspan(event * names.size(), names.size()), entries[event]);
      };
    });
    if (!read.is_tree())
      throw UserError(public_name(*file.path) + ": 'unique_by' works only with trees and tables, such as ROOT files");
  }

  bool is_shard_;
  Engine engine_;
  std::vector<File> files_;
};

}  // namespace

Duplicates find_duplicates(const LoadedCard& card, std::span<const Sample> samples, const Job& job,
                           const FileShares& shares, BadFiles& bad_files) {
  OnlyProgress quiet;
  const messages::Listening listening(quiet);
  DuplicateSearch search(card, samples, job, shares);
  for (;;) {
    if (std::optional<Duplicates> found = search.run(bad_files)) return std::move(*found);
  }
}

void check_can_find_duplicates(std::span<const Sample> samples, const Job& job) {
  for (const Sample& sample : samples) {
    if (sample.unique_by.empty()) continue;
    if (job.skip_bad_files && job.shard.count > 1) {
      throw UserError(
          "with 'unique_by', shards cannot skip bad files: no shard would know that the first copy of its event was in "
          "a file that another has left out. Take the bad files out of the list, or run without shards.");
    }
    for (const std::string& path : sample.files) {
      if (is_stream(path)) throw UserError(path + ": 'unique_by' reads each file twice, so it cannot be a pipe");
    }
  }
}

}  // namespace cutflow
