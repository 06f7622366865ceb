#include "cutflow/io/read/columnar/entry_checks.hpp"

#include <fmt/format.h>

#include "cutflow/core/graph/search_simd.hpp"
#include "cutflow/core/graph/strides.hpp"
#include "cutflow/core/size_limits.hpp"
#include "cutflow/core/text.hpp"

namespace cutflow::columnar {
namespace {

/// The values that a branch may have.
struct Bounds {
  double least = -size_limits::magnitude, most = size_limits::magnitude;
  std::string_view what = "measured";

  bool admit(double value) const { return value >= least && value <= most; }
  bool admit_all(std::span<const double> values) const { return graph::simd::all_within(values, least, most); }
};

std::optional<Bounds> bounds_of(const Source& source, Field field) {
  // Generator particles may lie along the beam or be unphysical, so they have no bounds.
  if (source.type == ObjectType::other || field == Field::had_em || field == Field::selector) return std::nullopt;
  if (field == Field::pt) return Bounds{.least = 0, .what = "a pT"};
  // A PDG code has the opposite sign. The charge of a tau that was a jet may be the sum over its tracks.
  const bool is_light = source.type == ObjectType::electron || source.type == ObjectType::muon;
  return field == Field::charge && is_light ? Bounds{-1, 1, "a lepton's charge"} : Bounds();
}

/// Calls visit(field, slot, bounds) for each field of the source that is read and has bounds.
template <class Visit>
void for_each_bounded(const Source& source, const Visit& visit) {
  for (std::size_t i = 0; i < field_count; ++i) {
    const auto field = static_cast<Field>(i);
    if (const std::optional<Bounds> bounds = bounds_of(source, field); bounds && source.slots[field] != no_slot)
      visit(field, source.slots[field], *bounds);
  }
}

struct BadEntry : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// Checks the values of one entry, and throws BadEntry for the first that is wrong.
class EntryCheck {
 public:
  EntryCheck(const Plan& plan, const Entries& entries, std::size_t entry)
      : plan_(plan), entries_(entries), entry_(entry) {}

  void run() const {
    std::size_t objects = 0;
    for (const Source& source : plan_.sources) {
      const std::size_t used = objects_in_use(source);
      if ((objects += used) > size_limits::objects_per_event) {
        throw BadEntry(fmt::format("the event is past the limit of {} objects", size_limits::objects_per_event));
      }
      check_objects(source, used);
    }
    for (const Deposits& deposits : {plan_.tracks, plan_.towers}) {
      if (deposits.pt != no_slot) common_size(std::array{deposits.pt, deposits.eta, deposits.phi});
    }
    double weight = 1;
    for (const Slot slot : plan_.weights) {
      if (!Bounds().admit(weight *= single(slot))) refuse_value(slot, single(slot), "a weight");
    }
    if (plan_.event_number != no_slot && !values(plan_.event_number).empty()) single(plan_.event_number);
  }

 private:
  std::span<const double> values(Slot slot) const { return entries_[slot][entry_]; }
  std::string name_in(Slot slot) const { return text::quoted(plan_.columns[slot]->name()); }

  [[noreturn]] void refuse_value(Slot slot, double value, std::string_view what) const {
    throw BadEntry(fmt::format("{} is {}, which cannot be {}", name_in(slot), value, what));
  }

  double single(Slot slot) const {
    const std::size_t size = values(slot).size();
    if (size != 1) throw BadEntry(fmt::format("{} has {} values, not one", name_in(slot), size));
    return values(slot).front();
  }

  std::size_t common_size(std::span<const Slot> slots) const {
    const std::size_t expected = values(slots.front()).size();
    for (const Slot slot : slots) {
      if (values(slot).size() == expected) continue;
      throw BadEntry(fmt::format("{} has {} values, but {} has {}", name_in(slots.front()), expected, name_in(slot),
                                 values(slot).size()));
    }
    return expected;
  }

