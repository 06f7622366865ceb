#pragma once

#include "cutflow/io/run/job.hpp"

namespace cutflow {

/// Which files of a run, or which parts of them, its shard reads.
class FileShares {
 public:
  FileShares(std::span<const Sample> samples, const Job& job);

  const Shard& shard() const { return shard_; }
  /// Whether other shards have taken all files, as none may be split.
  bool is_left_idle() const { return shard_.whole_files && shard_.index > files_; }
  /// Sets the part of the sample's file at this place that the shard reads. False if it has none.
  bool choose_part(const Sample& sample, std::size_t place, ReadOptions& options) const;
  std::vector<std::string> own_files(const Sample& sample) const;

 private:
  Shard shard_;
  std::size_t files_ = 0;
  /// For each sample, the number of its first file among those of the run. The parts of a split share their files.
  std::map<std::string, std::size_t> first_files_;
};

}  // namespace cutflow
