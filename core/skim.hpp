#pragma once

#include "cutflow/core/graph/graph.hpp"
#include "cutflow/core/needs.hpp"

namespace cutflow {

/// A column that the card adds to a skim: one value for each event, or a list of them.
struct AddedColumn {
  enum class Type : std::uint8_t { real, condition, count };

  std::string name;
  Type type = Type::real;
  /// For a list: the name of the added collection whose rows it has, or else its own.
  std::string list;
  /// If it is the file's column unchanged, that column in each collection that its objects may come from.
  std::vector<ColumnRequest> copies;
  graph::Node value = graph::nothing, rows = graph::events;
};

/// The compiled section `skim` of a card.
struct Skim {
  std::vector<std::size_t> flows;  ///< An event is kept if it passes one of them, under any variation.
  std::vector<AddedColumn> columns;
  Needs reading;  ///< All that the card mentions, whether or not a step depends on it.
  /// How many of Needs::columns the card itself names. The others are members of added collections.
  std::size_t named_columns = 0;
};

}  // namespace cutflow
