#pragma once

#include "cutflow/core/results/analysis.hpp"
#include "cutflow/io/write/tables/remarks.hpp"

/// The sentences about eras, splits, samples as variations and backgrounds from data.
namespace cutflow::tables {

/// Such as "ttbar_2018 (background, in top, 2018)".
std::string name_with_traits(const Sample& sample);
/// Empty unless the sample is a part of a split.
std::string split_note(const SampleResult& member);
/// Empty unless the result has eras.
std::string era_note(const Analysis& analysis);
void add_notes_on_backgrounds_from_data(const Analysis& analysis, Remarks& notes);
void add_warnings_about_list(const Analysis& analysis, Remarks& warnings);

}  // namespace cutflow::tables
