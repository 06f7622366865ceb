#pragma once

#include "cutflow/core/results/templates.hpp"

namespace cutflow::tables {

/// What the user has named for a likelihood. Each may be left empty.
struct ModelChoice {
  std::vector<std::string> channels;  ///< REGION or REGION/HISTOGRAM, where REGION may be binned, or a pattern.
  std::string signal, fit;
};

/// A channel of a likelihood, without its underflows and overflows.
struct ModelChannel {
  FitChannel source;
  Template signal;
  std::vector<Template> backgrounds;  ///< The published one alone, or each simulated process.
  Template total_background;
  bool is_published = false;
  std::vector<double> observation;
  bool is_observed = false;  ///< Otherwise the observation is the expected background.
};

/// The binned likelihood of our own samples, which a pyhf workspace and a Combine datacard both describe.
struct FitModel {
  /// The channels must share no event. Throws a UserError if a bin cannot be fitted.
  FitModel(const Analysis& of_run, const Process& measured, std::span<const FitChannel> chosen);

  const Analysis& analysis;
  const Process& signal;
  std::vector<ModelChannel> channels;
  std::map<std::string, std::vector<std::string>> free_factors;  ///< As free_factors_of() gives them.
  double flat_uncertainty;                                       ///< Relative, on all simulated backgrounds together.
};

/// A free factor runs from 0 to this, which is pyhf's default.
inline constexpr int largest_free_factor = 10;

/// Throws a UserError if a word names no channel that can be fitted.
void check_channels(std::span<const Flow> flows, std::span<const std::string> words);
/// The signal that was named, or the only one. Throws a UserError unless the result is whole and gives its yields.
const Process& chosen_signal(const Analysis& analysis, const ModelChoice& choice);
/// The fit that was named, or else the card's one experimental likelihood. Null if neither is meant.
const Fit* chosen_fit(const Analysis& analysis, const ModelChoice& choice);
/// The model of the chosen channels or fit, and by default of the card's regions. Throws a UserError if they share
/// events, or if the fit has a likelihood of its own.
FitModel chosen_model(const Analysis& analysis, const ModelChoice& choice);

}  // namespace cutflow::tables
