#pragma once

#include "cutflow/cards/bind/card.hpp"
#include "cutflow/cards/lower/lowering.hpp"

namespace cutflow::cards {

/// Makes the pipeline count only the events of one part of a split sample. An event that meets the conditions of two
/// categories stops the run.
void select_part(const SplitPart& part, CompileContext& context, bind::CardBinding& binding, lower::Lowering& lowering);

}  // namespace cutflow::cards
