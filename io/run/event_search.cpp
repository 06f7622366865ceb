#include "cutflow/io/run/event_search.hpp"

#include <fmt/format.h>

#include "cutflow/core/counting/blinding.hpp"
#include "cutflow/core/text.hpp"
#include "cutflow/io/base/url.hpp"
#include "cutflow/io/run/sample_run.hpp"
#include "cutflow/io/write/tables/notes.hpp"

namespace cutflow {
namespace {

class EventSearch {
 public:
  EventSearch(const LoadedCard& card, const WantedEvent& wanted) : card_(card), wanted_(wanted) {}

  /// Reads on after the event if it is given by its numbers, since a file may repeat those.
  void search(const SampleRun& run, const std::string& path) {
    const std::string name = path == "-" ? "standard input" : public_name(path);
    const std::unique_ptr<Reader> reader = open_events(path, run.reading());
    events_ = 0;
    blinder_.reset();
    try {
      while (!(found && wanted_.position) && search_next_batch(*reader, run)) {
        if (!messages::listener().progress(name, reader->progress(), events_)) throw Cancelled();
      }
    } catch (const BadFile& error) {
      if (!found) throw;
      messages::warning(fmt::format("after this event, the file cannot be read: {}", error.what()));
    }
    messages::listener().end_of_file();
    if (!found) return;
    found->file = name;
    for (const std::string& warning : reader->description().warnings) messages::warning(warning);
    if (repeats_.empty()) return;
    messages::warning(fmt::format("{} has further events {}; this is the first. For the others, give --position {}",
                                  name, wanted_.id.text(), tables::some_of(repeats_)));
  }

  std::string why_absent() const {
    if (wanted_.position) {
      return fmt::format("there is no event at position {}, as there are only {}", *wanted_.position,
                         tables::counted(events_, "event"));
    }
    std::string lacks = "there is no event " + wanted_.id.text();
    if (!example_) return lacks;
    if (!example_->event) return lacks + ", as the events have no numbers. Give a position, as in --position 1";
    const bool asks_too_much = (wanted_.id.run && !example_->run) || (wanted_.id.block && !example_->block);
    if (!asks_too_much) return fmt::format("{}; the first is {}", lacks, example_->text());
    return fmt::format("{}, as the events have no {}. Name one as in --event {}", lacks,
                       example_->run ? "luminosity block" : "run", example_->text());
  }

  std::optional<trace::EventTrace> found;

 private:
  bool is_wanted(const EventId& id, std::uint64_t position) const {
    const EventId& own = wanted_.id;
    if (wanted_.position) return position == wanted_.position;
    return id.event == own.event && (!own.run || id.run == own.run) && (!own.block || id.block == own.block);
  }

  /// False at the end of the file.
  bool search_next_batch(Reader& reader, const SampleRun& run) {
    const Decode decode = blaming_file([&] { return reader.next(buffer_); });
    if (!decode) return false;
    batch_.clear();
    blaming_file([&] { decode(batch_); });
    if (batch_.events.empty()) return true;
    const cards::Compilation& compiled = *run.cards().front().compiled();
    if (!blinder_) blinder_.emplace(compiled.pipeline);
    blinder_->hide(batch_);
    const std::vector<EventId> ids = batch_.identifiers();
    for (std::uint32_t event = 0; event < ids.size(); ++event) {
      if (!example_) example_ = ids[event];
      if (!is_wanted(ids[event], ++events_)) continue;
      if (found) {
        repeats_.push_back(std::to_string(events_));
        continue;
      }
      found = trace::trace_event(compiled.pipeline, compiled.probes, batch_, event);
      found->is_data = run.sample().kind == SampleKind::data;
      found->card = card_.path;
      found->sample = run.sample().name;
      if (compiled.pipeline.reading.through_detector) found->detector = public_name(card_.source.detector->name);
      found->position = events_;
      found->id = ids[event];
    }
    return true;
  }

  const LoadedCard& card_;
  const WantedEvent& wanted_;
  std::vector<char> buffer_;
  EventBatch batch_;
  std::optional<Blinder> blinder_;  ///< For the file at hand. A hidden event is reported as an absent one is.
  std::uint64_t events_ = 0;        ///< Of the file at hand, so far.
  std::optional<EventId> example_;
  std::vector<std::string> repeats_;  ///< The positions of later events with the same numbers.
};

}  // namespace

trace::EventTrace find_and_trace(const LoadedCard& card, std::span<const SearchedFile> files, const WantedEvent& wanted,
                                 const Job& job) {
  messages::WithoutRepeats once(messages::listener());
  const messages::Listening listening(once);
  const RunMode mode{.columns = true};  // The needs of the probes are among those of the columns.
  Engine idle(mode, 1);
  EventSearch search(card, wanted);
  std::optional<SampleRun> run;
  for (const auto& [sample, path] : files) {
    if (!run || &run->sample() != sample) run.emplace(std::vector{&card}, *sample, job, mode, idle);
    search.search(*run, path);
    if (search.found) return std::move(*search.found);
  }
  const std::string place =
      files.size() == 1 ? public_name(files.front().path) : fmt::format("in the {} files", files.size());
  const bool is_blind = card.source.has_blind_regions && !card.options.unblind;
  const auto is_certified = [](const SearchedFile& file) { return !file.sample->certified.empty(); };
  throw UserError(fmt::format("{}: {}.{}{}", place, search.why_absent(),
                              std::ranges::any_of(files, is_certified)
                                  ? " Events outside the certified luminosity blocks are not searched."
                                  : "",
                              is_blind ? " Data in a blind region are not searched." : ""));
}

}  // namespace cutflow
