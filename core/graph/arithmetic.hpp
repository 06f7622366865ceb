#pragma once

#include "cutflow/core/expression.hpp"
#include "cutflow/core/graph/graph.hpp"
#include "cutflow/core/graph/simd.hpp"
#include "cutflow/core/range.hpp"

/// Operations on each row. The result lies in the innermost domain of the inputs, and is a constant if they all are.
namespace cutflow::graph {

Node apply(Graph& graph, Arithmetic arithmetic, Node a, Node b);
inline Node apply(Graph& graph, Arithmetic arithmetic, Node a) { return apply(graph, arithmetic, a, a); }
/// The function must outlive the graph. One that is costly or can fail runs only for the rows of `within`.
Node apply(Graph& graph, const Function& function, std::vector<Node> arguments, Node within = constants);
Node choose(Graph& graph, Node condition, Node yes, Node no);
/// A condition that is never undefined.
Node lies_in(Graph& graph, Node value, const Range& range);
/// The place of each value in Histogram::bins, or undefined.
Node bin_of(Graph& graph, Node value, const std::vector<double>& edges);

/// Gives 1. Where the condition fails, it ends the run with an EventError.
Node insist(Graph& graph, Node condition, const std::string& complaint);

/// An operation whose kernel finds all its inputs in its own domain, which is `within` or lies in that.
Node each_row(Graph& graph, Operation operation, Node within = constants);
/// The name must say what the function does.
Node map_values(Graph& graph, std::string name, Node input, double (*map)(double));

}  // namespace cutflow::graph
