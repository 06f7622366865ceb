#pragma once

#include "cutflow/core/graph/graph.hpp"
#include "cutflow/core/module.hpp"
#include "cutflow/core/needs.hpp"
#include "cutflow/core/results/flow.hpp"
#include "cutflow/core/results/variation.hpp"
#include "cutflow/core/skim.hpp"

namespace cutflow {

/// A number computed for each event, which may be undefined.
struct Variable {
  graph::Node value = graph::nothing;
  Display display;
};

/// A step of a flow: a cut, or a factor on the weight.
struct Cut {
  std::string name;   ///< Unique in its region, such as ATM_002.
  std::string label;  ///< In words, such as "MT2_W >= 175 GeV".
  std::string tier;   ///< Neighbouring cuts with the same tier, if it is not empty, share a row of a .cut file.
  std::string latex;
  Variable variable;
  Range range;
  bool inverted = false;  ///< It keeps the events that are not in the range, those without a value included.
  bool is_weight = false;
  graph::Node effect = graph::nothing;  ///< Whether the event passes, or else the factor.
  Range binning_range;       ///< Gives the bins of its plot. Unlike `range`, it is the same for all samples of a run.
  bool weighs_data = false;  ///< A weight step that data take too.
  bool is_blind = false;     ///< Events of data that pass it, and the cuts before it, are hidden.
};

/// Steps that follow the main ones.
struct Region {
  std::string name;
  std::vector<Cut> cuts;
  std::optional<double> observed;
  std::optional<PublishedBackground> background;
  std::string label, latex;

  bool is_blind() const { return std::ranges::any_of(cuts, &Cut::is_blind); }
};

/// A value that is written out for each surviving event.
struct Column {
  std::string name;
  graph::Node value = graph::nothing;
  ValueSlot slot;  ///< The next slot holds the low part of a 64-bit integer.
  Precision precision = Precision::scientific;
};

/// A histogram of the survivors that the card asks for.
struct Plot {
  std::string name;
  Display x, y;
  std::vector<double> edges, y_edges;
  graph::Node bin = graph::nothing;  ///< An index into Histogram::bins, or undefined. An event may have many.
  PlotPlaces places;
  bool is_efficiency = false;  ///< Then y is a condition, whose two bins hold what fails and what passes.

  bool is_filled_in(std::size_t flow) const { return places.empty() || places.contains(flow); }
};

/// The nodes of the card under one variation, or at one point of a scan.
struct VariedCard {
  Variation variation;
  graph::Node factor = graph::nothing;            ///< Multiplies the weight, from the first step on.
  std::vector<std::vector<graph::Node>> effects;  ///< Cut::effect of the main steps, then of each region's own.
  std::vector<graph::Node> bins;                  ///< For each plot. A point of a scan has none.
  /// If `factor` has 1 in place of an undefined value: see graph::check_defined().
  graph::Node factor_check = graph::nothing;
  /// The flows whose data a background from data takes under this variation. They must not overlap a blind one.
  std::vector<std::size_t> estimate_inputs;
};

/// How much of the card's histograms the outputs of a run show. No more than that is filled.
enum class HistogramDetail : std::uint8_t {
  none,
  yields,  ///< Under a variation, a bin may have only its events and its sum_w.
  all,
};

/// What a run wants beyond the cut flow. Each keeps events alive for longer, or computes more for them.
struct RunMode {
  bool n_minus_one = false;
  bool distributions = false;  ///< Histogram each cut's variable, with all other cuts applied.
  bool overlaps = false;       ///< Count the overlaps between the cuts of a tier.
  bool columns = false;
  bool regions = false;  ///< With the columns: tell which regions each survivor passes.
  HistogramDetail histograms = HistogramDetail::all;
};

/// The message for something that the evaluator counts during a run.
struct CountedMessage {
  std::size_t slot = 0;  ///< The index of the evaluator's counter.
  std::string text;
};

/// Where the batch of survivors has the objects of Pipeline::detected_event.
inline constexpr ListSlot detected_slot{1};

/// A compiled card.
struct Pipeline {
  graph::Graph graph;
  /// For a part of a split sample: whether an event belongs to it. The others are in no row, not even the first.
  graph::Node selection = graph::nothing;
  std::vector<Cut> cuts;
  std::vector<Region> regions;
  std::vector<Column> columns;
  std::vector<Plot> plots;
  std::vector<VariedCard> variations;
  std::vector<CountedMessage> notices;   ///< The result holds these, with their counts.
  std::vector<CountedMessage> cautions;  ///< Each is a warning, if it happens at all.
  std::vector<std::string> programs;     ///< Other programs that it runs.
  /// Only in a run that writes the events of a detector: for each event, a bundle of all that the detector makes.
  graph::Node detected_event = graph::nothing;
  Needs reading, reading_with_columns;
  std::optional<Skim> skim;  ///< Only in a run that writes a ROOT or Parquet skim.
  bool is_for_data = false;

  /// Whether a Blinder must see each batch before a Runner does.
  bool hides_events() const { return is_for_data && std::ranges::any_of(regions, &Region::is_blind); }
  /// "main", and then the names of the regions.
  std::vector<std::string> flow_names() const;
  /// The main steps, and then those of the region with this number, counted from 1.
  std::vector<const Cut*> steps_of(std::size_t flow) const;
  /// Cut::effect of each of those steps, under a variation if one is given.
  std::vector<graph::Node> effects_of(std::size_t flow, const VariedCard* varied) const;

  /// The output nodes of all steps and histograms, for the card and its variations.
  std::vector<graph::Node> results() const;
  /// The slot after the columns, which holds a surviving event's weight after the main steps.
  ValueSlot weight_slot() const { return {static_cast<std::uint32_t>(1 + 2 * columns.size())}; }
  /// With RunMode::regions: 0 if the event fails this region, and else the product of the region's own weight steps.
  ValueSlot region_slot(std::size_t region) const {
    return {weight_slot().index + 1 + static_cast<std::uint32_t>(region)};
  }
  const Needs& needs(const RunMode& mode) const {
    if (skim) return skim->reading;
    return mode.columns ? reading_with_columns : reading;
  }
};

/// Cards that share a pass over the events. The graph of each begins with the whole graph of the one before it, so what
/// they compute alike is computed once.
using Pipelines = std::vector<const Pipeline*>;

}  // namespace cutflow
