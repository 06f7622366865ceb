#pragma once

#include <optional>

#include "cutflow/core/histogram.hpp"

namespace cutflow {

/// A row of a cut flow: the events that pass this cut and all before it.
struct FlowStep {
  std::string name, label;
  Tally passed;

  // What is cut. Unset in the first step, which is all events.
  std::string variable, unit;
  Range range;
  bool inverted = false;

  /// On request: the events that pass every other cut of the region, and the distribution of the variable among them.
  std::optional<Tally> without;
  std::optional<Histogram> distribution;
};

/// A histogram that the card asks for, of the events that pass every cut of a region.
struct FlowPlot {
  std::string name, variable, unit;
  Histogram histogram;
};

/// The cut flow of one sample in one region. A region other than "main" repeats the main steps before its own.
struct Flow {
  std::string name;
  std::vector<FlowStep> steps;
  std::vector<FlowPlot> plots;

  /// The other must come from the same card and options.
  Flow& operator+=(const Flow& other);
};

}  // namespace cutflow
