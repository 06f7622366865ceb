#pragma once

#include "cutflow/core/results/recast.hpp"
#include "cutflow/io/write/tables/document.hpp"

namespace cutflow::tables {

/// A table of the searches for each signal or, for many signals, a row for each signal and a row for each search.
Document lay_out(const RecastAnalysis& recast, std::size_t most_files = SIZE_MAX);
/// One table with a row for each signal and search, for CSV.
Document lay_out_flat(const RecastAnalysis& recast);

/// Such as "4 % (21 of 24 yields)": the median deviation, and how many figures are within 20 %.
std::string validation_in_words(const Validation& validation);
inline constexpr std::string_view validation_note =
    "The validation is the median deviation from the experiment's own figures for its benchmarks: from its final "
    "yields or, where we have none, from its limits. In brackets is how many of those are within 20 %.";

}  // namespace cutflow::tables
