#pragma once

#include <deque>
#include <set>

#include "cutflow/core/results/analysis.hpp"

/// Several published searches on the same signals.
namespace cutflow {

/// Our figures over the experiment's, for the benchmarks of a search. docs/validation.md has them in full.
struct Validation {
  std::size_t benchmarks = 0;
  std::vector<double> yield_ratios;  ///< Of the final yields with three or more official events.
  std::vector<double> limit_ratios;  ///< Of the limits on the cross section.

  /// The ratios that a search is judged by: those of its yields, if the experiment has published any.
  const std::vector<double>& ratios() const { return yield_ratios.empty() ? limit_ratios : yield_ratios; }
  /// Undefined without a ratio.
  double median_deviation() const;
  /// How many of those ratios are within 20 % of 1. The median hides the others.
  std::size_t within_20_percent() const;
};

struct SearchResult {
  std::string name;
  Validation validation;
  Result result;
};

struct Recast {
  std::vector<SearchResult> searches;           ///< Never empty. All have the same samples and shard.
  std::map<std::string, std::string> left_out;  ///< By the name of a search, why it could not run on the events.
  bool skips_detectors = false;    ///< Some file had been through a detector, so those of the searches were not used.
  std::set<std::string> lacking;   ///< The names that such a file lacks, and for which defaults have stood in.
  std::set<std::string> warnings;  ///< About the events or the options.

  const Result& any_result() const { return searches.front().result; }
};

namespace tables {

/// What one search says of one signal.
struct Finding {
  const SearchResult* search = nullptr;
  const Analysis* analysis = nullptr;
  const Process* signal = nullptr;
  const SignalLimits* limits = nullptr;  ///< Null for a shard, and for a card without counts.

  /// The region or fit of the best expected limit, as a number among the tests. Absent if no signal is left.
  std::optional<std::size_t> best() const { return limits != nullptr ? limits->best : std::nullopt; }
  SignalTest test() const { return limits != nullptr ? limits->verdict() : SignalTest(); }
  /// The effective number of simulated events that r rests on, so that its relative error is 1 / sqrt of this.
  double simulated_events() const;
  /// The observed limit on the signal's cross section. Undefined without one.
  double excluded_pb() const;
};

/// The view of a Recast that all output formats use. The Recast must outlive it.
struct RecastAnalysis {
  RecastAnalysis(const Recast& of_run, const Assumptions& assumed);

  const Recast& recast;
  Assumptions assumptions;
  std::deque<Analysis> searches;
  /// For each signal, what each search finds, by falling expected r. So the first gives the verdict.
  std::vector<std::vector<Finding>> signals;
};

}  // namespace tables
}  // namespace cutflow
