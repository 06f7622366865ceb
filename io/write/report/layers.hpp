#pragma once

#include "cutflow/core/results/analysis.hpp"

namespace cutflow::report {

/// One process in a plot, with a value for each bin or step.
struct Series {
  std::string name;
  std::string_view colour, dashes;
  bool observed = false;  ///< Data, which are drawn as points.
  std::vector<tables::Estimate> values;
};

/// What a plot shows.
struct Layers {
  /// From the bottom up. Each value includes those below, and none exceeds the top one, which is the total.
  std::vector<Series> stack;
  std::vector<Series> overlays;
  std::string measure;    ///< The title of the axis, such as "Events at 139/fb".
  bool negative = false;  ///< Some value is below zero, which a logarithmic axis cannot show.
};

using ValuesOf = std::function<std::vector<tables::Estimate>(const tables::Process&)>;

/// Backgrounds are stacked if they can be added up, the smallest lowest. A process has one colour in all plots.
Layers layers_of(const tables::Analysis& analysis, const ValuesOf& values_of);

/// Whole powers of ten around the values above zero.
struct LogAxis {
  explicit LogAxis(const Layers& layers);

  int low = 0, high = 1;

  /// From 0 to 1, also for a value off the axis.
  double share(double value) const;
  /// The powers that get a label.
  std::vector<int> labelled() const;
};

}  // namespace cutflow::report
