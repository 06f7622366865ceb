#include "cutflow/io/trees/assembly.hpp"

#include <fmt/format.h>

#include "cutflow/io/trees/entry_checks.hpp"
#include "cutflow/io/trees/surroundings.hpp"

namespace cutflow::trees {
namespace {

double tag_of(double stored, const TagRule& rule) {
  static constexpr std::array<double, 2> untagged_or_tagged{0, 1};  // A cast would become a branch.
  if (rule.threshold) return untagged_or_tagged[static_cast<std::size_t>(stored >= *rule.threshold)];
  if (!is_defined(stored)) return 0;  // The tagger could not judge this jet.
  if (rule.bit) return static_cast<double>(static_cast<std::int64_t>(std::fmod(stored, 0x1p32)) >> *rule.bit & 1);
  return stored;
}

/// Where each field's values are. Null for what is not read.
using Fields = ByField<const double*>;

void convert_momentum(const Fields& fields, std::size_t index, double units_per_gev, Object& object) {
  const auto gev = [&](Field field) { return fields[field] == nullptr ? 0 : fields[field][index] / units_per_gev; };
  FourVector p{gev(Field::energy), gev(Field::px), gev(Field::py), gev(Field::pz)};
  if (fields[Field::px] != nullptr) {
    const Object polar = composite_of(p);
    object.pt = polar.pt;
    object.eta = polar.eta;
    object.phi = std::atan2(p.py, p.px);
  } else {
    object.pt = gev(Field::pt);
    if (fields[Field::energy] != nullptr) p.px = object.pt * std::cosh(fields[Field::eta][index]);
  }
  if (fields[Field::energy] != nullptr) object.mass = p.mass();
  if (fields[Field::mass] != nullptr) object.mass /= units_per_gev;
}

void fill_object(const Fields& fields, std::size_t index, const TagRule& tag, Object& object) {
  if (fields[Field::pt] != nullptr) {
    object.pt = fields[Field::pt][index];
    object.phi = fields[Field::phi][index];
  }
  if (fields[Field::eta] != nullptr) object.eta = std::clamp(fields[Field::eta][index], -eta_limit, eta_limit);
  if (fields[Field::mass] != nullptr) object.mass = std::max(0.0, fields[Field::mass][index]);
  if (fields[Field::charge] != nullptr) object.tracks = fields[Field::charge][index];
  if (fields[Field::tracks] != nullptr) {
    // LHCO keeps a tau's charge as the sign of its track count, which therefore cannot be 0.
    const double tracks = std::abs(fields[Field::tracks][index]);
    object.tracks = object.type == ObjectType::jet ? tracks : object.charge() * std::max(1.0, tracks);
  }
  if (fields[Field::btag] != nullptr) object.btag = tag_of(fields[Field::btag][index], tag);
  if (fields[Field::had_em] != nullptr) object.had_em = fields[Field::had_em][index];
}

/// The objects of one source that are worth making, over some entries.
struct Picks {
  Fields fields{};
  UnsetVector<std::uint32_t> indices;  ///< In the fields.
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
    for (const Source& source : plan_.sources) picks.push_back(pick(source));
    // Of each event's objects in the batch. Each source moves them past its own.
    std::vector<std::uint32_t> places(count_ + 1, static_cast<std::uint32_t>(batch_.objects.size()));
    for (const Picks& some : picks) std::ranges::transform(places, some.starts, places.begin(), std::plus());
    batch_.objects.resize(places.back());
    const std::span<const EventRecord> events = add_events(places);
    for (std::size_t i = 0; i < picks.size(); ++i) add_objects(plan_.sources[i], picks[i], places);
    if (plan_.counts_tracks || plan_.isolates_muons || plan_.links_muons) add_surroundings(events);
  }

 private:
  const double* values_in(Slot slot) const { return slot == no_slot ? nullptr : entries_.columns[slot][first_].data(); }

  /// 1 for each object that is in use and selected.
  std::vector<std::uint8_t> chosen(const Source& source, const std::uint32_t* starts) const {
    std::vector<std::uint8_t> flags(starts[count_] - starts[0], 1);
    if (const double* selector = values_in(source.slots[Field::selector])) {
      for (std::uint8_t& flag : flags) flag = static_cast<std::uint8_t>(source.rules.selection.keeps(*selector++));
    }
    if (const double* used = values_in(source.count)) {
      for (std::size_t entry = 0; entry < count_; ++entry) {
        std::fill(flags.begin() + (starts[entry] - starts[0]) + static_cast<std::ptrdiff_t>(used[entry]),
                  flags.begin() + (starts[entry + 1] - starts[0]), 0);
      }
    }
    return flags;
  }

