#pragma once

#include "cutflow/io/run/job.hpp"

namespace cutflow {

/// How large the result of a run will be, judged by the card alone. Sizes are in bytes.
struct ResultSize {
  /// The pipeline is the card's, compiled for any of the samples. Each sample gets those of its variations that apply.
  ResultSize(const LoadedCard& card, const Pipeline& pipeline, std::span<const Sample> samples, HistogramDetail detail);

  double tallies = 0;     ///< In all samples.
  double memory = 0;      ///< That the samples take together, if every bin has events.
  double scratch = 0;     ///< The memory that is needed besides, to fill the largest sample.
  double least_json = 0;  ///< Of all samples, if no bin has events.
  double least_sample_json = 0, usual_sample_json = 0;  ///< Of the largest sample, with empty bins and with full ones.
};

/// A Job::check_pipeline that refuses a result which cannot fit into memory, or whose JSON could not be read back. The
/// card and the samples must outlive it.
std::function<void(const Pipeline&)> size_check(const LoadedCard& card, std::span<const Sample> samples, const Job& job,
                                                bool writes_json);

}  // namespace cutflow
