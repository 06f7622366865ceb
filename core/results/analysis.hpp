#pragma once

#include "cutflow/core/results/exclusion.hpp"
#include "cutflow/core/results/transfer.hpp"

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

/// The view of a Result that all output formats use. The Result must outlive it.
struct Analysis {
  Analysis(const Result& of_run, const Assumptions& assumed);
  Analysis(const Analysis&) = delete;

  const Result& result;
  Assumptions assumptions;  ///< The luminosity is the eras' or the card's, unless the user gives another.
  std::vector<Era> eras;
  std::vector<Process> samples;       ///< Each alone, in the order of the result.
  std::vector<Process> from_data;     ///< Each background from data alone.
  std::vector<Process> processes;     ///< Groups and ungrouped samples: backgrounds, signals, others, data.
  std::optional<Process> background;  ///< All backgrounds together.
  Exclusion exclusion;

  /// The names, labels and bins, which all samples share.
  const std::vector<Flow>& regions() const { return result.samples.front().flows; }
  Place end_of(std::size_t region) const { return {region, regions()[region].steps.size() - 1}; }
  /// Whether any region is blind, or some data are from a blind skim.
  bool is_blind() const { return lacks_blind_events(0); }
  /// Whether a region is blind or overlaps one that is, so that its data cannot be compared with a prediction.
  bool lacks_blind_events(std::size_t region) const { return lacks_blind_events_[region]; }
  /// The card's count for a region, or else that of the data samples, unless they lack events.
  std::optional<double> observed(std::size_t region) const;
  /// False where no background from data is estimated, though one belongs there.
  bool has_whole_background(const Place& place) const;
  /// Region by region: every step, then every N-1 set.
  std::vector<Place> places() const;
  /// The processes, with the total after the backgrounds if there are several.
  std::vector<const Process*> columns() const;
  /// Empty if there is no background to compare them with.
  std::vector<const Process*> signals() const;
  /// The processes on which limits are set: the signals, or a lone sample that has no kind.
  std::vector<const Process*> tested() const;

  Comparison compare(const Process& signal, const Place& place) const;
  /// Z, or S / sqrt(B) without a luminosity.
  double plain_merit(double signal, double behind) const;
  /// The same, but undefined if the background has too few simulated events.
  double merit(double signal, double behind, double variance) const;
  /// The best threshold for each end of the cut, with the other end held fixed.
  std::vector<BestThreshold> best_thresholds(const Process& signal, const Place& place) const;

 private:
  Process new_process(const std::string& name, SampleKind kind) const;
  void add_to_columns(const Term& term);
  bool touches_an_estimate(std::size_t region) const;

  std::vector<Term> terms_;
  std::deque<Transfer> transfers_;
  std::vector<bool> lacks_blind_events_;  ///< For each region. A grid asks for every signal.
  std::vector<bool> touches_estimate_;    ///< touches_an_estimate() of each region.
};

std::string_view describe(SampleKind kind);

}  // namespace cutflow::tables
