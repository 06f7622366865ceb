#pragma once

#include "cutflow/core/results/counting.hpp"
#include "cutflow/core/results/process.hpp"
#include "cutflow/core/results/simplified_likelihood.hpp"

namespace cutflow::tables {

struct Analysis;

/// The conditions under which a limit is set. All yields and their errors grow in proportion to the luminosity.
struct Scenario {
  double scale = 1;        ///< The luminosity over that of the Analysis.
  double uncertainty = 0;  ///< A relative error, which is added to those of a simulated background.
  bool mc_stats = true;
  bool uses_observation = true;
  bool replaces_published = false;  ///< `uncertainty` also takes the place of a published error.
};

/// The simulated sample, or the background from data, with the largest upward error in a region.
struct WeakestSample {
  std::string_view name;
  std::uint64_t events = 0;
  double error = 0;
  bool is_from_data = false;
};

/// What is known of a region's background, in events at the luminosity of the Analysis.
struct RegionBackground {
  std::optional<double> observed;
  double value = undefined;
  std::optional<PublishedBackground> published;  ///< The card's figures, if they are used instead of the samples.
  std::string_view obstacle;

  // The errors of a simulated background.
  double statistical = 0;  ///< From the events that are left.
  double hidden = 0;       ///< The upper bounds of the samples that have none left, in quadrature.
  double systematic = 0;   ///< The larger of the upward and the downward one.
  std::vector<Shift> shifts;
  WeakestSample weakest;

  /// The simulation's statistical error upwards, or 0 if the scenario leaves it out.
  double mc_error(const Scenario& scenario) const;
  double error(const Scenario& scenario) const;
  Counting counting(const Scenario& scenario) const;
};

/// The background of every region. `projection` is the luminosity over that at which the card's counts hold.
std::vector<RegionBackground> backgrounds_of(const Analysis& analysis, double projection);

/// The likelihood of a fit, whose bins are `regions[bins[0]]`, and so on. None of them may have an obstacle.
SimplifiedLikelihood likelihood_of(const Fit& fit, std::span<const std::size_t> bins,
                                   std::span<const RegionBackground> regions, double projection,
                                   const Scenario& scenario);

}  // namespace cutflow::tables
