#pragma once

#include <string>

#include "cutflow/core/quantity.hpp"
#include "cutflow/core/range.hpp"
#include "cutflow/core/tallies.hpp"

namespace cutflow {

/// A histogram in one or two variables. A bin includes its lower edge and not its upper one.
struct Histogram {
  Histogram() = default;
  explicit Histogram(std::vector<double> rising_edges, std::vector<double> rising_y_edges = {})
      : edges(std::move(rising_edges)),
        y_edges(std::move(rising_y_edges)),
        bins((edges.size() + 1) * (y_edges.size() + 1)) {}

  std::vector<double> edges;
  std::vector<double> y_edges;  ///< Empty in one dimension.
  /// The underflow, the bins between the edges, then the overflow. Each is a row of the same for y, if there is a y.
  Tallies bins;
  Tally without_value;  ///< Events for which a variable is undefined.
  /// For each of the sample's variations, `bins` and then `without_value`; a point of a scan has none of them.
  /// Empty if the histogram is not varied.
  std::vector<Tallies> varied;

  /// `bin` is an index into `bins`, or bins.size() for an undefined value.
  Tally at(std::size_t bin) const { return bin < bins.size() ? bins[bin] : without_value; }
  /// Sets `bins` and `without_value` from an array that has both, as those of `varied` do.
  void set_nominal(const Tallies& all);
  /// The other must have the same edges and variations.
  Histogram& operator+=(const Histogram& other);
};

/// Bin edges for plotting a cut's variable. There is one at each threshold. They follow from the card alone, so that
/// every shard has the same ones.
std::vector<double> edges_around(const Range& cut, const Display& variable);

}  // namespace cutflow
