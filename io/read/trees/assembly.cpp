#include "cutflow/io/read/trees/assembly.hpp"

#include <fmt/format.h>

#include <utility>

#include "cutflow/io/read/trees/deferred_jets.hpp"
#include "cutflow/io/read/trees/entry_checks.hpp"
#include "cutflow/io/read/trees/object_columns.hpp"
#include "cutflow/io/read/trees/surroundings.hpp"

namespace cutflow::trees {
namespace {

/// The objects of one source that are worth making, over some entries.
struct Picks {
  ObjectColumns columns;
  UnsetVector<std::uint32_t> indices;  ///< In the columns.
  UnsetVector<std::uint32_t> starts;   ///< Of each entry in the indices, and the end of the last.
};

/// Makes events of consecutive sound entries. It goes source by source, since loops over the few objects of one entry
/// end where no processor can guess.
class Assembler {
 public:
  Assembler(const Plan& plan, const Entries& entries, std::size_t first, std::size_t end, EventBatch& batch)
      : plan_(plan), entries_(entries), first_(first), count_(end - first), batch_(batch) {}

  void run() {
    if (count_ == 0) return;
    std::vector<Picks> picks;
    picks.reserve(plan_.sources.size());
    for (const Source& source : plan_.sources) {
      if (!plan_.defers_jets || source.type != ObjectType::jet) picks.push_back(pick({source, entries_, first_}));
    }
    // Of each event's objects in the batch. Each source moves them past its own.
    std::vector<std::uint32_t> places(count_ + 1, static_cast<std::uint32_t>(batch_.objects.size()));
    for (const Picks& some : picks) std::ranges::transform(places, some.starts, places.begin(), std::plus());
    const std::span<EventRecord> events = add_events(places);
    if (plan_.defers_jets) {
      const ObjectColumns jets(jets_of(plan_), entries_, first_);
      for (std::size_t entry = 0; entry <= count_; ++entry) places[entry] += jets.start(entry);
      for (std::size_t entry = 0; entry < count_; ++entry) events[entry].first = places[entry];
    }
    batch_.objects.resize(places.back());
    for (Picks& some : picks) add_objects(some, places);
    if (plan_.counts_tracks || plan_.isolates_muons || plan_.links_muons) add_surroundings(events);
  }

 private:
  Picks pick(const ObjectColumns& columns) const {
    const std::uint32_t all = columns.start(count_);
    UnsetVector<std::uint32_t> picked_before(all + 1);
    for (std::uint32_t i = 0; i < all; ++i) picked_before[i] = static_cast<std::uint32_t>(columns.wanted(i));
    for (std::size_t entry = 0; columns.padded() && entry < count_; ++entry) {
      std::fill(&picked_before[columns.end(entry)], &picked_before[columns.start(entry + 1)], 0);
    }
    Picks picks{columns, UnsetVector<std::uint32_t>(all), UnsetVector<std::uint32_t>(count_ + 1)};
    std::uint32_t picked = 0;
    for (std::uint32_t i = 0; i < all; ++i) {
      const std::uint32_t wanted = std::exchange(picked_before[i], picked);
      picks.indices[picked] = i;
      picked += wanted;
    }
    picked_before[all] = picked;
    picks.indices.resize(picked);
    for (std::size_t entry = 0; entry <= count_; ++entry) picks.starts[entry] = picked_before[columns.start(entry)];
    return picks;
  }

  std::span<EventRecord> add_events(const std::vector<std::uint32_t>& places) {
    batch_.events.resize(batch_.events.size() + count_);
    const std::span<EventRecord> events = std::span(batch_.events).last(count_);
    for (std::size_t i = 0; i < count_; ++i) {
      events[i].first = places[i];
      events[i].count = places[i + 1] - places[i];
      events[i].weighted = plan_.weighted();
      events[i].weight = plan_.tree_weight;
      events[i].number = entries_.first + first_ + i + 1;
    }
    for (const Slot slot : plan_.weights) {
      const double* factor = entries_.values_from(first_, slot);
      for (EventRecord& event : events) event.weight *= *factor++;
    }
    const auto value_if_any = [&](Slot slot, std::size_t i) {
      const std::span<const double> values = entries_.columns[slot][first_ + i];
      return values.empty() ? undefined : values.front();
    };
    for (std::size_t i = 0; i < count_; ++i) {
      const double number = plan_.event_number == no_slot ? undefined : value_if_any(plan_.event_number, i);
      if (number >= 0 && plan_.whole_event_number) {
        events[i].number = static_cast<std::uint64_t>(entries_.whole_event_numbers[first_ + i].front());
      } else if (number >= 0 && number < 0x1p63) {
        events[i].number = static_cast<std::uint64_t>(number);
      }
      for (const Slot slot : plan_.event_extras) batch_.extras.push_back(value_if_any(slot, i));
    }
    return events;
  }

  void add_objects(Picks& picks, std::vector<std::uint32_t>& places) {
    // At the first pick of each entry: how far its place in the batch is ahead of it, which only grows.
    std::vector<std::uint32_t> leads(picks.indices.size() + 1);
    for (std::size_t entry = 0; entry < count_; ++entry) {
      leads[picks.starts[entry]] = places[entry] - picks.starts[entry];
      places[entry] += picks.starts[entry + 1] - picks.starts[entry];
    }
    std::uint32_t lead = 0;
    for (std::size_t i = 0; i < picks.indices.size(); ++i) {
      lead = std::max(lead, leads[i]);
      picks.columns.make(picks.indices[i], batch_.objects[i + lead], batch_.auxiliary);
    }
  }

  void add_surroundings(std::span<const EventRecord> events) {
    for (std::size_t i = 0; i < count_; ++i) {
      const auto deposits = [&](const Deposits& slots) {
        const auto values = [&](Slot slot) { return entries_.columns[slot][first_ + i]; };
        return DepositList{values(slots.pt), values(slots.eta), values(slots.phi)};
      };
      const std::span<Object> objects = std::span(batch_.objects).subspan(events[i].first, events[i].count);
      if (plan_.counts_tracks) count_tracks(objects, deposits(plan_.tracks));
      if (plan_.isolates_muons) isolate_muons(objects, deposits(plan_.tracks), deposits(plan_.towers));
      if (plan_.links_muons) link_muons_to_jets(objects);
    }
  }

  const Plan& plan_;
  const Entries& entries_;
  std::size_t first_, count_;
  EventBatch& batch_;
};

}  // namespace

void assemble(const std::shared_ptr<const Plan>& plan, Entries entries, bool skip_bad_events, EventBatch& batch) {
  std::size_t first = 0;  // Of the sound entries that are not yet events.
  std::vector<std::uint32_t> sound;
  const std::size_t in_doubt = plainly_sound(*plan, entries) ? 0 : entries.count;
  for (std::uint32_t entry = 0; entry < in_doubt; ++entry) {
    const std::optional<std::string> cause = fault_of(*plan, entries, entry);
    if (!cause) {
      sound.push_back(entry);
      continue;
    }
    const std::string fault = fmt::format("{}: entry {}: {}", plan->file, entries.first + entry, *cause);
    if (!skip_bad_events) throw UserError(fault);
    if (batch.skipped++ == 0) batch.first_fault = fault;
    Assembler(*plan, entries, first, entry, batch).run();
    first = entry + 1;
  }
  Assembler(*plan, entries, first, entries.count, batch).run();
  if (plan->defers_jets) batch.deferred_jets = DeferredJets{plan, std::move(entries), std::move(sound)};
}

}  // namespace cutflow::trees
