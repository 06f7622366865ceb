#pragma once

#include "cutflow/core/registry.hpp"

namespace cutflow::objects {

/// Registers the built-in quantities and list steps.
void add_standard(Registry& registry);

/// Adds a module that asks its Context for the charges, if it uses them.
void add_sparing(Registry& registry, Module module);

}  // namespace cutflow::objects
