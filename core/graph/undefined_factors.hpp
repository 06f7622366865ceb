#pragma once

#include "cutflow/core/graph/graph.hpp"

/// The weight of a variation applies from the first row on, where an event may still lack the objects that it is made
/// from. There it counts as 1, and it is an error only for an event that ends a region.
namespace cutflow::graph {

/// The factor, with 1 where it is undefined. Usually it is nowhere, and the column is not copied.
Node one_if_undefined(Graph& graph, Node factor);

/// A node that fails, in the sense of Evaluator::Failure, for the events in which any of the factors is undefined. Its
/// one input sums the factors up, so that only that column needs to outlive the first round. The names are for the
/// message.
Node check_defined(Graph& graph, const std::vector<Node>& factors, const std::vector<std::string>& names);

}  // namespace cutflow::graph
