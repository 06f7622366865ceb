#pragma once

#include "cutflow/core/results/assumptions.hpp"
#include "cutflow/core/results/result.hpp"

/// The option --era. An era that is not there is a UsageError, and without any pattern all eras stay.
namespace cutflow {

/// Leaves out the samples of other eras. One that stands for several keeps the chosen ones.
void keep_eras(std::vector<Sample>& samples, std::span<const std::string> patterns);
void keep_eras(Result& result, std::span<const std::string> patterns);
/// The same. An assumed luminosity is one for all eras together, so it shrinks in proportion.
void keep_eras(Result& result, Assumptions& assumptions, std::span<const std::string> patterns);

}  // namespace cutflow
