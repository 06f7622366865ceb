#pragma once

#include "cutflow/core/results/analysis.hpp"

namespace cutflow::tables {

/// What the limits, the fits and a scan assume. `brief` leaves out what is the same in every run.
std::vector<std::string> limit_notes(const Analysis& analysis, bool brief);
/// Reasons to doubt a limit.
std::vector<std::string> limit_warnings(const Analysis& analysis);
/// The names of the backgrounds whose normalisation is free, which our own limits keep fixed.
std::vector<std::string> free_backgrounds(const Analysis& analysis);

}  // namespace cutflow::tables
