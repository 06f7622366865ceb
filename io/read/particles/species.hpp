#pragma once

#include <map>

#include "cutflow/core/object.hpp"

/// Events as a generator writes them, in LHE or HepMC.
namespace cutflow::particles {

/// What a PDG code says of a particle.
struct Species {
  ObjectType type = ObjectType::other;  ///< ObjectType::missing for neutrinos and their like.
  int thirds = 0;                       ///< Of the charge.
  bool bottom = false;                  ///< A b quark, or a hadron that holds one.
  bool inert = false;                   ///< New, neutral and colourless, so that no detector sees it if it is stable.
  bool known = true;
};

/// By positive code: the particles that a model declares.
using ModelSpecies = std::map<int, Species>;

/// By the PDG's numbering scheme. The model speaks only for codes that the scheme leaves free.
Species species_of(int pdg, const ModelSpecies& model);

}  // namespace cutflow::particles
