#pragma once

#include <memory>
#include <vector>

namespace cutflow {

/// A sum without rounding error, so its value is the same in whatever order threads and shards add to it.
/// It is a list of non-overlapping doubles (J. R. Shewchuk, Discrete Comput. Geom. 18 (1997) 305).
class ExactSum {
 public:
  ExactSum() = default;
  ExactSum(const ExactSum& other) : high_(other.high_), low_(other.low_) {
    if (other.partials_) partials_ = std::make_unique<std::vector<double>>(*other.partials_);
  }
  ExactSum(ExactSum&&) noexcept = default;
  ExactSum& operator=(ExactSum other) noexcept {
    high_ = other.high_;
    low_ = other.low_;
    partials_ = std::move(other.partials_);
    return *this;
  }

  void add(double term) {
    // Two doubles hold nearly every sum of weights exactly, and spare the walk through the list.
    double rest = absorb(high_, term);
    if (rest != 0) rest = absorb(low_, rest);
    if (rest != 0) spill(rest);
  }
  ExactSum& operator+=(const ExactSum& other);

  /// The nearest double.
  double value() const { return partials_ ? rounded_partials() : high_ + low_; }
  /// Whether value() is exact.
  bool fits_a_double() const;
  /// Doubles that add up to the sum exactly, largest first. Equal sums give equal lists.
  std::vector<double> parts() const;
  /// Visits some doubles other than 0 that add up to the sum exactly. It is far quicker than parts().
  template <class Visit>
  void for_each_term(const Visit& visit) const {
    if (high_ != 0) visit(high_);
    if (low_ != 0) visit(low_);
    if (!partials_) return;
    for (const double term : *partials_) {
      if (term != 0) visit(term);
    }
  }

 private:
  /// Adds the term to the sum, and returns what rounding left out.
  static double absorb(double& sum, double term) {
    const double before = sum, shared = (sum += term) - before;
    return (before - (sum - shared)) + (term - shared);
  }
  static void grow(std::vector<double>& partials, double term);
  void spill(double term);
  double rounded_partials() const;

  double high_ = 0, low_ = 0;
  /// The remaining partials, rising in magnitude. A pointer, because a result holds millions of sums and few have any.
  std::unique_ptr<std::vector<double>> partials_;
};

}  // namespace cutflow
