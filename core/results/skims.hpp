#pragma once

#include "cutflow/core/results/result.hpp"

/// A ROOT or Parquet skim carries what was read of the files that it was made from, and is normalised as those were.
namespace cutflow {

bool has_skims(const SampleResult& sample);

/// The sample's files, with the origins of each skim in its place.
std::vector<std::reference_wrapper<const FileResult>> source_files(const SampleResult& sample);

/// Their paths.
std::vector<std::string> source_paths(const SampleResult& sample);

/// The path of a file that two of the sample's skims seem to be made from. Empty if there is none.
std::string repeated_origin(const SampleResult& sample);

/// The sum of the weights of all events in source_files().
double source_weight(const SampleResult& sample);

/// The sums for a variation over the events that were read. The categories of a split have one normalisation, so a
/// category gets those of all that have the variation. `all` are the samples of the result.
SkimSums read_sums(const SampleResult& sample, std::size_t variation, std::span<const SampleResult> all);

/// The same over source_files(). Absent unless every skim has recorded the sums for this very weight.
std::optional<SkimSums> source_sums(const SampleResult& sample, std::size_t variation,
                                    std::span<const SampleResult> all);

/// For a category of a split, over source_files(): its own weight as `varied`, and that of all events as `nominal`.
/// Absent for a skim that was made without this split.
std::optional<SkimSums> category_sums(const SampleResult& sample);

/// What a skim calls a category or a variation in FileResult::skim_sums.
std::string skim_key_of(const SplitPart& category);
std::string skim_key_of(const Variation& variation);

/// The origins for a skim of the files that were read. They include what the user has said of the whole sample.
std::vector<FileResult> origins_for_skim(const SampleResult& sample);

}  // namespace cutflow
