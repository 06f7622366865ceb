#pragma once

#include <array>
#include <string>
#include <vector>

#include "cutflow/core/object.hpp"

namespace cutflow {

/// A part of an event that a file may or may not hold, and that may be costly to read.
enum class Need : std::uint8_t {
  photons,
  electrons,
  muons,
  taus,
  jets,
  leptons,  ///< Every flavour that the file has; one at least.
  visible,  ///< Every collection of visible objects that the file has.
  missing,  ///< The file's own missing momentum.
  masses,   ///< Of the collections that are needed beside it: see Needs::jet_masses.
  charges,
  btag,
  tracks,  ///< Track counts, and the charges that sign them.
  muon_isolation,
  em_fraction,
  spare_columns,
  btag_as_flag,  ///< Beside btag: any tag but 0 is taken for a b jet.
};

/// Bounds that an object must meet for a card to have any use for it.
struct Acceptance {
  double least_pt = 0, most_abs_eta = std::numeric_limits<double>::infinity();
};

/// What a run asks of a reader.
struct Needs {
  unsigned required = 0;                  ///< bit(Need): a file without it is an error.
  unsigned wanted = 0;                    ///< bit(Need): read where the file has it.
  std::size_t auxiliary = 0;              ///< How many auxiliary columns the card uses.
  std::vector<std::string> event_extras;  ///< Names of the values for EventBatch::extras, in order.
  /// Which objects of an extended LHCO file to keep: bit(Level) and bit(JetClass). Zero keeps all that there are.
  unsigned levels = bit(Level::detector), jet_classes = bit(JetClass::reconstructed);
  bool weights = true;
  /// How many auxiliary columns a cut or a histogram rests on. The others may be undefined.
  std::size_t required_auxiliary = 0;
  /// Without it, a reader may leave a jet's mass undefined, unless that decides the order of two objects.
  bool jet_masses = true;
  bool copies = false;  ///< The events are to be written out whole, with what no card can ask for.
  /// By ObjectType. A reader may leave out the objects that fall outside, unless it reads Need::visible.
  std::array<Acceptance, static_cast<std::size_t>(ObjectType::other)> acceptance;

  bool insists_on(Need need) const { return (required & bit(need)) != 0; }
  bool reads(Need need) const { return ((required | wanted) & bit(need)) != 0; }

  /// For copying a file: all that it has.
  static Needs everything() { return {.wanted = ~0U, .levels = 0, .jet_classes = 0, .copies = true}; }
};

}  // namespace cutflow
