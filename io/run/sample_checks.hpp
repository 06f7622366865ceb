#pragma once

#include "cutflow/cards/load.hpp"

namespace cutflow {

/// Throws a UserError if the card and the samples do not suit each other: in the names of samples and regions, or in
/// their luminosities.
void check_samples_suit(const LoadedCard& card, std::span<const Sample> samples);

}  // namespace cutflow
