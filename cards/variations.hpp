#pragma once

#include "cutflow/cards/recompiler.hpp"

namespace cutflow::cards {

/// Adds those variations of the card that apply to the sample to the pipeline.
void add_variations(Recompiler& recompiler);

}  // namespace cutflow::cards