  std::size_t objects_in_use(const Source& source) const {
    std::size_t size = common_size(source.per_object);
    for (const auto& [slot, width] : source.columns) {
      if (values(slot).size() == size * width) continue;
      throw BadEntry(fmt::format("{} has {} values, but {} has {}", name_in(source.per_object.front()), size,
                                 name_in(slot), values(slot).size()));
    }
    if (source.count != no_slot) {
      const double used = single(source.count);
      if (!(used >= 0 && used <= static_cast<double>(size)) || used != std::floor(used)) {
        refuse_value(source.count, used, fmt::format("the count of objects in arrays of {}", size));
      }
      size = static_cast<std::size_t>(used);
    }
    if (source.type == ObjectType::missing && size != 1) single(source.per_object.front());
    return size;
  }

  void check_objects(const Source& source, std::size_t used) const {
    const Slot selector = source.slots[Field::selector];
    for (std::size_t i = 0; i < used; ++i) {
      if (selector != no_slot && !source.rules.selection.keeps(values(selector)[i])) continue;
      for_each_bounded(source, [&](Field field, Slot slot, const Bounds& bounds) {
        const double value = values(slot)[i];
        const bool unjudged = field == Field::btag && !is_defined(value);
        if (!bounds.admit(value) && !unjudged) refuse_value(slot, value, bounds.what);
      });
    }
  }

  const Plan& plan_;
  const Entries& entries_;
  std::size_t entry_;
};

}  // namespace

bool plainly_sound(const Source& source, const Entries& entries, Slot slot, std::optional<Field> field,
                   std::uint32_t width) {
  const root::Values<double>&values = entries[slot], &leading = entries[source.per_object.front()];
  const auto scaled = [width](std::uint32_t start, std::uint32_t objects) {
    return start == std::uint64_t{objects} * width;
  };
  const bool agrees = &values == &leading || (width == 1 ? values.offsets == leading.offsets
                                                         : std::ranges::equal(values.offsets, leading.offsets, scaled));
  const std::optional<Bounds> bounds = field ? bounds_of(source, *field) : std::nullopt;
  return agrees && (!bounds || bounds->admit_all(values.numbers));
}

bool plainly_sound(const Plan& plan, const Entries& entries) {
  const auto single = [&](Slot slot) { return slot == no_slot || graph::has_one_each(entries[slot].offsets); };
  const auto agree = [&](std::span<const Slot> slots) {
    const auto agrees = [&](Slot slot) { return entries[slot].offsets == entries[slots[0]].offsets; };
    return std::ranges::all_of(slots.subspan(1), agrees);
  };
  bool sound = single(plan.event_number);
  std::size_t objects = 0;
  for (const Source& source : plan.sources) {
    const Slot leading = source.per_object.front();
    objects += entries[leading].numbers.size();
    sound = sound && source.count == no_slot && agree(source.per_object) &&
            (source.type != ObjectType::missing || single(leading));
    for (const auto& [slot, width] : source.columns) sound = sound && plainly_sound(source, entries, slot, {}, width);
    for_each_bounded(source, [&](Field /*field*/, Slot slot, const Bounds& bounds) {
      sound = sound && bounds.admit_all(entries[slot].numbers);
    });
  }
  for (const Deposits& deposits : {plan.tracks, plan.towers}) {
    sound = sound && (deposits.pt == no_slot || agree(std::array{deposits.pt, deposits.eta, deposits.phi}));
  }
  for (const Slot slot : plan.weights) {
    const double factor = std::pow(size_limits::magnitude / 2, 1 / static_cast<double>(plan.weights.size()));
    sound = sound && single(slot) && Bounds{-factor, factor}.admit_all(entries[slot].numbers);
  }
  return sound && objects <= size_limits::objects_per_event;
}

std::optional<std::string> error_in(const Plan& plan, const Entries& entries, std::size_t entry) try {
  EntryCheck(plan, entries, entry).run();
  return std::nullopt;
} catch (const BadEntry& bad) {
  return bad.what();
}

}  // namespace cutflow::columnar
