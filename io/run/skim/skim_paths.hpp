#pragma once

#include "cutflow/io/run/job.hpp"

namespace cutflow {

/// Whether --skim names a ROOT or Parquet file, and not LHCO.
bool is_columnar_skim(const std::string& path);

/// The file of one sample and one shard. They take the place of {sample} and {shard} in the path, or else, if there are
/// several, go before its extension.
std::string skim_path_for(std::string path, const Sample& sample, std::size_t samples, const Shard& shard);

/// Throws a UserError if the skims cannot be written, or would destroy events other than those of an earlier skim.
void check_skim(const LoadedCard& card, std::vector<Sample> samples, const Job& job,
                std::span<const std::string> inputs);

}  // namespace cutflow
