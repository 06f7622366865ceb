#pragma once

#include "cutflow/io/run/bad_files.hpp"

namespace cutflow {

/// One pass of one or more cards over the samples of a job. It gives nothing if it must be repeated without a file that
/// has failed halfway.
std::optional<std::vector<CardResult>> run_pass(std::span<const LoadedCard> cards, const std::vector<Sample>& samples,
                                                const Job& job, BadFiles& bad_files);

}  // namespace cutflow
