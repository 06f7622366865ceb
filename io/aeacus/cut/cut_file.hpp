#pragma once

#include "cutflow/io/run/job.hpp"

namespace cutflow {

/// An AEACuS .cut file, and one for each region beside it. The card must outlive it.
Output cut_output(const std::string& path, const LoadedCard& card, const Registry& registry,
                  bool with_file_channels = true);

}  // namespace cutflow
