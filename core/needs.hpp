#pragma once

#include <algorithm>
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
  masses,
  charges,
  btag,
  tracks,  ///< Track counts, and the charges that sign them.
  muon_isolation,
  em_fraction,
  spare_columns,
  btag_as_flag,  ///< With btag: any tag but 0 is taken for a b jet.
  btag_as_bits,  ///< With btag: the card tests single bits of the tag.
};

/// A column by the file's name for it.
struct ColumnRequest {
  std::string collection;  ///< The collection's name in the Schema. Empty for a column of the event.
  std::string name;

  bool operator==(const ColumnRequest&) const = default;
};

/// What a run asks of a reader.
struct Needs {
  unsigned required = 0;      ///< bit(Need): a file without it is an error.
  unsigned wanted = 0;        ///< bit(Need): read where the file has it.
  std::size_t auxiliary = 0;  ///< How many auxiliary columns the card uses.
  /// The file's names for the collections with ids from first_named_collection on.
  std::vector<std::string> collections;
  std::vector<ColumnRequest> columns;
  std::vector<std::string> copied;           ///< The branches that a skim copies.
  std::vector<std::string> auxiliary_names;  ///< The branches that an AEACuS card takes for its auxiliary columns.
  /// Which objects of an extended LHCO file to keep: bit(Level) and bit(JetClass). Zero keeps all that there are.
  unsigned levels = bit(Level::detector), jet_classes = bit(JetClass::reconstructed);
  bool weights = true;
  /// How many auxiliary columns a cut or a histogram depends on. The others may be undefined.
  std::size_t required_auxiliary = 0;
  bool as_aeacus = false;  ///< The card is in AEACuS's language, so objects go through limit_as_aeacus().
  bool copies = false;     ///< The events are to be written out whole, including data that no card can refer to.
  bool identities =
      false;  ///< The card draws random numbers, so events must be told apart: see EventBatch::identities.
  bool identifiers = false;  ///< Events are to be named: see EventBatch::identifiers().

  bool through_detector = false;  ///< A detector's card makes the objects, from the file's particles.

  bool insists_on(Need need) const { return (required & bit(need)) != 0; }
  bool reads(Need need) const { return ((required | wanted) & bit(need)) != 0; }

  /// Whether the two cards want the same events and objects of a file, so that one reading can serve both.
  bool agrees_with(const Needs& other) const {
    return levels == other.levels && jet_classes == other.jet_classes && weights == other.weights &&
           as_aeacus == other.as_aeacus && auxiliary_names == other.auxiliary_names;
  }
  /// Adds the needs of the card before this one in a pass. Its collections and columns are among these already.
  void add_earlier(const Needs& earlier) {
    required |= earlier.required;
    wanted |= earlier.wanted;
    auxiliary = std::max(auxiliary, earlier.auxiliary);
    required_auxiliary = std::max(required_auxiliary, earlier.required_auxiliary);
    identities |= earlier.identities;
    through_detector |= earlier.through_detector;
  }

  /// For copying a file to LHCO: all that it has, within the limits that other readers of that format expect.
  static Needs everything() {
    return {.wanted = ~0U, .levels = 0, .jet_classes = 0, .as_aeacus = true, .copies = true};
  }
};

}  // namespace cutflow
