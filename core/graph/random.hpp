#pragma once

#include "cutflow/core/graph/graph.hpp"

namespace cutflow::graph {

/// Uniform from 0 to 1, for each row of the domain. It depends on the salt, the event and the objects alone.
Node random_numbers(Graph& graph, std::uint64_t salt, std::vector<Node> objects, Node domain);

}  // namespace cutflow::graph
