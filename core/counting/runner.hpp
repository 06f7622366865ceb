#pragma once

#include <memory>

#include "cutflow/core/pipeline.hpp"

namespace cutflow {

struct Skimmed;

/// For the cuts of one tier: at [i * size + j], the total |weight| of the events that reach it and fail both i and j.
struct Overlap {
  std::size_t first_cut = 0, size = 0;
  std::vector<ExactSum> both_fail;
};

/// What a runner has counted. The sum of several is the same however the events were shared among them.
struct Counts {
  std::vector<Flow> flows;  ///< The main one, then each region's.
  std::vector<Variation> variations;
  std::vector<Overlap> overlaps;
  std::vector<std::uint64_t> notices;

  Counts& operator+=(const Counts& other);
};

/// Takes batches through pipelines, which must outlive it, and counts them. One for each thread.
class Runner {
 public:
  /// What the runners of all threads share: the plan, and the histograms if those are large.
  struct Shared;
  static std::shared_ptr<Shared> share(const Pipelines& pipelines, const RunMode& mode);

  explicit Runner(std::shared_ptr<Shared> shared);
  Runner(const Pipelines& pipelines, const RunMode& mode) : Runner(share(pipelines, mode)) {}
  Runner(const Pipeline& pipeline, const RunMode& mode) : Runner(Pipelines{&pipeline}, mode) {}
  ~Runner();

  /// With RunMode::columns, the result has the survivors of the first pipeline's main cuts with their values. Otherwise
  /// it only says which they are. It is valid until the next call. An error in an event is an EventError.
  Batch& run(EventBatch& input);
  /// The events of the last batch that are in a row of a nominal flow, in rising order. Valid until the next call.
  std::span<const std::uint32_t> passing(std::size_t pipeline, std::size_t flow, std::size_t step);
  /// What the first pipeline's skim takes of the latest batch.
  const Skimmed& skimmed() const;
  /// The shared histograms go to the runner that is asked first, so only the sum over all runners is complete.
  Counts counts(std::size_t pipeline = 0) const;

 private:
  class Work;
  std::unique_ptr<Work> work_;
};

}  // namespace cutflow
