#pragma once

#include "cutflow/core/results/analysis.hpp"
#include "cutflow/io/write/tables/remarks.hpp"

/// What a table says of the events and steps that data leave out.
namespace cutflow::tables {

/// Notes on blind regions, on duplicates, and on the weight steps that data skip.
void add_notes_on_data(const Analysis& analysis, Remarks& notes);

/// Warnings of regions that overlap a blind one.
std::vector<std::string> warnings_about_blinding(const Analysis& analysis);

}  // namespace cutflow::tables
