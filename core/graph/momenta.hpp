#pragma once

#include "cutflow/core/graph/graph.hpp"

/// Operations on four-momenta.
namespace cutflow::graph {

struct Momentum {
  Node e = 0, px = 0, py = 0, pz = 0;
};

/// That of each object is worked out once in a batch. Undefined for a blank.
Momentum momenta_of(Graph& graph, Node objects);
/// For each row of chosen_rows(), the sum over its members from the first to the last. Each has its list's momenta.
Momentum total_of(Graph& graph, std::span<const Momentum> lists, Node rows);
/// As FourVector::mass().
Node mass_of(Graph& graph, const Momentum& momentum);

}  // namespace cutflow::graph
