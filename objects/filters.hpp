#pragma once

#include "cutflow/core/registry.hpp"

namespace cutflow::objects {

/// The steps that keep or drop each object on its own merits. The registry must have the standard quantities.
std::vector<Module> standard_filters(const Registry& registry);

}  // namespace cutflow::objects
