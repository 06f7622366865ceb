#pragma once

#include <cstdlib>
#include <map>
#include <memory>

#include "cutflow/core/event/tree_choices.hpp"
#include "cutflow/core/object.hpp"

/// Events as a generator writes them, in LHE or HepMC.
namespace cutflow::particles {

/// What a PDG code says of a particle.
struct Species {
  ObjectType type = ObjectType::other;  ///< ObjectType::missing for neutrinos and their like.
  int thirds = 0;                       ///< The charge, in thirds of e.
  bool bottom = false;                  ///< A b quark, or a hadron or a diquark that holds one.
  bool charm = false;                   ///< The same for a c quark.
  bool inert = false;                   ///< New, neutral and colourless, so that no detector sees it if it is stable.
  bool known = true;
  bool is_hadron = false;  ///< A meson or a baryon of the Standard Model.
};

/// The Species of every code: by the PDG's numbering scheme, unless a model or the user declares it.
class SpeciesTable {
 public:
  SpeciesTable();

  Species of(int pdg) const {
    const int code = std::abs(pdg);
    Species species = code < usual_codes ? usual_[code] : of_rare(code);
    species.thirds *= pdg < 0 ? -1 : 1;
    return species;
  }
  /// The code must be positive.
  void declare(int code, const Species& species);

 private:
  /// Nearly all particles of a shower have a code below this, so those are looked up in an array.
  static constexpr int usual_codes = 6000;

  Species of_rare(int code) const;

  std::shared_ptr<const Species[]> usual_;  ///< Tables share the standard one until they declare one of its codes.
  std::map<int, Species> rare_;             ///< The declared ones among the other codes.
};

/// The codes that the user has declared visible or invisible.
class Visibility {
 public:
  /// Throws a UserError for a word that is no code, and for a code that is in both lists.
  explicit Visibility(const TreeChoices& choices);

  void apply_to(SpeciesTable& model) const;

 private:
  std::map<int, bool> is_visible_;  ///< By positive code.
};

}  // namespace cutflow::particles
