#pragma once

#include "cutflow/core/graph/graph.hpp"

/// Operations that make domains, and that move values from one domain to another.
namespace cutflow::graph {

/// The value of the row that each row of the inner domain belongs to.
Node lift(Graph& graph, Node value, Node domain);
/// A domain with so many rows for each row of the owner. Its column is their place, from 0. For windows, every count
/// must be defined, and none negative.
Node repeat(Graph& graph, Node counts, Node owner, Makes makes);
/// A domain with one row for each row of the owner in which the condition holds. Formulas in it skip the others.
Node guard(Graph& graph, Node condition, Node owner);

/// These take a domain that does not come in windows. Places are counted from 0 within the rows of one owner.
Node count_rows(Graph& graph, Node domain, Node outer);
Node place_in(Graph& graph, Node domain);
/// The value at a place, or undefined. With `from_end`, -1 is the last place.
Node take(Graph& graph, Node value, Node domain, Node place, bool from_end = false);
/// The same in two steps: the first gives FoundRows, of which the second takes one part.
Node rows_at(Graph& graph, Node domain, Node place, bool from_end = false);
Node take_at(Graph& graph, Node value, Node domain, Node rows, std::size_t part = 0);

/// Which rows of a domain, at any depth within the owner, a new domain of that owner holds.
struct Collection {
  Node domain = 0, owner = 0;
  Node keep = 0;  ///< A condition.
};
/// Makes that domain, with the value as its column.
Node collect(Graph& graph, const Collection& rows, Node value);
/// Another value for the domain that collect() has made.
Node collect_into(Graph& graph, const Collection& rows, Node value, Node made);

/// A domain with the rows of several of one owner, in turn. Its column joins the values, one for each of them.
Node join(Graph& graph, std::span<const Node> domains, std::span<const Node> values);
Node join_into(Graph& graph, std::span<const Node> domains, std::span<const Node> values, Node made);

/// For a domain that repeat() has made, with one row for each value or none: the first value in the first row...
Node by_place(Graph& graph, std::span<const Node> values, Node domain);

/// The first place in the domain whose key equals the sought one, or undefined.
Node find(Graph& graph, Node keys, Node domain, Node sought);

}  // namespace cutflow::graph
