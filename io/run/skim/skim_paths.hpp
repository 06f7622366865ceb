#pragma once

#include "cutflow/io/run/job.hpp"

namespace cutflow {

/// Whether --skim names a ROOT or Parquet file, and not LHCO.
bool is_columnar_skim(const std::string& path);

/// The samples that share a skim, and its path.
struct SkimTarget {
  std::span<const Sample> parts;
  std::string path;
};

/// One for each sample with files, except that the categories of a split have one together. The sample's name and the
/// shard's number take the place of {sample} and {shard} in the path, or else, if there may be several, go before its
/// extension.
std::vector<SkimTarget> skim_targets(std::span<const Sample> samples, const Job& job);

/// Throws a UserError if the skims cannot be written, or would destroy events other than those of an earlier skim.
void check_skim(const LoadedCard& card, std::vector<Sample> samples, const Job& job,
                std::span<const std::string> inputs);

}  // namespace cutflow
