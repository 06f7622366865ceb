#pragma once

#include "cutflow/cards/lower/lowering.hpp"

namespace cutflow::cards::lower {

/// Gives the pipeline its Skim. The card and its variations must be lowered, and their needs found.
void lower_skim(Lowering& lowering, const bind::BoundCard& card);

}  // namespace cutflow::cards::lower
