#pragma once

#include <map>

#include "cutflow/core/file_columns.hpp"
#include "cutflow/core/graph/graph.hpp"

/// Operations that read the file. Objects are references: see file_objects.hpp.
namespace cutflow::graph {

/// A domain of `events` with the objects of a collection, as stored. That of the missing momentum has one at most.
Node file_list(Graph& graph, CollectionId collection);
/// The same with the objects of several bit(ObjectType), less the missing momentum.
Node objects_of_types(Graph& graph, unsigned types);
Node basic_quantity(Graph& graph, Node objects, Basic quantity);

/// For each collection, a place in Needs::columns.
using Requests = std::map<CollectionId, std::size_t>;
/// Undefined for an object of another collection. Where each object has `width` values, `element` says which.
Node object_column(Graph& graph, Node objects, const Requests& requests, Node element, std::size_t width);
/// Undefined for an event that has no value, and an error for one that has several.
Node event_column(Graph& graph, std::size_t request, const std::string& name);
/// A domain of `events` with the values of an array.
Node event_array(Graph& graph, std::size_t request);
Node file_weight(Graph& graph);

/// Uniform from 0 to 1, for each row of the domain. It depends on the salt, the event and the objects alone.
Node random_numbers(Graph& graph, std::uint64_t salt, std::vector<Node> objects, Node domain);

}  // namespace cutflow::graph
