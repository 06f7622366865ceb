#pragma once

#include <deque>

#include "cutflow/core/results/process.hpp"
#include "cutflow/core/results/transfer_regions.hpp"

namespace cutflow::tables {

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
  /// The factor that these rows measure, over `factor`. It is 1 for a factor that the sample list gives.
  double change_of_factor(const LastRowOf& row_of) const;
  /// If `pick` finds no event of the data to estimate a place from, the upper bound on their weight. The first term has
  /// it.
  double hidden_weight(const Term& term, const Process::Pick& pick, const Place& place) const;

 private:
  void measure_factor();
  const SampleResult* moved(const SampleResult& input);

  std::span<const Flow> flows_;
  double luminosity_;
  std::vector<Term> inputs_;  ///< For each of `terms`, the term of the result that it is made from.
  std::deque<SampleResult> moved_;
};

}  // namespace cutflow::tables
