#include "cutflow/io/read/particles/objects.hpp"

#include <tuple>

#include "cutflow/core/event/file_columns.hpp"

namespace cutflow::particles {
namespace {

/// The stored mass, unless the energy contradicts it. Some programs leave it 0.
double mass_of(const Particle& particle) {
  const double from_energy = particle.p.mass2();
  const bool agrees = std::abs(from_energy - particle.mass * particle.mass) <= 1e-5 * particle.p.e * particle.p.e;
  return agrees ? particle.mass : std::sqrt(std::max(0.0, from_energy));
}

Object missing_row(const FourVector& invisible, Level level) {
  return {
      .phi = std::atan2(invisible.py, invisible.px), .pt = invisible.pt(), .type = ObjectType::missing, .level = level};
}

}  // namespace

Object object_of(const Particle& particle, const Species& species) {
  const FourVector& p = particle.p;
  const double pt = p.pt();
  const bool is_jet = species.type == ObjectType::jet;
  const int sign = static_cast<int>(species.thirds > 0) - static_cast<int>(species.thirds < 0);
  if (!is_defined(particle.phi)) {
    particle.eta = pseudorapidity(pt, p.pz);
    particle.phi = std::atan2(p.py, p.px);
  }
  return {.eta = particle.eta,
          .phi = particle.phi,
          .pt = pt,
          .mass = particle.mass,
          .tracks = static_cast<double>(is_jet ? std::abs(sign) : sign),
          .btag = species.bottom ? 1.0 : 0.0,
          .had_em = is_jet ? 999.999 : 0,
          .type = species.type,
          .p = p};
}

void add_final_state(const Record& record, const SpeciesTable& model, std::optional<std::uint32_t> first_row,
                     UnsetVector<Object>& objects) {
  FourVector invisible;
  for (const Particle& particle : record.particles) {
    if (particle.status != 1) continue;
    const Species species = model.of(particle.pdg);
    if (type_of(particle, species) == ObjectType::missing) {
      invisible += particle.p;
    } else {
      Object& object = objects.emplace_back(object_of(particle, species));
      object.mass = mass_of(particle);
      const auto place = static_cast<std::uint32_t>(&particle - record.particles.data());
      if (first_row) object.origin = FileRow{static_cast<CollectionId>(object.type), *first_row + place}.code();
    }
  }
  objects.push_back(missing_row(invisible, Level::detector));
}

void add_level(const Record& record, const SpeciesTable& model, Level level, bool beams, UnsetVector<Object>& objects) {
  const bool partons = level == Level::parton;
  const int incoming = partons ? -1 : 21;  // The latter is Pythia's.
  FourVector invisible;
  for (const Particle& particle : record.particles) {
    const bool is_final = particle.status == 1, is_beam = particle.status == incoming;
    if (!partons && !is_final && !(is_beam && beams)) continue;
    const Species species = model.of(particle.pdg);
    Object object = object_of(particle, species);
    object.mass = mass_of(particle);
    if (!partons) object.type = type_of(particle, species);
    if (std::isinf(object.eta)) object.pt = std::abs(particle.p.pz);
    object.pdg = particle.pdg != 0 ? particle.pdg : 99;  // With 0 it would pass for the missing momentum.
    object.level = is_final ? level : is_beam ? Level::beam : Level::vertex;
    object.jet_class = JetClass::none;
    if (partons) std::tie(object.spare1, object.spare2) = std::pair(particle.mother1 + 1, particle.mother2 + 1);
    if (is_final && object.type == ObjectType::missing) invisible += particle.p;
    objects.push_back(object);
  }
  objects.push_back(missing_row(invisible, level));
}

}  // namespace cutflow::particles
