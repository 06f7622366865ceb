#pragma once

#include "cutflow/io/read/root/table.hpp"

namespace cutflow::root {

/// Copies of a table's leaves and members under further names:
///   - the whole route of one whose own name leaves out the object that it belongs to;
///   - the usual names for the coordinates of ROOT's vectors, such as "lep.pt" for "lep.fCoordinates.fPt".
std::vector<Leaf> aliases_in(const StoredTable& table);

/// Whether the name ends in what one of ROOT's vectors calls its coordinates, such as ".fP.fX".
bool is_stored_coordinate(std::string_view name);

}  // namespace cutflow::root
