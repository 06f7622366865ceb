#pragma once

#include <deque>

#include "cutflow/core/results/process.hpp"

namespace cutflow::tables {

/// The regions of a background from data, as indices among the card's.
struct TransferRegions {
  /// Throws a UserError if a region is unknown, or if they do not pair up.
  TransferRegions(const Sample& background, std::span<const std::string> names);

  std::vector<std::optional<std::size_t>> sources;  ///< For each region, the one that it is estimated from, if any.
  std::optional<std::size_t> numerator, denominator;

  /// Those whose data the estimate takes.
  std::vector<std::size_t> inputs() const;
  /// Throws a UserError if the data of one of those lack the events of a blind region.
  void refuse_blind_inputs(const Sample& background, std::span<const Flow> flows) const;
};

/// A background from data. Its terms are the data and the subtracted samples, each with the last row and the histograms
/// of a source region moved to the region that is estimated, and with no event anywhere else.
struct Transfer {
  /// `all` are the terms of the result. The data hold at `luminosity`, unless they have eras.
  Transfer(const Sample& background, std::span<const Term> all, double luminosity);
  Transfer(const Transfer&) = delete;

  /// A sample at the end of a region that measures the factor. Its weights are scaled to relative changes of the
  /// factor.
  struct RatioTerm {
    Term term;
    std::size_t region = 0;
    double scale = 0;
  };

  const Sample& sample;
  TransferRegions regions;
  std::vector<Term> terms;                ///< The data come first.
  double factor = 1;                      ///< Undefined if it cannot be measured.
  double factor_up = 0, factor_down = 0;  ///< Of a measured factor, they are its statistical error.
  std::vector<RatioTerm> ratio;

  /// The name of the systematic error of the factor.
  std::string factor_source() const { return sample.name + "_transfer_factor"; }
  /// Whether it is estimated in a histogram of a region.
  bool fills(std::size_t region, std::size_t plot) const;
  /// If no event of the data is left to estimate a place from, the upper bound on their weight. The first term has it.
  double hidden_weight(const Term& term, const Place& place) const;

 private:
  void measure_factor(std::span<const Term> inputs, double luminosity);
  void bound_empty_sources(std::span<const Term> inputs);
  const SampleResult* moved(const SampleResult& input);

  std::span<const Flow> flows_;
  std::deque<SampleResult> moved_;
  std::vector<double> hidden_weights_;  ///< For each region.
};

}  // namespace cutflow::tables
