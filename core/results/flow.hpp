#pragma once

#include <map>
#include <optional>

#include "cutflow/core/histogram.hpp"
#include "cutflow/core/results/published_background.hpp"
#include "cutflow/core/results/variation.hpp"

namespace cutflow {

/// Sums needed for the errors of efficiencies once a step has changed the weights. Each sums the product of two weights
/// of one event.
struct CrossSums {
  ExactSum with_first;          ///< Over the events that pass: the current weight times the file's weight.
  ExactSum with_previous;       ///< The same, times the weight at the step before. Only a weight step needs it.
  ExactSum without_with_first;  ///< As with_first, over the events of FlowStep::without.
};

/// A row of a cut flow: the events that pass this cut and all before it.
struct FlowStep {
  std::string name, label;
  Tally passed;

  // The variable that is cut on. Unset in the first step, which is all events.
  std::string variable, unit;
  Range range;
  bool inverted = false;

  /// On request: the events that pass every other cut of the region, and the distribution of the variable among them.
  std::optional<Tally> without;
  std::optional<Histogram> distribution;

  std::string latex;               ///< The `latex:` form of the label, if it has one.
  bool is_weight = false;          ///< It rejects nothing, and so has neither `without` nor `distribution`.
  std::optional<CrossSums> cross;  ///< In every step of a flow that has a weight step.
  std::vector<Tally> varied;       ///< `passed` under each of the sample's variations.
  std::string variable_latex;
  bool weighs_data = false;  ///< A weight step that data take too.
  bool is_blind = false;     ///< The events of data that get so far are hidden. It is set in every sample.
  /// Of a weight step that is the same for all events. It scales the upper bound of a row that no event reaches.
  double constant_factor = undefined;

  /// `passed` under the variation of this index, or itself if there is none such.
  const Tally& under(std::size_t variation) const { return variation < varied.size() ? varied[variation] : passed; }
};

/// Where a histogram is filled: for the index of each such flow, the index of the step. Empty for the end of all flows.
using PlotPlaces = std::map<std::size_t, std::size_t>;

/// A histogram that the card asks for.
struct FlowPlot {
  std::string name, variable, unit;
  Histogram histogram;
  std::string y_variable, y_unit;   ///< Of the second axis, if there is one.
  bool per_object = false;          ///< It is filled once for each object of a list.
  std::string latex, y_latex;       ///< The `latex:` forms of the variables, if they have any.
  std::string after;                ///< The name of the step after which it is filled. Empty for the region's last.
  std::optional<Histogram> passed;  ///< For an efficiency: the entries that meet the condition.
  std::string pass, pass_latex;     ///< That condition's label.
};

/// The cut flow of one sample in one region. A region other than "main" repeats the main steps before its own.
struct Flow {
  std::string name;
  std::vector<FlowStep> steps;
  std::vector<FlowPlot> plots;
  std::optional<double> observed;  ///< The published count.
  std::optional<PublishedBackground> background;
  /// The sorted indices of the earlier flows that share a surviving event with this one. Absent if unknown.
  std::optional<std::vector<std::uint32_t>> shares_events_with;
  std::string label, latex;  ///< What a table calls the region in place of its name, if the card says so.
  /// Its cuts or this sample's events show that it overlaps a blind region. In a skim of data that was blinded by
  /// another card, every flow may, the main one included.
  bool overlaps_blind = false;

  bool is_blind() const { return steps.back().is_blind; }
  /// Whether the histogram is filled after a blind step.
  bool is_blind(const FlowPlot& plot) const;
  bool has_n_minus_one() const;
  /// Whether a step up to this one changes the weights.
  bool is_reweighted(std::size_t step) const;
  /// The other must come from the same card and options.
  Flow& operator+=(const Flow& other);
};

std::vector<std::string> names_of(std::span<const Flow> flows);

/// Whether one of a sample's flows is blind, or is seen to share events with a blind one, as the main flow always does.
bool lacks_blind_events(std::span<const Flow> flows, std::size_t region);

/// Adds the flows of more events. How many weights a file holds shows only in its events, so flows without any may
/// lack variations. Any other difference in them is a UserError.
void add_flows(std::vector<Flow>& flows, std::vector<Variation>& variations, const std::vector<Flow>& more,
               const std::vector<Variation>& more_variations);

}  // namespace cutflow
