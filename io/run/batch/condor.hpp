#pragma once

#include "cutflow/io/run/batch/campaign.hpp"

namespace cutflow::batch {

inline constexpr std::string_view condor_workflow = "cutflow.dag";

/// What the user types to submit the DAG.
std::string condor_command();

/// Writes a DAG of these shards and the merge, to be submitted from within the folder, on a shared file system.
void write_condor_files(const Campaign& campaign, std::span<const std::size_t> shards);

}  // namespace cutflow::batch
