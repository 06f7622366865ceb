#pragma once

#include "cutflow/io/read/trees/mapping.hpp"

namespace cutflow::trees {

/// The mapping in a YAML text. Throws a UserError with every fault. The path is for messages.
Mapping parse_mapping(const std::string& path, std::string_view text);

}  // namespace cutflow::trees
