#pragma once

#include "cutflow/io/run/bad_files.hpp"
#include "cutflow/io/run/file_shares.hpp"

/// `unique_by`: of the events of data that share a key, only the first in the order of the sample list counts. A pass
/// over the keys alone finds the others before the run, so the choice rests on neither the threads nor the shards.
namespace cutflow {

/// For each file of a sample with `unique_by` that this shard reads, by the sample's name and the file's path: which of
/// its entries repeat an earlier event.
using Duplicates = std::map<std::pair<std::string, std::string>, std::vector<bool>>;

/// A shard keeps only its own keys in memory, but reads those of all files before its last. A file whose keys cannot be
/// read goes to `bad_files`.
Duplicates find_duplicates(const LoadedCard& card, std::span<const Sample> samples, const Job& job,
                           const FileShares& shares, BadFiles& bad_files);

/// Throws a UserError if the samples' `unique_by` cannot hold in this job.
void check_can_find_duplicates(std::span<const Sample> samples, const Job& job);

}  // namespace cutflow
