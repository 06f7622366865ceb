#pragma once

#include "cutflow/io/run/job.hpp"

/// What a result says of its card, its options and its samples, before anything is counted.
namespace cutflow {

Result empty_result(const LoadedCard& card, const ReadOptions& reading, const Shard& shard);
SampleResult empty_result(const Sample& sample);

/// Warns of options for ROOT files in a run that has read none.
void warn_of_idle_options(const TreeOptions& options, const Result& result);

}  // namespace cutflow
