#pragma once

#include "cutflow/core/results/analysis.hpp"

namespace cutflow::report {

struct Figure {
  std::string name, title;
  std::string svg;
  std::vector<std::string> remarks;  ///< Sentences of plain text, to stand below it.
};

/// A bar for each step of a region.
Figure flow_chart(const tables::Analysis& analysis, std::size_t region);
/// The variable of a step that has a distribution, with all other cuts applied.
Figure cut_plot(const tables::Analysis& analysis, const tables::Place& place);
/// A histogram that the card asks for.
Figure card_plot(const tables::Analysis& analysis, std::size_t region, std::size_t plot);

}  // namespace cutflow::report