  Picks pick(const Source& source) const {
    const std::uint32_t* starts = &entries_.columns[source.per_object.front()].starts[first_];
    const std::vector<std::uint8_t> flags = chosen(source, starts);
    Picks picks{{}, UnsetVector<std::uint32_t>(flags.size()), UnsetVector<std::uint32_t>(count_ + 1)};
    std::ranges::transform(source.slots, picks.fields.begin(), [&](Slot slot) { return values_in(slot); });
    const double *pt = picks.fields[Field::pt], *eta = picks.fields[Field::eta];
    const bool takes_all = source.rules.needs_conversion() || eta == nullptr;
    const auto [least_pt, most_abs_eta] = source.acceptance;
    UnsetVector<std::uint32_t> picked_before(flags.size() + 1);
    std::uint32_t picked = picked_before[0] = 0;
    for (std::uint32_t i = 0; i < flags.size(); ++i) {
      picks.indices[picked] = i;
      // Without a branch, since about half of all objects fail.
      picked +=
          flags[i] & (takes_all ? 1
                                : static_cast<unsigned>(pt[i] >= least_pt) &
                                      static_cast<unsigned>(std::min(std::abs(eta[i]), eta_limit) <= most_abs_eta));
      picked_before[i + 1] = picked;
    }
    picks.indices.resize(picked);
    for (std::size_t entry = 0; entry <= count_; ++entry)
      picks.starts[entry] = picked_before[starts[entry] - starts[0]];
    return picks;
  }

  std::span<const EventRecord> add_events(const std::vector<std::uint32_t>& places) {
    batch_.events.resize(batch_.events.size() + count_);
    const std::span<EventRecord> events = std::span(batch_.events).last(count_);
    for (std::size_t i = 0; i < count_; ++i) {
      events[i].first = places[i];
      events[i].count = places[i + 1] - places[i];
      events[i].weighted = !plan_.weights.empty();
      events[i].number = entries_.first + first_ + i + 1;
    }
    for (const Slot slot : plan_.weights) {
      const double* factor = values_in(slot);
      for (EventRecord& event : events) event.weight *= *factor++;
    }
    const auto value_if_any = [&](Slot slot, std::size_t i) {
      const std::span<const double> values = entries_.columns[slot][first_ + i];
      return values.empty() ? undefined : values.front();
    };
    for (std::size_t i = 0; i < count_; ++i) {
      const double number = plan_.event_number == no_slot ? undefined : value_if_any(plan_.event_number, i);
      if (number >= 0 && number < 0x1p63) events[i].number = static_cast<std::uint64_t>(number);
      for (const Slot slot : plan_.event_extras) batch_.extras.push_back(value_if_any(slot, i));
    }
    return events;
  }

  void add_objects(const Source& source, const Picks& picks, std::vector<std::uint32_t>& places) {
    // At the first pick of each entry: how far its place in the batch is ahead of it, which only grows.
    std::vector<std::uint32_t> leads(picks.indices.size() + 1);
    for (std::size_t entry = 0; entry < count_; ++entry) {
      leads[picks.starts[entry]] = places[entry] - picks.starts[entry];
      places[entry] += picks.starts[entry + 1] - picks.starts[entry];
    }
    const bool converts = source.rules.needs_conversion();
    std::vector<double> extras;
    std::uint32_t lead = 0;
    for (std::size_t i = 0; i < picks.indices.size(); ++i) {
      lead = std::max(lead, leads[i]);
      Object& object = batch_.objects[i + lead] = source.blank;
      fill_object(picks.fields, picks.indices[i], source.rules.tag, object);
      if (converts) convert_momentum(picks.fields, picks.indices[i], source.rules.units_per_gev, object);
      if (source.extras.empty()) continue;
      extras.clear();
      for (const Slot slot : source.extras) extras.push_back(values_in(slot)[picks.indices[i]]);
      object.auxiliary = batch_.auxiliary.store(extras);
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

void assemble(const Plan& plan, const Entries& entries, bool skip_bad_events, EventBatch& batch) {
  std::size_t first = 0;  // Of the sound entries that are not yet events.
  const std::size_t in_doubt = plainly_sound(plan, entries) ? 0 : entries.count;
  for (std::size_t entry = 0; entry < in_doubt; ++entry) {
    const std::optional<std::string> cause = fault_of(plan, entries, entry);
    if (!cause) continue;
    const std::string fault = fmt::format("{}: entry {}: {}", plan.file, entries.first + entry, *cause);
    if (!skip_bad_events) throw UserError(fault);
    if (batch.skipped++ == 0) batch.first_fault = fault;
    Assembler(plan, entries, first, entry, batch).run();
    first = entry + 1;
  }
  Assembler(plan, entries, first, entries.count, batch).run();
}

}  // namespace cutflow::trees
