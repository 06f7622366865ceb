#pragma once

#include "cutflow/io/run/job.hpp"

/// A card with a blind region or with `is_data` must know which samples are data, also where the user has not said so.
namespace cutflow {

/// Makes a sample without a kind one of data, if the card asks and the sample's first file shows that it is.
void recognise_data(const LoadedCard& card, const Job& job, Sample& sample);

/// Checks that a file of a sample without a kind can be taken for simulation. If not, that is a UserError where events
/// would have to be hidden or the file is data for sure, and otherwise a warning.
void check_is_simulation(const cards::Card& card, const cards::Compilation& compiled, const Sample& sample,
                         const Schema& file);

}  // namespace cutflow
