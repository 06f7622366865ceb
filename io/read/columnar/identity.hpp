#pragma once

#include "cutflow/core/event/event_id.hpp"
#include "cutflow/io/read/columnar/entries.hpp"
#include "cutflow/io/read/columnar/mapping.hpp"
#include "cutflow/io/read/root/tree.hpp"

/// Identifies the events of a tree, so that each draws its own random numbers, and can be named.
namespace cutflow::columnar {

/// The branches of the run, the luminosity block and the event's number. Empty unless the tree has all three.
std::vector<std::string> identifying_branches(const root::Tree& tree, const Mapping& mapping);

/// The same three for naming events, also under ATLAS's names. Each is empty if the tree lacks it.
std::array<std::string, 3> identifier_branches(const root::Tree& tree, const Mapping& mapping);
/// Reads Plan::identifiers.
std::vector<EventId> identifiers_of(const Plan& plan, const Entries& entries);

/// A hash of the tree's size and first values, which is never 0. A copy of the file has the same one.
std::uint64_t fingerprint_of(const root::Tree& tree);

}  // namespace cutflow::columnar
