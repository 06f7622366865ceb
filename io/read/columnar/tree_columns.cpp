#include "cutflow/io/read/columnar/tree_columns.hpp"

#include <fmt/format.h>

#include <utility>

#include "cutflow/core/error.hpp"
#include "cutflow/core/functions/kernels.hpp"
#include "cutflow/core/graph/search_simd.hpp"
#include "cutflow/core/graph/strides.hpp"
#include "cutflow/core/size_limits.hpp"
#include "cutflow/core/text.hpp"
#include "cutflow/io/read/columnar/entry_checks.hpp"
#include "cutflow/io/read/columnar/surroundings.hpp"

namespace cutflow::columnar {
namespace {

using Fields = ByField<const double*>;

/// The sign as -1, 0 or 1, written so that compilers emit no branch.
double sign_of(double charge) { return std::copysign(std::islessgreater(charge, 0) ? 1.0 : 0.0, charge) + 0.0; }

/// The field that holds a basic quantity. The flavour has no field of its own.
Field field_of(Basic quantity) {
  constexpr std::array fields{Field::pt,     Field::eta,  Field::phi,     Field::mass,
                              Field::charge, Field::btag, Field::selector};
  return fields[static_cast<std::size_t>(quantity)];
}

/// The default value of a quantity that no branch gives.
double usual_value(const Source& source, Basic quantity) {
  const Object& blank = source.blank;
  const bool is_other = source.type == ObjectType::other;
  const bool is_neutral = source.type == ObjectType::photon || source.type == ObjectType::missing ||
                          (source.type == ObjectType::jet && source.is_built_in);
  const double flavour = is_lepton(source.type) ? static_cast<double>(source.type) : 0;
  const std::array usual{blank.pt,
                         blank.eta,
                         blank.phi,
                         blank.mass,
                         is_neutral ? 0 : undefined,
                         is_other ? undefined : blank.tag(),
                         is_other ? undefined : flavour};
  return usual[static_cast<std::size_t>(quantity)];
}

/// Completes a momentum of which the file stores Cartesian components or the energy. All that it stores is kept.
void complete_momentum(const Fields& fields, std::size_t index, double units_per_gev, Object& object) {
  const auto has = [&](Field field) { return fields[field] != nullptr; };
  const auto gev = [&](Field field) { return fields[field][index] / units_per_gev; };
  FourVector& p = object.p;
  if (has(Field::px)) {  // A collection has both px and py, or neither.
    p.px = gev(Field::px);
    p.py = gev(Field::py);
  } else {
    const auto direction = trigonometry::sin_cos(object.phi);
    p.px = object.pt * direction.cosine;
    p.py = object.pt * direction.sine;
  }
  if (has(Field::px) && !has(Field::pt)) object.pt = p.pt();
  if (has(Field::px) && !has(Field::phi)) object.phi = std::atan2(p.py, p.px);
  p.pz = has(Field::pz) ? gev(Field::pz) : object.pt * trigonometry::sinh(object.eta);
  if (has(Field::pz) && !has(Field::eta)) object.eta = pseudorapidity(object.pt, p.pz);
  p.e = has(Field::energy) ? gev(Field::energy) : std::sqrt(p.p2() + object.rest_mass() * object.rest_mass());
  if (has(Field::energy) && !is_defined(object.mass) && is_defined(p.mass2())) object.mass = p.mass();
}

bool stores_components(const Collection& rules) {
  return rules.has(Field::px) || rules.has(Field::pz) || rules.has(Field::energy);
}

/// A tagger's score is kept as it is, even where the tagger could not judge. LHCO has no such value.
double tag_of(const TagRule& rule, bool as_aeacus, double stored) {
  return rule.is_plain() && !as_aeacus ? stored : rule.of(stored);
}

void fill_object(const Fields& fields, std::size_t index, const Collection& rules, bool as_aeacus, Object& object) {
  if (fields[Field::pt] != nullptr) object.pt = fields[Field::pt][index] / rules.units_per_gev;
  if (fields[Field::phi] != nullptr) object.phi = fields[Field::phi][index];
  if (fields[Field::eta] != nullptr) object.eta = fields[Field::eta][index];
  if (fields[Field::mass] != nullptr) object.mass = fields[Field::mass][index] / rules.units_per_gev;
  if (fields[Field::charge] != nullptr && is_lepton(object.type)) object.tracks = fields[Field::charge][index];
  if (fields[Field::charge] != nullptr && object.charged) object.tracks = fields[Field::charge][index] * HUGE_VAL;
  if (fields[Field::tracks] != nullptr) {
    // LHCO keeps a tau's charge as the sign of its track count, which therefore cannot be 0.
    const double tracks = std::abs(fields[Field::tracks][index]);
    object.tracks = object.type == ObjectType::jet ? tracks : object.charge() * std::max(1.0, tracks);
  }
  if (fields[Field::btag] != nullptr) object.btag = tag_of(rules.tag, as_aeacus, fields[Field::btag][index]);
  if (fields[Field::had_em] != nullptr) object.had_em = fields[Field::had_em][index];
}

}  // namespace

TreeColumns::TreeColumns(std::shared_ptr<const Plan> plan, Entries own_entries)
    : entries(std::move(own_entries)),
      plan_(std::move(plan)),
      unpacked_(plan_->places.size()),
      requested_(plan_->requests.size()) {}

void TreeColumns::check_all(const std::function<void(const std::string&)>& skipped) {
  if (std::exchange(checked_, true) || plainly_sound(*plan_, entries)) return;
  std::vector<std::uint32_t> sound;
  for (std::uint32_t entry = 0; entry < entries.count; ++entry) {
    const std::optional<std::string> cause = error_in(*plan_, entries, entry);
    const std::string error =
        cause ? fmt::format("{}: entry {}: {}", plan_->file, entries.number_of(entry), *cause) : "";
    if (cause && !skipped) throw BadFile(error);
    if (cause) {
      skipped(error);
    } else {
      sound.push_back(entry);
    }
  }
  if (sound.size() < entries.count) entries.keep(std::move(sound));
}

void TreeColumns::keep(std::span<const std::uint32_t> events) {
  entries.keep({events.begin(), events.end()});
  unpacked_.assign(unpacked_.size(), {});
  requested_.assign(requested_.size(), std::nullopt);
  records_.clear();
  own_.clear();
}

const double* TreeColumns::single_values(Slot slot) {
  if (!checked_ && !graph::has_one_each(entries[slot].offsets)) check_all();
  return entries[slot].numbers.data();
}

const double* TreeColumns::values_of(const Source& source, Slot slot, std::optional<Field> field, std::uint32_t width) {
  if (slot == no_slot) return nullptr;
  const root::Values<double>& values = entries[slot];
  if (!checked_ && !plainly_sound(source, entries, slot, field, width)) check_all();
  // Null means that a column is not read, so an empty column needs another pointer.
  return values.numbers.empty() ? &undefined : values.numbers.data();
}

FileColumns::Rows TreeColumns::rows(CollectionId collection) {
  if (!plan_->places[collection]) return {};
  Unpacked& known = unpacked_[collection];
  if (known.rows) return *known.rows;
  const Source& from = source(collection);
  const root::Values<double>& leading = entries[from.per_object.front()];
  if (from.type == ObjectType::missing) single_values(from.per_object.front());
  if (from.count != no_slot || leading.numbers.size() > size_limits::objects_per_event) check_all();
  if (from.per_object.front() == from.slots[Field::pt]) values_of(from, from.slots[Field::pt], Field::pt);
  if (from.per_object.front() == from.slots[Field::px]) values_of(from, from.slots[Field::px], Field::px);
  const double* selector = values_of(from, from.slots[Field::selector]);
  if (selector == nullptr && from.count == no_slot) return known.rows.emplace(Rows{leading.offsets.data()});

  known.in_use.assign(leading.numbers.size() + 1, 1);
  for (std::size_t row = 0; selector != nullptr && row < leading.numbers.size(); ++row)
    known.in_use[row] = static_cast<std::uint8_t>(from.rules.selection.keeps(selector[row]));
  for (std::size_t entry = 0; from.count != no_slot && entry < entries.count; ++entry) {
    const auto used = static_cast<std::uint32_t>(entries[from.count].numbers[entry]);
    std::fill(known.in_use.begin() + leading.offsets[entry] + used, known.in_use.begin() + leading.offsets[entry + 1],
              0);
  }
  return known.rows.emplace(Rows{leading.offsets.data(), known.in_use.data()});
}

const double* TreeColumns::derived(const Source& source, Basic quantity, std::size_t size) {
  const Field field = field_of(quantity);
  const bool as_aeacus = plan_->as_aeacus;
  const double* stored = quantity == Basic::flavour ? nullptr : values_of(source, source.slots[field], field);
  if (stored == nullptr) return own_.emplace_back(size + 1, usual_value(source, quantity)).data();
  const auto each = [&](const auto& convert) {
    double* values = own_.emplace_back(size + 1).data();
#pragma omp simd
    for (std::size_t row = 0; row < size; ++row) values[row] = convert(stored[row]);
    return values;
  };
  const double units = source.rules.units_per_gev;
  switch (quantity) {
    case Basic::pt:
      return units == 1 ? stored : each([units](double pt) { return pt / units; });
    case Basic::eta:
      return as_aeacus ? each([](double eta) { return std::clamp(eta, -eta_limit, eta_limit); }) : stored;
    case Basic::mass:
      if (as_aeacus) return each([units](double mass) { return std::max(0.0, mass / units); });
      return units == 1 ? stored : each([units](double mass) { return mass / units; });
    case Basic::btag:
      if (source.rules.tag.is_plain() && !as_aeacus) return stored;
      return each([tag = source.rules.tag](double x) { return tag.of(x); });
    case Basic::charge:
      return source.is_built_in ? each([](double x) { return sign_of(x); }) : stored;
    default:
      return stored;
  }
}

bool TreeColumns::is_polar(CollectionId collection) const { return !stores_components(source(collection).rules); }

const double* TreeColumns::basic(CollectionId collection, Basic quantity) {
  const Source& from = source(collection);
  const bool is_derived = quantity <= Basic::mass && !from.rules.has(field_of(quantity)) && !is_polar(collection);
  if (is_derived) return nullptr;
  const double*& known = unpacked_[collection].basics[static_cast<std::size_t>(quantity)];
  if (known == nullptr) known = derived(from, quantity, entries[from.per_object.front()].numbers.size());
  return known;
}

void TreeColumns::add_surroundings(const Source& source, std::uint32_t row, Object& object) {
  check_all();
  const UnsetVector<std::uint32_t>& offsets = entries[source.per_object.front()].offsets;
  const auto entry = static_cast<std::size_t>(std::ranges::upper_bound(offsets, row) - offsets.begin() - 1);
  const auto deposits = [&](const Deposits& slots) {
    return DepositList{entries[slots.pt][entry], entries[slots.eta][entry], entries[slots.phi][entry]};
  };
  if (source.type == ObjectType::jet) return count_tracks({&object, 1}, deposits(plan_->tracks));
  isolate_muons({&object, 1}, deposits(plan_->tracks), deposits(plan_->towers));
}

void TreeColumns::make(FileRow row, Object& object) {
  const Source& from = source(row.collection);
  Unpacked& known = unpacked_[row.collection];
  if (!known.fields) {
    Fields& fields = known.fields.emplace();
    for (std::size_t i = 0; i < field_count; ++i)
      fields[static_cast<Field>(i)] = values_of(from, from.slots[static_cast<Field>(i)], static_cast<Field>(i));
    for (const Slot slot : from.extras) known.extras.push_back(values_of(from, slot));
  }
  object = from.blank;
  fill_object(*known.fields, row.row, from.rules, plan_->as_aeacus, object);
  if (from.lacks_tracks) object.tracks *= HUGE_VAL;
  if (stores_components(from.rules)) complete_momentum(*known.fields, row.row, from.rules.units_per_gev, object);
  if (plan_->as_aeacus) limit_as_aeacus(object);
  if (!known.extras.empty()) {
    const std::span<double> extras = auxiliary_.take(known.extras.size());
    std::ranges::transform(known.extras, extras.begin(), [&](const double* extra) { return extra[row.row]; });
    object.auxiliary = extras;
  }
  if (from.type == ObjectType::jet ? plan_->counts_tracks : from.type == ObjectType::muon && plan_->isolates_muons)
    add_surroundings(from, row.row, object);
}

TreeRecord& TreeColumns::record_of(std::size_t source) {
  if (const auto known = records_.find(source); known != records_.end()) return known->second;
  const Source& from = plan_->sources[source];
  TreeRecord::Fields fields;
  for (const auto& [field, slot] : from.record) fields[field] = values_of(from, slot);
  const auto refuse = [&](std::size_t entry, const std::string& cause) {
    throw BadFile(fmt::format("{}: entry {}: the collection of {} {}", plan_->file,
                              entries.number_of(static_cast<std::uint32_t>(entry)),
                              text::quoted(plan_->columns[from.record.at(RecordField::pdg)]->name()), cause));
  };
  const bool asks_if_visible = std::ranges::count(plan_->requests, Trait::visible, &Request::trait) > 0;
  const std::span<const std::uint32_t> offsets = entries[from.per_object.front()].offsets;
  return records_.try_emplace(source, std::move(fields), offsets, *plan_->species, asks_if_visible, refuse)
      .first->second;
}

std::span<const std::uint32_t> TreeColumns::relatives(FileRow particle, Relation relation) {
  return record_of(plan_->places[particle.collection].value_or(0)).genealogy().relatives(particle.row, relation);
}

FileColumns::Numbers TreeColumns::column(std::size_t request) {
  if (requested_[request]) return *requested_[request];
  const Request& asked = plan_->requests[request];
  if (asked.trait && asked.source) return {record_of(*asked.source).column(*asked.trait)};
  if (asked.slot == no_slot) return {};
  const root::Values<double>& values = entries[asked.slot];
  const root::Shape& shape = plan_->columns[asked.slot]->shape();
  Numbers found{values.numbers.data()};
  if (asked.source) found.values = values_of(plan_->sources[*asked.source], asked.slot, {}, asked.width);
  if (!asked.source && (shape.varies || shape.group > 1 || !graph::has_one_each(values.offsets)))
    found.offsets = values.offsets.data();
  if (asked.divisor != 1) {
    UnsetVector<double>& converted = own_.emplace_back(values.numbers.size() + 1);
    std::ranges::transform(values.numbers, converted.begin(), [&](double value) { return value / asked.divisor; });
    found.values = converted.data();
  } else if (shape.encoding.is_integer() && shape.encoding.width() == 8 &&
             !graph::simd::all_within(values.numbers, -0x1p53 + 1, 0x1p53 - 1)) {
    const root::Values<std::int64_t> exact = entries.integers(asked.slot);
    UnsetVector<double>& low_parts = own_.emplace_back(exact.numbers.size());
    for (std::size_t i = 0; i < low_parts.size(); ++i) {
      const bool is_unsigned = shape.encoding.type == root::NumberType::uint64;
      const WideInteger whole =
          is_unsigned ? WideInteger{static_cast<std::uint64_t>(exact.numbers[i])} : WideInteger{exact.numbers[i]};
      low_parts[i] = static_cast<double>(whole - static_cast<WideInteger>(values.numbers[i]));
    }
    found.low_parts = low_parts.data();
  }
  return requested_[request].emplace(found);
}

}  // namespace cutflow::columnar
