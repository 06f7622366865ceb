#pragma once

#include "cutflow/core/results/result.hpp"
#include "cutflow/io/cli/command.hpp"

namespace cutflow::cli {

inline constexpr Option threads_option{"threads", "N", "How many threads to use. The default is one for each core."};
inline constexpr Option external_option{"allow-external", "", "Let the card run the outside programs that it names."};

/// The options that say what a run computes, the reading options among them.
std::vector<Option> run_options();

/// From --samples, or the files after the card as one sample. Refuses a file that is missing, before any is read.
std::vector<Sample> samples_of(const Invocation& invocation);

/// Every file that the run reads.
std::vector<std::string> inputs_of(const Invocation& invocation, const std::vector<Sample>& samples);

}  // namespace cutflow::cli
