#pragma once

#include "cutflow/core/needs.hpp"
#include "cutflow/io/read/root/column.hpp"
#include "cutflow/io/read/trees/mapping.hpp"

namespace cutflow::trees {

/// A place in Plan::columns.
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
  Acceptance acceptance;
  Object blank;  ///< Has the values of whatever is not read.
};

/// Delphes' tracks or towers.
struct Deposits {
  Slot pt = no_slot, eta = no_slot, phi = no_slot;
};

/// The branches that a run needs of one tree, and what becomes of them. It never changes once made.
struct Plan {
  std::string file;
  std::vector<std::shared_ptr<const root::Column>> columns;
  std::vector<Source> sources;  ///< In the order of LHCO's rows.
  std::vector<Slot> weights, event_extras;
  double tree_weight = 1;                                  ///< A factor of every weight.
  std::shared_ptr<const root::Column> whole_event_number;  ///< Read apart, since a double has too few bits.
  Slot event_number = no_slot;
  Deposits tracks, towers;
  bool counts_tracks = false, isolates_muons = false, links_muons = false;
  bool defers_jets = false;  ///< See EventBatch::deferred_jets.
  /// Those of deferred jets, if the card does not use them. They are read only where one must break a tie.
  std::shared_ptr<const root::Column> spared_masses;
  std::vector<std::string> warnings;

  bool weighted() const { return !weights.empty() || tree_weight != 1; }
};

/// Throws a UserError, which names the file, if the tree lacks what is required.
Plan make_plan(const root::Tree& tree, const Mapping& mapping, const Needs& needs);

}  // namespace cutflow::trees
