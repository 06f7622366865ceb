#pragma once

#include "cutflow/core/added_column.hpp"
#include "cutflow/core/graph/graph.hpp"

namespace cutflow {

/// An added column with its nodes. `rows` is the domain of the values.
struct ComputedColumn : AddedColumn {
  graph::Node value = graph::nothing, rows = graph::events;
};

/// The compiled section `skim` of a card.
struct Skim {
  std::vector<std::size_t> flows;  ///< An event is kept if it passes one of them, under any variation.
  std::vector<ComputedColumn> columns;
  Needs reading;  ///< All that the card mentions, whether or not a step depends on it.
  /// How many of Needs::columns the card itself names. The others are members of added collections.
  std::size_t named_columns = 0;
};

}  // namespace cutflow
