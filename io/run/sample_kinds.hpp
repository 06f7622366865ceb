#pragma once

#include "cutflow/io/run/job.hpp"

/// A card with a blind region or with `is_data` must know which samples are data, also where the user has not said so.
namespace cutflow {

/// Makes a sample without a kind one of data, if the card asks and the sample's first file shows that it is.
void recognise_data(const LoadedCard& card, const Job& job, Sample& sample);

/// For a sample to which the user gave no kind: throws a UserError if the file contradicts what it is taken for. If the
/// file does not tell, that is an error where events would have to be hidden, and otherwise a warning.
void check_kind(const cards::Card& card, const cards::Compilation& compiled, const Sample& sample, const Schema& file);

}  // namespace cutflow
