#pragma once

#include <atomic>

#include "cutflow/core/event/file_columns.hpp"
#include "cutflow/core/needs.hpp"
#include "cutflow/io/read/columnar/mapping.hpp"
#include "cutflow/io/read/columnar/tree_record.hpp"
#include "cutflow/io/read/root/column.hpp"

namespace cutflow::columnar {

/// An index into Plan::columns.
using Slot = std::size_t;
inline constexpr Slot no_slot = SIZE_MAX;

/// A collection that is to be read.
struct Source {
  ObjectType type = ObjectType::jet;
  Collection rules;
  ByField<Slot> slots;
  std::vector<Slot> extras;
  Slot count = no_slot;
  std::vector<Slot> per_object;  ///< All the slots with a value for each object. That of pt or px is first.
  std::vector<std::pair<Slot, std::uint32_t>> columns;  ///< Those asked for by name, with their values for each object.
  std::map<RecordField, Slot> record;  ///< What the card's traits rest on, if this is a generator's record.
  CollectionId stored_as = 0;
  bool is_built_in = false;
  bool lacks_tracks = false;  ///< Set for taus without a track count, lest their charge pass for one.
  Object blank;               ///< Holds the default for each field that is not read.
};

/// A column that the card asks for by name: one of Needs::columns.
struct Request {
  Slot slot = no_slot;
  std::optional<std::size_t> source;  ///< Absent for a column of the event.
  std::uint32_t width = 1;
  double divisor = 1;          ///< It converts the values to GeV.
  std::optional<Trait> trait;  ///< It is worked out from Source::record, and has no slot.
};

/// Delphes' tracks or towers.
struct Deposits {
  Slot pt = no_slot, eta = no_slot, phi = no_slot;
};

/// The branches that a run needs of one tree, and what becomes of them. It never changes once made.
struct Plan {
  std::string file;
  std::vector<std::shared_ptr<const root::Column>> columns;
  std::vector<std::string> names;                  ///< The name by which each column was asked for.
  std::vector<Slot> copied;                        ///< Those of Needs::copied.
  std::vector<Source> sources;                     ///< The built-in ones first, in the order of LHCO's rows.
  std::vector<std::optional<std::size_t>> places;  ///< Indices into `sources`, by CollectionId.
  std::vector<Request> requests;
  std::shared_ptr<RecordSpecies> species;  ///< Null unless some request is for a trait.
  std::vector<Slot> weights;
  double tree_weight = 1;  ///< A factor of every weight.
  Slot event_number = no_slot;
  std::vector<Slot> identity;  ///< The run, the block and the number, if the card draws random numbers.
  std::array<Slot, 3> identifiers{no_slot, no_slot,
                                  no_slot};  ///< Those of the three that the tree has, to name events.
  bool has_stored_keys = false;              ///< In their place, `identity` has the keys that a skim has stored.
  Slot witness = no_slot;                    ///< If no other branch is read, one that verifies the count of entries.
  Deposits tracks, towers;
  bool counts_tracks = false, isolates_muons = false, links_muons = false;
  bool copies = false, as_aeacus = false;
  std::uint64_t fingerprint = 1;
  mutable std::vector<std::atomic<bool>> in_demand;  ///< For each column, whether the latest batch has asked for it.
  std::vector<std::string> warnings;

  bool weighted() const { return !weights.empty() || tree_weight != 1; }
};

/// Throws a UserError, which names the file, if the tree lacks what is required.
Plan make_plan(const root::Tree& tree, const Mapping& mapping, const Needs& needs, const TreeChoices& choices);

}  // namespace cutflow::columnar
