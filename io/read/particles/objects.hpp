#pragma once

#include "cutflow/io/read/particles/record.hpp"

namespace cutflow::particles {

/// The kind of object that a particle of the final state is: ObjectType::missing if no detector would see it.
inline ObjectType type_of(const Particle& particle, const Species& species) {
  return species.inert && !particle.coloured ? ObjectType::missing : species.type;
}

/// An object with the particle's direction, momentum, mass, charge and b-tag.
Object object_of(const Particle& particle, const Species& species);

/// Adds the visible particles of the final state as if a detector had seen them, and then the missing momentum.
/// If the record's first row in the batch's columns is given, each object notes the row of its particle.
void add_final_state(const Record& record, const SpeciesTable& model, std::optional<std::uint32_t> first_row,
                     UnsetVector<Object>& objects);

/// Adds the particles as AEACuS has them at the parton or the hadron level, and then the missing momentum. At the
/// parton level that is the whole record. With `beams`, the hadron level gains the partons that enter the hard process.
void add_level(const Record& record, const SpeciesTable& model, Level level, bool beams, UnsetVector<Object>& objects);

}  // namespace cutflow::particles
