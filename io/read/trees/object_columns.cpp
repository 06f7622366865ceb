#include "cutflow/io/read/trees/object_columns.hpp"

namespace cutflow::trees {
namespace {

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
  if (fields[Field::btag] != nullptr) object.btag = tag.of(fields[Field::btag][index]);
  if (fields[Field::had_em] != nullptr) object.had_em = fields[Field::had_em][index];
}

}  // namespace

ObjectColumns::ObjectColumns(const Source& source, const Entries& entries, std::size_t first)
    : source_(source),
      starts_(&entries.columns[source.per_object.front()].starts[first]),
      used_(entries.values_from(first, source.count)),
      acceptance_(source.acceptance),
      converts_(source.rules.needs_conversion()),
      bounded_(!converts_ && source.slots[Field::eta] != no_slot) {
  std::ranges::transform(source.slots, fields_.begin(), [&](Slot slot) { return entries.values_from(first, slot); });
  for (const Slot slot : source.extras) extras_.push_back(entries.values_from(first, slot));
}

void ObjectColumns::make(std::size_t index, Object& object, Arena<double>& auxiliary) {
  object = source_.blank;
  fill_object(fields_, index, source_.rules.tag, object);
  if (converts_) convert_momentum(fields_, index, source_.rules.units_per_gev, object);
  if (extras_.empty()) return;
  scratch_.clear();
  for (const double* extra : extras_) scratch_.push_back(extra[index]);
  object.auxiliary = auxiliary.store(scratch_);
}

}  // namespace cutflow::trees
