#pragma once

#include "cutflow/io/run/sample_run.hpp"
#include "cutflow/io/write/skim/skim_columns.hpp"

namespace cutflow {

/// Opens the files, reads none of their events, and gives what a skim can hold of them all. Absent if none can be
/// opened and bad files are skipped. Throws a UserError for a pattern that matches nothing, and for files that cannot
/// share a skim.
std::optional<SkimContent> skim_content_of(const SampleRun& run, std::span<const std::string> files,
                                           bool skips_bad_files);

}  // namespace cutflow
