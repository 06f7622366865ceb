#pragma once

#include "cutflow/cards/load.hpp"

namespace cutflow {

/// Notes in the card which regions the backgrounds from data take from each sample, and makes a skim keep those too.
void add_regions_of_estimates(LoadedCard& card, std::span<const Sample> samples);

}  // namespace cutflow
