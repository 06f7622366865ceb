#include "cutflow/core/results/statistics.hpp"

#include <boost/math/special_functions/beta.hpp>

namespace cutflow::tables {
namespace {

constexpr double one_sigma_tail = 0.15865525393145705;
constexpr double enough_for_normal = 10;

/// The least share that could give as many as `some` events beside `others`. Neither need be whole.
double least_share(double some, double others, bool of_others) {
  using boost::math::policies::policy;
  using Plain = policy<boost::math::policies::promote_double<false>>;
  double low = 0, high = 1;
  // Bisection, because it ends whatever the counts are. It seeks the smaller of the two shares, to keep its digits.
  for (int step = 0; step < 200 && high - low > 1e-13 * high; ++step) {
    const double middle = (low + high) / 2;
    const bool too_high = of_others ? boost::math::ibetac(others + 1, some, middle, Plain()) < one_sigma_tail
                                    : boost::math::ibeta(some, others + 1, middle, Plain()) > one_sigma_tail;
    (too_high ? high : low) = middle;
  }
  return high;
}

/// Clopper and Pearson's interval for the share of the rarer outcome.
std::pair<double, double> rare_share_interval(double rare, double common) {
  // Far into the Poisson limit the interval only shrinks in proportion.
  constexpr double plenty = 1e12;
  const double shrink = std::min(1.0, plenty / common);
  common *= shrink;
  return {rare > 0 ? shrink * least_share(rare, common, false) : 0, shrink * least_share(common, rare, true)};
}

/// n ln(n / expected) - excess, where n = expected + excess, without the cancellation at a small excess.
double half_deviance(double expected, double excess) {
  const double x = excess / expected;
  if (std::abs(x) < 1e-4) return excess * x * (0.5 - x / 6 + x * x / 12);
  return x <= -1 ? expected : expected * ((1 + x) * std::log1p(x) - x);
}

}  // namespace

double exact_difference(ExactSum sum, const ExactSum& less) {
  for (const double part : less.parts()) sum.add(-part);
  return sum.value();
}

Estimate Estimate::times(double factor) const {
  return {value * factor, error * std::abs(factor), (factor < 0 ? high : low) * factor,
          (factor < 0 ? low : high) * factor, symmetric};
}

Estimate efficiency(std::span<const Trial> trials) {
  double passed = 0, tried = 0, passed_w2 = 0, failed_w2 = 0;
  bool negative = false;
  for (const Trial& trial : trials) {
    passed += trial.scale * trial.passed.sum_w.value();
    tried += trial.scale * trial.tried.sum_w.value();
    passed_w2 += trial.scale * trial.scale * trial.passed.sum_w2.value();
    failed_w2 += trial.scale * trial.scale * exact_difference(trial.tried.sum_w2, trial.passed.sum_w2);
    negative = negative || trial.tried.negative > 0 || trial.scale < 0;
  }
  const double share = passed / tried + 0.0;  // Never minus zero.
  const double pooled = ((1 - share) * (1 - share) * passed_w2 + share * share * failed_w2) / tried / tried;
  if (!std::isfinite(share) || !std::isfinite(pooled)) return {};

  // Each sample has a fixed total, so its events count by how they differ from its own mean, which alone is zero.
  double variance = trials.size() == 1 ? pooled : 0;
  for (const Trial& trial : trials.size() == 1 ? std::span<const Trial>() : trials) {
    const double all = trial.all.sum_w.value();
    const double mean = all == 0 ? 0 : (trial.passed.sum_w.value() - share * trial.tried.sum_w.value()) / all;
    variance += std::pow(trial.scale / tried, 2) *
                (std::pow(1 - share - mean, 2) * trial.passed.sum_w2.value() +
                 std::pow(share + mean, 2) * exact_difference(trial.tried.sum_w2, trial.passed.sum_w2) +
                 mean * mean * exact_difference(trial.all.sum_w2, trial.tried.sum_w2));
  }
  Estimate estimate = Estimate::normal(share, std::sqrt(variance));

  const bool extreme = passed_w2 == 0 || failed_w2 == 0;
  // With negative weights the share is not bound to lie between 0 and 1.
  if ((negative && !extreme) || share < 0 || share > 1) return estimate;
  // As many unweighted events would give the same error.
  const double count = extreme ? tried * tried / (passed_w2 + failed_w2) : share * (1 - share) / pooled;
  const double rare_share = std::min(share, 1 - share);
  if (!(count > 0 && std::isfinite(count)) || count * rare_share >= enough_for_normal * (1 - 1e-9)) return estimate;
  const auto [low, high] = rare_share_interval(count * rare_share, count * (1 - rare_share));
  estimate.low = share <= 0.5 ? low : 1 - high;
  estimate.high = share <= 0.5 ? high : 1 - low;
  estimate.symmetric = false;
  return estimate;
}

double asimov_significance(double signal, double background, double uncertainty) {
  // The uncertainty acts as a control region with this many events; both regions are then fitted without signal.
  const double control = 1 / (uncertainty * uncertainty);
  if (!std::isfinite(control)) return std::sqrt(2 * half_deviance(background, signal));
  const double excess = signal * (control / (control + background));
  const double fitted = background + signal * (background / (control + background));
  return std::sqrt(2 * (half_deviance(fitted, excess) + half_deviance(control + excess, -excess)));
}

}  // namespace cutflow::tables
