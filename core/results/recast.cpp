#include "cutflow/core/results/recast.hpp"

#include <algorithm>

namespace cutflow {

double Validation::median_deviation() const {
  std::vector<double> deviations = ratios();
  if (deviations.empty()) return undefined;
  for (double& ratio : deviations) ratio = std::abs(ratio - 1);
  std::ranges::sort(deviations);
  return (deviations[(deviations.size() - 1) / 2] + deviations[deviations.size() / 2]) / 2;
}

std::size_t Validation::within_20_percent() const {
  const auto is_close = [](double ratio) { return ratio >= 0.8 && ratio <= 1.2; };
  return static_cast<std::size_t>(std::ranges::count_if(ratios(), is_close));
}

namespace tables {

double Finding::simulated_events() const {
  const std::optional<std::size_t> chosen = best();
  if (!chosen) return 0;
  double sum = 0, variance = 0;
  const auto add = [&](const Estimate& yield, double weight) {
    sum += weight * yield.value;
    variance += std::pow(weight * yield.error, 2);
  };
  if (*chosen < limits->regions.size()) {
    add(signal->amount(analysis->end_of(*chosen)), 1);
  } else {
    // A bin enters a fit with about the weight of its signal over the variance of its background.
    const FitLimit& fit = analysis->exclusion.fits[*chosen - limits->regions.size()];
    for (std::size_t bin = 0; bin < fit.bins.size(); ++bin) {
      const Estimate yield = signal->amount(analysis->end_of(fit.bins[bin]));
      const double noise = fit.likelihood.background[bin] + fit.likelihood.variance(bin);
      add(yield, std::max(yield.value, 0.0) / std::max(noise, 1.0));
    }
  }
  return variance > 0 ? sum * sum / variance : 0;
}

double Finding::excluded_pb() const { return test().r > 0 ? signal->whole_cross_section() / test().r : undefined; }

RecastAnalysis::RecastAnalysis(const Recast& of_run, const Assumptions& assumed)
    : recast(of_run), assumptions(assumed) {
  for (const SearchResult& search : recast.searches) {
    const Analysis& analysis = searches.emplace_back(search.result, assumptions);
    const std::vector<const Process*> tested = analysis.tested();
    const std::vector<SignalLimits>& all = analysis.exclusion.signals;
    signals.resize(tested.size());
    for (std::size_t place = 0; place < tested.size(); ++place) {
      const auto limits = std::ranges::find(all, tested[place], &SignalLimits::signal);
      signals[place].push_back({&search, &analysis, tested[place], limits != all.end() ? &*limits : nullptr});
    }
  }
  const auto sensitivity = [](const Finding& finding) {
    const double expected = finding.test().r_expected;
    return is_defined(expected) ? expected : -1;
  };
  for (std::vector<Finding>& findings : signals) std::ranges::stable_sort(findings, std::greater(), sensitivity);
}

}  // namespace tables
}  // namespace cutflow
