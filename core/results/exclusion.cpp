#include "cutflow/core/results/exclusion.hpp"

#include <fmt/format.h>

#include "cutflow/core/error.hpp"
#include "cutflow/core/results/analysis.hpp"
#include "cutflow/core/results/eras.hpp"

namespace cutflow::tables {
namespace {

std::vector<double> scaled_by(std::vector<double> bins, double factor) {
  for (double& bin : bins) bin *= factor;
  return bins;
}

/// The indices of a fit's regions, which must share no event.
std::vector<std::size_t> bins_of(const Analysis& analysis, const Fit& fit) {
  const std::vector<Flow>& regions = analysis.regions();
  std::vector<std::size_t> bins;
  for (const std::string& name : fit.regions) {
    const auto bin = static_cast<std::size_t>(std::ranges::find(regions, name, &Flow::name) - regions.begin());
    for (const std::size_t earlier : bins) {
      const SampleResult* shared = sample_in_both(analysis.result, earlier, bin);
      if (shared == nullptr) continue;
      throw UserError(fmt::format("the regions {} and {} share events of {}, which the fit '{}' would count twice",
                                  regions[earlier].name, name, shared->sample.name, fit.name));
    }
    bins.push_back(bin);
  }
  return bins;
}

/// The bin of a fit that loses the most sensitivity to the statistics of the simulation.
std::size_t worst_bin(const Exclusion& exclusion, const SignalLimits& limits, const FitLimit& fit,
                      const Scenario& without_mc) {
  return std::ranges::max(fit.bins, {}, [&](std::size_t bin) {
    const auto sensitivity = [&](const Scenario& scenario) {
      const Counting counts = exclusion.backgrounds[bin].counting(scenario);
      return std::pow(limits.regions[bin].s, 2) / (1 + counts.background + counts.error * counts.error);
    };
    return sensitivity(without_mc) - sensitivity(exclusion.scenario);
  });
}

std::optional<StatisticsBound> statistics_bound(const Exclusion& exclusion, const SignalLimits& limits) {
  constexpr double noticeable = 1.2;
  const auto has_mc_error = [&](std::size_t region) {
    return exclusion.backgrounds[region].mc_error(exclusion.scenario) > 0;
  };
  Scenario without_mc = exclusion.scenario;
  without_mc.mc_stats = false;
  const SignalTest best = limits.verdict();
  std::optional<StatisticsBound> bound;
  for (std::size_t test = 0; test < limits.tests(); ++test) {
    const FitLimit* fit = test < limits.regions.size() ? nullptr : &exclusion.fits[test - limits.regions.size()];
    if (!(fit == nullptr ? has_mc_error(test) : std::ranges::any_of(fit->bins, has_mc_error))) continue;
    if (is_defined(best.r) && !is_defined(limits.test(test).r)) continue;
    const double r = exclusion.expected_r(limits, test, without_mc);
    if (!(r > (bound ? bound->r_expected : noticeable * best.r_expected))) continue;
    bound = {test, fit == nullptr ? test : worst_bin(exclusion, limits, *fit, without_mc), r};
  }
  return bound;
}

std::optional<std::size_t> best_test(const Exclusion& exclusion, const SignalLimits& limits) {
  const bool any_observed =
      std::ranges::any_of(exclusion.regions, [](const RegionLimit& one) { return is_defined(one.s95.observed); });
  std::optional<std::size_t> best;
  for (std::size_t index = 0; index < limits.tests(); ++index) {
    const SignalTest& test = limits.test(index);
    if (any_observed && !limits.is_blind && !is_defined(test.r)) continue;
    if (test.r_expected > (best ? limits.test(*best).r_expected : 0)) best = index;
  }
  return best;
}

void name_blind_tests(const Analysis& analysis, const Exclusion& exclusion, SignalLimits& limits) {
  const auto name = [&](SignalTest& test, std::span<const std::size_t> bins) {
    const auto is_blind = [&](std::size_t region) { return analysis.lacks_blind_events(region); };
    if (test.obstacle == "no observation" && std::ranges::any_of(bins, is_blind)) test.obstacle = "blind";
  };
  for (std::size_t region = 0; region < limits.regions.size(); ++region) name(limits.regions[region], {&region, 1});
  for (std::size_t fit = 0; fit < limits.fits.size(); ++fit) name(limits.fits[fit], exclusion.fits[fit].bins);
}

SignalTest without_observation(SignalTest test) {
  test.cls = undefined;
  test.r = undefined;
  test.s95.observed = undefined;
  return test;
}

SignalLimits limits_on(const Analysis& analysis, const Exclusion& exclusion, const Process& signal) {
  SignalLimits limits{.signal = &signal, .is_blind = analysis.is_blind()};
  if (signal.measure() != Process::Measure::yield) {
    const SignalTest none{.obstacle = signal.normalised() ? "no luminosity" : "no cross section"};
    limits.regions.assign(exclusion.regions.size(), none);
    limits.fits.assign(exclusion.fits.size(), none);
    return limits;
  }
  for (const RegionLimit& region : exclusion.regions)
    limits.regions.push_back(test_signal(region, signal.amount(analysis.end_of(limits.regions.size())).value));
  for (const FitLimit& fit : exclusion.fits) {
    const std::vector<double> bins = limits.signal_in(fit);
    limits.fits.push_back(fit.obstacle.empty() ? test_signal(fit.likelihood, bins)
                                               : SignalTest{.s = total_of(bins), .obstacle = fit.obstacle});
  }
  name_blind_tests(analysis, exclusion, limits);
  limits.best = best_test(exclusion, limits);
  limits.bound = statistics_bound(exclusion, limits);
  return limits;
}

SignalTest test_with(const AsymptoticTest& test, const UpperLimits& s95, double signal, double significance) {
  return {.s = signal,
          .cls = test.cls(signal),
          .cls_expected = test.expected_cls(signal),
          .r = signal / s95.observed,
          .r_expected = signal / s95.expected(),
          .z = significance,
          .s95 = s95,
          .obstacle = test.of_data ? "" : "no observation"};
}

}  // namespace

RegionLimit::RegionLimit(const Counting& counts, std::string_view known_obstacle)
    : counting(counts), obstacle(known_obstacle.empty() ? counts.obstacle() : known_obstacle) {
  if (obstacle.empty()) s95 = counting.test().limits();
}

SignalTest test_signal(const RegionLimit& region, double signal) {
  if (!region.obstacle.empty()) return {.s = signal, .obstacle = region.obstacle};
  if (!(signal >= 0)) return {.s = signal, .s95 = region.s95, .obstacle = "signal < 0"};
  return test_with(region.counting.test(), region.s95, signal, region.counting.significance(signal));
}

SignalTest test_signal(const SimplifiedLikelihood& likelihood, std::span<const double> signal) {
  const double total = total_of(signal);
  const bool observed = !likelihood.observed.empty();
  if (!is_defined(total)) return {.obstacle = "no signal"};
  if (total == 0) {
    return {0, observed ? 1 : undefined, 1, observed ? 0 : undefined, 0, 0, {}, observed ? "" : "no observation"};
  }
  const AsymptoticTest test = likelihood.test(signal);
  const UpperLimits s95 = test.limits();
  if (!is_defined(total_of(s95.band)) || (observed && !is_defined(s95.observed)))
    return {.s = total, .obstacle = "fit failed"};
  return test_with(test, s95, total, likelihood.significance(signal));
}

SignalTest SignalLimits::verdict() const {
  const auto shown = [&](const SignalTest& chosen) { return is_blind ? without_observation(chosen) : chosen; };
  if (best) return shown(test(*best));
  for (const auto figure : {&SignalTest::r, &SignalTest::r_expected}) {
    if (const auto found = std::ranges::find_if(regions, is_defined, figure); found != regions.end())
      return shown(*found);
  }
  return {};
}

std::vector<double> SignalLimits::signal_in(const FitLimit& fit) const {
  std::vector<double> bins;
  bins.reserve(fit.bins.size());
  for (const std::size_t bin : fit.bins) bins.push_back(regions[bin].s < 0 ? 0 : regions[bin].s);
  return bins;
}

FitLimit Exclusion::fit_under(const FitLimit& fit, const Scenario& other) const {
  FitLimit changed{fit.fit, fit.bins};
  for (const std::size_t bin : fit.bins) {
    changed.obstacle = backgrounds[bin].obstacle;
    if (!changed.obstacle.empty()) return changed;
  }
  changed.likelihood = likelihood_of(*fit.fit, fit.bins, backgrounds, projection, other);
  const auto is_unsimulated = [&](std::size_t bin) {
    return !backgrounds[bin].published && backgrounds[bin].value == 0;
  };
  changed.obstacle = std::ranges::all_of(fit.bins, is_unsimulated) ? "no background" : changed.likelihood.obstacle();
  return changed;
}

std::string_view Exclusion::obstacle_under(std::size_t region, const Scenario& other) const {
  const RegionBackground& background = backgrounds[region];
  if (!background.obstacle.empty()) return background.obstacle;
  return !background.published && background.value == 0 ? "no background" : background.counting(other).obstacle();
}

double Exclusion::expected_r(const SignalLimits& limits, std::size_t test, const Scenario& other,
                             int deviations) const {
  const double signal = other.scale * limits.test(test).s;
  if (!(signal >= 0)) return undefined;
  if (test < regions.size()) {
    if (!obstacle_under(test, other).empty()) return undefined;
    return signal / backgrounds[test].counting(other).test().expected_limit(deviations);
  }
  const FitLimit fit = fit_under(fits[test - regions.size()], other);
  if (!fit.obstacle.empty()) return undefined;
  return signal == 0 ? 0 : signal / fit.likelihood.test(limits.signal_in(fit)).expected_limit(deviations);
}

double Exclusion::significance(const SignalLimits& limits, std::size_t test, const Scenario& other) const {
  const double signal = other.scale * limits.test(test).s;
  if (!(signal >= 0)) return undefined;
  if (test < regions.size())
    return obstacle_under(test, other).empty() ? backgrounds[test].counting(other).significance(signal) : undefined;
  const FitLimit fit = fit_under(fits[test - regions.size()], other);
  return fit.obstacle.empty() ? fit.likelihood.significance(scaled_by(limits.signal_in(fit), other.scale)) : undefined;
}

bool is_rough(const Exclusion& exclusion, const SignalLimits& limits, std::size_t test) {
  if (test < exclusion.regions.size()) return exclusion.regions[test].counting.background < least_asymptotic_background;
  double sensitivity = 0;
  double weighted = 0;
  const FitLimit& fit = exclusion.fits[test - exclusion.regions.size()];
  const std::vector<double> signal = limits.signal_in(fit);
  // The background of the one count that would do as well as all bins, each weighted by its signal over background.
  for (std::size_t bin = 0; bin < signal.size(); ++bin) {
    const double weight = signal[bin] / std::max(fit.likelihood.background[bin], 1e-9);
    sensitivity += weight * signal[bin];
    weighted += weight * weight * signal[bin];
  }
  return sensitivity * sensitivity * sensitivity < least_asymptotic_background * weighted * weighted;
}

const std::string& test_name(const Analysis& analysis, std::size_t test) {
  const std::size_t regions = analysis.regions().size();
  return test < regions ? analysis.regions()[test].name : analysis.exclusion.fits[test - regions].fit->name;
}

const SampleResult* sample_in_both(const Result& result, std::size_t one, std::size_t other) {
  const auto [earlier, later] = std::minmax(one, other);
  for (const SampleResult& sample : result.samples) {
    if (earlier == later) return &sample;
    const auto& shared = sample.flows[later].shares_events_with;
    if (!shared) throw UserError("this result does not record which regions share events; run the card again");
    if (std::ranges::binary_search(*shared, earlier)) return &sample;
  }
  return nullptr;
}

Exclusion exclusion_of(const Analysis& analysis) {
  Exclusion exclusion;
  for (const Fit& fit : analysis.result.fits) {
    FitLimit limit{&fit, bins_of(analysis, fit)};
    if (fit.workspace.empty()) exclusion.fits.push_back(std::move(limit));
  }
  const Assumptions& assumed = analysis.assumptions;
  const std::optional<double> luminosity = assumed.luminosity, stated = counted_luminosity(analysis.result);
  const bool published =
      std::ranges::any_of(analysis.regions(), [](const Flow& flow) { return flow.background.has_value(); });
  if (analysis.result.shard.count > 1 || !(published || (luminosity && !analysis.signals().empty()))) return {};
  if (stated && !is_same_luminosity(*luminosity, *stated)) exclusion.projection = *luminosity / *stated;
  exclusion.scenario = {.uncertainty = assumed.background_uncertainty.value_or(0), .mc_stats = assumed.mc_stats};
  exclusion.backgrounds = backgrounds_of(analysis, exclusion.projection);
  for (const RegionBackground& background : exclusion.backgrounds) {
    exclusion.regions.emplace_back(background.counting(exclusion.scenario),
                                   exclusion.obstacle_under(exclusion.regions.size(), exclusion.scenario));
  }
  for (FitLimit& fit : exclusion.fits) fit = exclusion.fit_under(fit, exclusion.scenario);
  for (const Process* signal : analysis.tested()) exclusion.signals.push_back(limits_on(analysis, exclusion, *signal));
  return exclusion;
}

}  // namespace cutflow::tables
