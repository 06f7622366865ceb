#include "cutflow/core/graph/detected.hpp"

#include <algorithm>

#include "cutflow/core/graph/arithmetic.hpp"
#include "cutflow/core/graph/copy_each.hpp"

namespace cutflow::graph {
namespace {

/// The values of Measurements for one object.
struct Measured {
  double charge, btag, tracks, em_fraction, isolation_pt, isolation_ratio;
};

double defined_or(double value, double fallback) { return is_defined(value) ? value : fallback; }

/// Object::tracks, whose sign is the charge.
double signed_tracks(const Object& object, const Measured& measured) {
  if (object.type == ObjectType::jet) return measured.tracks;
  const double charge = defined_or(measured.charge, 0);
  const double usual = object.type == ObjectType::tau ? HUGE_VAL : 1;
  return charge == 0 ? 0 : std::copysign(defined_or(measured.tracks, usual), charge);
}

/// Object::had_em. For a muon, LHCO has the whole GeV of the tracks around it, and in the decimals the rest of the
/// ratio.
double had_em_of(const Object& object, const Measured& measured) {
  constexpr double most = 999.999, most_decimals = 0.99;
  if (object.type != ObjectType::muon) return std::min(1 / measured.em_fraction - 1, most);
  const double whole = std::trunc(measured.isolation_pt);
  return whole + std::clamp(defined_or(measured.isolation_ratio - whole / object.pt, 0), 0.0, most_decimals);
}

Object detected_object(const Object& original, std::optional<ObjectType> type, const Measured& measured) {
  const ObjectType own = original.type == ObjectType::composite ? ObjectType::jet : original.type;
  Object object{.phi = original.phi, .pt = original.pt, .type = type.value_or(own)};
  if (object.type == ObjectType::missing) {
    if (std::isinf(original.eta)) object.pt = 0;  // Along the beam, it holds |pz|.
    return object;
  }
  object.eta = original.eta;
  object.mass = original.mass;
  object.constituents = object.type == ObjectType::jet ? original.constituents : ObjectList();
  object.btag = object.type == ObjectType::jet ? defined_or(measured.btag, original.btag) : 0;
  object.tracks = signed_tracks(object, measured);
  object.had_em = had_em_of(object, measured);
  if (!type && object.type == ObjectType::jet && defined_or(measured.charge, 0) != 0) {
    // A charged hadron in a list of tracks.
    object.tracks = std::copysign(1, measured.charge);
    object.charged = true;
  }
  object.charged |= object.type == ObjectType::other;
  return object;
}

}  // namespace

Node detected(Graph& graph, Node objects, std::optional<ObjectType> type, const Measurements& measured) {
  auto run = [type, made = std::vector<Object>()](KernelContext& context) mutable {
    const double *charges = context.in(1), *tags = context.in(2), *tracks = context.in(3);
    const double *fractions = context.in(4), *nearby = context.in(5), *ratios = context.in(6);
    copy_each(context, made, [&](const Object& original, std::size_t row, Object& copy) {
      copy = detected_object(original, type,
                             {charges[row], tags[row], tracks[row], fractions[row], nearby[row], ratios[row]});
      return true;
    });
  };
  return each_row(graph, {.name = "detected" + (type ? " as type " + std::to_string(static_cast<int>(*type)) : ""),
                          .inputs = {objects, measured.charge, measured.btag, measured.tracks, measured.em_fraction,
                                     measured.isolation_pt, measured.isolation_ratio},
                          .run = run,
                          .gives = Kind::reference,
                          .takes = {Kind::reference}});
}

}  // namespace cutflow::graph
