#pragma once

#include "cutflow/core/event/event_batch.hpp"
#include "cutflow/core/graph/graph.hpp"

namespace cutflow::graph {

/// A number for each row of the domain: uniform from 0 to 1, or standard normal.
/// It depends on the salt, the event and the objects alone.
Node random_numbers(Graph& graph, std::uint64_t salt, bool is_normal, std::vector<Node> objects, Node domain);

/// What the random numbers of an event rest on.
std::uint64_t key_of_event(EventBatch& input, std::uint32_t event);

}  // namespace cutflow::graph
