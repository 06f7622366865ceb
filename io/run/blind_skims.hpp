#pragma once

#include "cutflow/cards/load.hpp"

/// A skim of blind data lacks the hidden events for good, so it records the rules that have hidden them. A later run
/// that has all those rules knows where the events are missing. Any other must take them to be missing everywhere.
namespace cutflow {

/// A line for each blind region, and for each definition, parameter and choice of reading that it may rest on. Empty
/// without such regions.
std::vector<std::string> blinding_rules(const LoadedCard& card, const Sample& sample, const TreeChoices& choices);

/// Whether the file is a skim that lacks events which this card would not hide. Throws a UserError for any blind skim
/// under --unblind.
bool lacks_other_events(const Schema& file, const LoadedCard& card, const Sample& sample, const TreeChoices& choices);

}  // namespace cutflow
