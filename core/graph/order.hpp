#pragma once

#include "cutflow/core/graph/graph.hpp"

/// Operations that put the rows of each owner in order, or choose the first in one.
namespace cutflow::graph {

/// Chooses the rows that are least in a key, and of equals those least in a second one, then the earliest.
struct Ranking {
  enum class Order : std::uint8_t { as_given, best_first, best_last };
  Node key = 0, second = 0;  ///< A row with an undefined key is left out.
  std::size_t count = SIZE_MAX;
  Order order = Order::as_given;
};
/// A domain of the outer one, with the value of each chosen row. No more than those are ever stored.
Node best_rows(Graph& graph, const Ranking& ranking, Node value, Node domain, Node outer);

/// How far each row must look to find the one that belongs there when the keys rise. A later key is computed only if
/// there is a tie in those before it.
Node sorting(Graph& graph, std::vector<Node> keys, Node domain);
Node sorted(Graph& graph, Node value, Node sorting);

}  // namespace cutflow::graph
