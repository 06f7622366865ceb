#include "cutflow/core/results/background.hpp"

#include <numeric>

#include "cutflow/core/results/analysis.hpp"

namespace cutflow::tables {
namespace {

bool holds_covariance(const Fit& fit) { return !fit.matrix.empty() && !fit.is_correlation; }

/// A published background at another luminosity. If it has no error of its own, a fit's covariance gives it one.
PublishedBackground projected(const Flow& flow, std::span<const Fit> fits, double projection) {
  PublishedBackground own = flow.background.value_or(PublishedBackground());
  for (const Fit& fit : fits) {
    const auto bin = static_cast<std::size_t>(std::ranges::find(fit.regions, flow.name) - fit.regions.begin());
    if (own.error == 0 && holds_covariance(fit) && bin < fit.regions.size())
      own.error = std::sqrt(fit.matrix[bin * fit.regions.size() + bin]);
  }
  return {projection * own.value, projection * own.error, projection * own.up, projection * own.down};
}

void add_simulation(RegionBackground& region, const Analysis& analysis, const Process& total, const Place& end) {
  region.shifts = total.shifts(end);
  const Estimate left = with_shifts(total.amount(end), region.shifts);
  region.value = left.value;
  region.statistical = left.error;
  region.systematic = std::max(left.syst_up, left.syst_down);
  for (const std::vector<Process>* list : {&analysis.samples, &analysis.from_data}) {
    for (const Process& sample : *list) {
      if (sample.kind != SampleKind::background) continue;
      const double bound = sample.hidden_amounts(pick_at(end), end).front();
      const WeakestSample own{sample.name, sample.events_at(end), std::max(bound, sample.amount(end).error),
                              !sample.transfers().empty()};
      region.hidden = std::hypot(region.hidden, bound);
      if (own.error > region.weakest.error) region.weakest = own;
    }
  }
}

/// A source's shift of a region, as a vector whose product with that of another region is their covariance.
std::vector<double> shift_vector(const Shift& shift) {
  std::vector<double> scaled = shift.direction;
  const double length = std::sqrt(std::inner_product(scaled.begin(), scaled.end(), scaled.begin(), 0.0));
  const double size = std::max(std::abs(shift.up), std::abs(shift.down));
  for (double& part : scaled) part *= length > 0 ? size / length : 0;
  return scaled;
}

/// The covariance of the regions' own errors. Each source, and the assumed uncertainty, moves all simulated regions.
std::vector<double> own_covariance(std::span<const RegionBackground* const> bins, const Scenario& scenario) {
  std::vector<std::vector<double>> moves;
  for (const RegionBackground* bin : bins) {
    std::vector<double>& move = moves.emplace_back();
    if (bin->published) continue;
    move.push_back(scenario.uncertainty * bin->value);
    for (const Shift& shift : bin->shifts) std::ranges::copy(shift_vector(shift), std::back_inserter(move));
    for (double& part : move) part *= scenario.scale;
  }
  const std::size_t size = bins.size();
  std::vector<double> covariance(size * size);
  for (std::size_t row = 0; row < size; ++row) {
    for (std::size_t column = 0; column < size; ++column) {
      if (moves[row].size() != moves[column].size()) continue;
      covariance[row * size + column] =
          std::inner_product(moves[row].begin(), moves[row].end(), moves[column].begin(), 0.0);
    }
    const double own = bins[row]->published ? bins[row]->error(scenario) : bins[row]->mc_error(scenario);
    covariance[row * size + row] += own * own;
  }
  return covariance;
}

/// The covariance from a fit's matrix. The simulation's statistics are independent, so they add to its diagonal alone.
std::vector<double> given_covariance(const Fit& fit, std::span<const RegionBackground* const> bins, double projection,
                                     const Scenario& scenario) {
  const std::size_t size = bins.size();
  Scenario without_mc = scenario;
  without_mc.mc_stats = false;
  std::vector<double> factors;
  for (std::size_t bin = 0; bin < size; ++bin) {
    const bool takes_own_error = fit.is_correlation || (scenario.replaces_published && bins[bin]->published);
    factors.push_back(takes_own_error ? bins[bin]->error(without_mc) / std::sqrt(fit.matrix[bin * size + bin])
                                      : projection * scenario.scale);
  }
  std::vector<double> covariance = fit.matrix;
  for (std::size_t row = 0; row < size; ++row) {
    for (std::size_t column = 0; column < size; ++column)
      covariance[row * size + column] *= factors[row] * factors[column];
    covariance[row * size + row] += std::pow(bins[row]->mc_error(scenario), 2);
  }
  return covariance;
}

}  // namespace

double RegionBackground::mc_error(const Scenario& scenario) const {
  return scenario.mc_stats ? scenario.scale * std::hypot(statistical, hidden) : 0;
}

double RegionBackground::error(const Scenario& scenario) const {
  if (published && !scenario.replaces_published) return scenario.scale * published->error;
  if (!is_defined(value)) return 0;
  return std::hypot(mc_error(scenario), scenario.scale * systematic, scenario.scale * value * scenario.uncertainty);
}

Counting RegionBackground::counting(const Scenario& scenario) const {
  return {scenario.uses_observation ? observed : std::nullopt, scenario.scale * value, error(scenario),
          scenario.mc_stats ? scenario.scale * hidden : 0};
}

std::vector<RegionBackground> backgrounds_of(const Analysis& analysis, double projection) {
  std::vector<RegionBackground> all;
  for (const Flow& flow : analysis.regions()) {
    const std::size_t index = all.size();
    RegionBackground& region = all.emplace_back();
    if (projection == 1) region.observed = analysis.observed(index);
    if (flow.background) {
      region.published = projected(flow, analysis.result.fits, projection);
      region.value = region.published->value;
    } else if (!analysis.background) {
      region.obstacle = "no background";
    } else if (!analysis.background->normalised()) {
      region.obstacle = "no cross section";
    } else if (!analysis.assumptions.luminosity) {
      region.obstacle = "no luminosity";
    } else if (!analysis.has_whole_background(analysis.end_of(index))) {
      region.obstacle = "no estimate";
    } else {
      add_simulation(region, analysis, *analysis.background, analysis.end_of(index));
    }
  }
  return all;
}

SimplifiedLikelihood likelihood_of(const Fit& fit, std::span<const std::size_t> bins,
                                   std::span<const RegionBackground> regions, double projection,
                                   const Scenario& scenario) {
  SimplifiedLikelihood likelihood;
  std::vector<const RegionBackground*> chosen;
  for (const std::size_t bin : bins) {
    const Counting counting = chosen.emplace_back(&regions[bin])->counting(scenario);
    if (counting.observed) likelihood.observed.push_back(*counting.observed);
    likelihood.background.push_back(counting.background);
    likelihood.hidden.push_back(counting.hidden);
  }
  if (likelihood.observed.size() < bins.size()) likelihood.observed.clear();
  likelihood.covariance =
      fit.matrix.empty() ? own_covariance(chosen, scenario) : given_covariance(fit, chosen, projection, scenario);
  return likelihood;
}

}  // namespace cutflow::tables
