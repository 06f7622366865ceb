#pragma once

#include "cutflow/core/results/merge.hpp"

namespace cutflow {

/// Joins runs of one card over different samples, each of which may come in shards. The samples keep the order in which
/// their runs are first given.
class Joiner {
 public:
  /// Throws a UserError that mentions `name` if the result has a sample of an earlier one, but is no shard of that run.
  void add(Result result, const std::string& name);
  /// As Merger::take_histograms().
  void take_histograms(SampleResult& sample) {
    for (Run& run : runs_) run.shards.take_histograms(sample);
  }
  /// Throws a UserError if a shard is missing, or if the runs cannot stand in one table.
  Result finish() &&;

 private:
  struct Run {
    std::string name;  ///< Of its first result.
    Merger shards;
  };

  std::vector<Run> runs_;
  std::map<std::string, std::size_t> run_of_sample_;
};

}  // namespace cutflow
