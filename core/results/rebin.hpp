#pragma once

#include "cutflow/core/results/result.hpp"

namespace cutflow {

/// Wider bins for one axis of a card's histogram.
struct Rebinning {
  std::string name;  ///< HISTOGRAM or REGION/HISTOGRAM, with the suffix ".y" for the second axis.
  /// One number joins so many neighbours. Several are the new edges, which must be among the old ones.
  std::vector<double> numbers;
};

/// The new edges must be among the old ones.
Histogram with_wider_bins(const Histogram& old, const std::vector<double>& edges, const std::vector<double>& y_edges);

/// Adds up the bins exactly, under all variations. Those outside the new edges join the underflow and the overflow.
/// Throws a UserError if there is no such histogram, or if a bin would have to be split.
void rebin(Result& result, const Rebinning& rebinning);

}  // namespace cutflow
