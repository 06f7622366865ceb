#pragma once

#include "cutflow/core/results/background.hpp"

namespace cutflow::tables {

/// A region as a counting experiment. Its limits hold for any signal.
struct RegionLimit {
  RegionLimit() = default;
  explicit RegionLimit(const Counting& counts, std::string_view known_obstacle = {});

  Counting counting;
  UpperLimits s95;
  std::string_view obstacle;  ///< Why it has no limits, if it has none.
};

/// A fit of the simplified likelihood. Its limits depend on how a signal is shared among its bins.
struct FitLimit {
  const Fit* fit = nullptr;
  std::vector<std::size_t> bins;  ///< The indices of its regions.
  SimplifiedLikelihood likelihood;
  std::string_view obstacle;
};

/// One signal in one region or fit. It is excluded where r, which is s over S95, reaches 1.
struct SignalTest {
  double s = undefined, cls = undefined, cls_expected = undefined, r = undefined, r_expected = undefined;
  double z = undefined;  ///< The expected significance, with the same error of the background as the limits.
  UpperLimits s95;
  std::string_view obstacle;  ///< Why r is undefined, if it is.
};

/// How the statistics of the simulation hold a limit back.
struct StatisticsBound {
  std::size_t test = 0;    ///< The region or fit that would be best without them.
  std::size_t region = 0;  ///< That region, or the bin of that fit that suffers most.
  double r_expected = 0;   ///< Without them.
};

struct SignalLimits {
  const Process* signal = nullptr;
  std::vector<SignalTest> regions, fits;
  /// The test of the best expected limit, among those with an observation if any has one.
  std::optional<std::size_t> best;
  std::optional<StatisticsBound> bound;  ///< Set if the expected r would be a fifth higher without them.
  bool is_blind = false;  ///< Some region is blind. All tests then compete for the verdict, which is an expected one.

  /// Tests are numbered through the regions, and then on through the fits.
  std::size_t tests() const { return regions.size() + fits.size(); }
  const SignalTest& test(std::size_t index) const {
    return index < regions.size() ? regions[index] : fits[index - regions.size()];
  }
  /// The best test. For a signal of which nothing is left, it is one with r = 0.
  SignalTest verdict() const;
  /// The signal in each bin of a fit. A yield that negative weights have taken below zero counts as zero.
  std::vector<double> signal_in(const FitLimit& fit) const;
};

/// The limits of a run. Empty for a shard, and with neither published counts nor a scaled background.
struct Exclusion {
  std::vector<RegionBackground> backgrounds;
  std::vector<RegionLimit> regions;
  std::vector<FitLimit> fits;
  std::vector<SignalLimits> signals;
  /// The assumed luminosity over the card's. Unless it is 1, backgrounds are scaled and observed counts do not apply.
  double projection = 1;
  Scenario scenario;  ///< The one that the user's assumptions give.

  /// One of `fits` under other conditions.
  FitLimit fit_under(const FitLimit& fit, const Scenario& other) const;
  /// Why a region has no limits under these conditions.
  std::string_view obstacle_under(std::size_t region, const Scenario& other) const;
  /// The expected r of a signal in a region or fit, under other conditions. Undefined if there is no limit.
  double expected_r(const SignalLimits& limits, std::size_t test, const Scenario& other, int deviations = 0) const;
  /// The same for the significance.
  double significance(const SignalLimits& limits, std::size_t test, const Scenario& other) const;
};

/// Throws a UserError if the regions of a fit share events.
Exclusion exclusion_of(const Analysis& analysis);

/// Whether the asymptotic formulas are rough for a test. A fit is judged by the bins that matter to the signal.
bool is_rough(const Exclusion& exclusion, const SignalLimits& limits, std::size_t test);

/// The name of the region or fit that has this number among the tests.
const std::string& test_name(const Analysis& analysis, std::size_t test);

/// The first sample of which an event ends up in both regions, or null. Throws a UserError if that was not recorded.
const SampleResult* sample_in_both(const Result& result, std::size_t one, std::size_t other);

SignalTest test_signal(const RegionLimit& region, double signal);
SignalTest test_signal(const SimplifiedLikelihood& likelihood, std::span<const double> signal);

}  // namespace cutflow::tables
