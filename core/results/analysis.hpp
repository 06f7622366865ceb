#pragma once

#include "cutflow/core/results/process.hpp"

namespace cutflow::tables {

/// A signal against the total background.
struct Comparison {
  double ratio = undefined, significance = undefined;
  std::string_view obstacle;  ///< Why the significance is undefined, if it is.
};

/// The bin edge at which a cut on one side would do best, all other cuts being applied.
struct BestThreshold {
  double value = 0;
  bool keeps_above = true;
  double significance = undefined;  ///< Undefined without a luminosity; S / sqrt(B) has then chosen the edge.
};

/// A threshold is only proposed if it leaves this many effective background events: fewer would chase fluctuations.
inline constexpr double least_background_events = 5;

/// A result as every format sees it. It refers to the Result.
struct Analysis {
  Analysis(const Result& of_run, const Assumptions& assumed);

  const Result& result;
  Assumptions assumptions;
  std::vector<Process> samples;       ///< Each alone, in the order of the result.
  std::vector<Process> processes;     ///< Groups and ungrouped samples: backgrounds, signals, others, data.
  std::optional<Process> background;  ///< All backgrounds together.

  /// The names, labels and bins, which all samples share.
  const std::vector<Flow>& regions() const { return result.samples.front().flows; }
  /// Region by region: every step, then every N-1 set.
  std::vector<Place> places() const;
  /// The processes, with the total after the backgrounds if there are several.
  std::vector<const Process*> columns() const;
  /// Empty if there is no background to compare them with.
  std::vector<const Process*> signals() const;

  Comparison compare(const Process& signal, const Place& place) const;
  /// One for each end that the cut has, the other end staying where it is.
  std::vector<BestThreshold> best_thresholds(const Process& signal, const Place& place) const;
};

std::string_view describe(SampleKind kind);

}  // namespace cutflow::tables
