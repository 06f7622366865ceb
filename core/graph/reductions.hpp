#pragma once

#include "cutflow/core/expression.hpp"
#include "cutflow/core/graph/graph.hpp"

/// Operations over all the rows that belong to one row of an outer domain.
namespace cutflow::graph {

/// An undefined value makes the result undefined, unless another settles `any` or `all`.
enum class Reduction : std::uint8_t { sum, product, min, max, any, all };

/// Over no rows, min and max are undefined, and the others are as in Python.
Node reduce(Graph& graph, Reduction reduction, Node value, Node domain, Node outer);
/// A function of any number of arguments, over a domain that does not come in windows. Undefined over no rows.
Node reduce(Graph& graph, const Function& function, Node value, Node domain);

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
