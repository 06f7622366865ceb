#pragma once

#include "cutflow/cards/recompiler.hpp"

namespace cutflow::cards {

/// Adds each point of CompileOptions::scan to the pipeline, after its variations.
void add_scan(Recompiler& recompiler);

}  // namespace cutflow::cards
