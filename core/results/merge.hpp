#pragma once

#include <map>

#include "cutflow/core/results/result.hpp"

namespace cutflow {

/// Whether the two have the same regions, cuts and bins, so that they can be added up or shown side by side.
bool same_layout(const SampleResult& a, const SampleResult& b);

/// Whether the two have the same points of a scan, as far as their events tell.
bool same_scan(const SampleResult& a, const SampleResult& b);

/// How the card or the options of two results differ, in words that follow "is". Empty if they do not.
std::string_view how_run_otherwise(const Result& a, const Result& b);

/// Rising numbers with runs joined, as in "2,5-9".
std::string as_ranges(std::span<const std::size_t> numbers);

/// Joins the shards of a run as they come, so that only one need be in memory. The order makes no difference.
class Merger {
 public:
  /// Throws a UserError that mentions `name` if the shard is repeated or belongs to another run.
  void add(Result shard, const std::string& name);
  /// Moves the histograms of a sample into the sum of the earlier shards, if it has one like it. The sample's shard
  /// must be added next. So a shard can be merged while it is read, and is never in memory whole.
  void take_histograms(SampleResult& sample);
  /// The result that one run over all shards would give. Throws a UserError if a shard is missing.
  Result finish() &&;

 private:
  struct Share {
    std::size_t sample, file;
    FileResult read;
  };
  struct Part {
    std::string name, card_path;
    std::vector<Share> shares;
  };

  Result total_;  ///< Lacks the per-file results, which must be joined in the order of the shards.
  std::map<std::size_t, Part> parts_;
};

}  // namespace cutflow
