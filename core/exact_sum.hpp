#pragma once

#include <vector>

namespace cutflow {

/// A sum without rounding error, so its value is the same in whatever order threads and shards add to it.
/// It is a list of non-overlapping doubles (J. R. Shewchuk, Discrete Comput. Geom. 18 (1997) 305).
class ExactSum {
 public:
  void add(double term) {
    // Two doubles hold nearly every sum of weights exactly, and spare the walk through the list.
    double rest = absorb(high_, term);
    if (rest != 0) rest = absorb(low_, rest);
    if (rest != 0) grow(partials_, rest);
  }
  ExactSum& operator+=(const ExactSum& other);

  /// The nearest double.
  double value() const;
  /// Doubles that add up to the sum exactly, largest first. Equal sums give equal lists.
  std::vector<double> parts() const;

 private:
  /// Adds the term to the sum, and returns what rounding left out.
  static double absorb(double& sum, double term) {
    const double before = sum, shared = (sum += term) - before;
    return (before - (sum - shared)) + (term - shared);
  }
  static void grow(std::vector<double>& partials, double term);
  std::vector<double> all_partials() const;

  double high_ = 0, low_ = 0;
  std::vector<double> partials_;  ///< The rest, rising in magnitude.
};

}  // namespace cutflow
