#pragma once

#include "cutflow/core/results/flow.hpp"
#include "cutflow/core/schedule.hpp"

namespace cutflow {

/// For the cuts of one tier: at [i * size + j], the total |weight| of the events that reach it and fail both i and j.
struct Overlap {
  std::size_t first_cut = 0, size = 0;
  std::vector<ExactSum> both_fail;
};

/// What a runner has counted. The sum of several is the same however the events were shared among them.
struct Counts {
  std::vector<Flow> flows;  ///< The main one, then each region's.
  std::vector<Overlap> overlaps;
  std::vector<std::uint64_t> notices;

  Counts& operator+=(const Counts& other);
};

/// Takes batches through a pipeline and counts them. One for each thread.
class Runner {
 public:
  Runner(const Pipeline& pipeline, const RunMode& mode);

  /// Returns the batch with just the survivors of the main cuts alive. It is valid until the next call.
  Batch& run(EventBatch& input);

  Counts counts() const;

 private:
  /// Of one region, over the main cuts and then its own.
  struct RegionTallies {
    std::vector<std::size_t> cuts;   ///< Places in cuts_.
    std::vector<Tally> stopped_at;   ///< By the first cut failed; the last holds the survivors.
    std::vector<Tally> failed_only;  ///< By the one cut failed.
    std::vector<Histogram> distributions, plots;
  };

  void apply(std::size_t cut);
  void retire(std::size_t evaluated);
  void count_in(RegionTallies& region, std::uint32_t event);
  double& cut_value(std::uint32_t event, std::size_t cut) { return cut_values_[event * cuts_.size() + cut]; }
  bool fails(std::uint32_t event, std::size_t cut) {
    return in_range_[cut](cut_value(event, cut)) == cuts_[cut].inverted;
  }

  const Pipeline& pipeline_;
  RunMode mode_;
  Schedule schedule_;
  std::vector<Stage> stages_;
  std::vector<Cut> cuts_;            ///< The main cuts, then each region's.
  std::vector<RangeTest> in_range_;  ///< For each of them.
  std::vector<Plot> plots_;
  Batch batch_;

  struct Failures {
    std::uint16_t count = 0, first = 0;  ///< Among the main cuts.
  };
  std::vector<Failures> failures_;
  std::vector<double> cut_values_;

  std::vector<Tally> retired_at_;  ///< Events dropped on the way, by the first cut failed.
  std::vector<std::uint64_t> unweighted_retired_at_;
  std::vector<RegionTallies> regions_;
  std::vector<Overlap> overlaps_;
};

}  // namespace cutflow
