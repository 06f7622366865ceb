#pragma once

#include <optional>

#include "cutflow/core/graph/graph.hpp"

/// The ways to choose one row of each of several lists. Within an event they are numbered from 0, in the order of
/// nested loops with the first member outermost.
namespace cutflow::graph {

struct Choice {
  struct Member {
    Node list = 0;                    ///< A domain of `events` that does not come in windows.
    std::optional<std::size_t> twin;  ///< The last earlier member of the same list, whose row it must differ from.
  };
  std::vector<Member> members;
  bool permutes = false;  ///< If not, a member comes after its twin.

  bool share_a_list(std::size_t earlier, std::size_t member) const;
};

/// How many ways each event has.
Node count_choices(Graph& graph, const Choice& choice);
/// For take_at(), with a part for each member: its row in the way that has each number.
Node chosen_rows(Graph& graph, const Choice& choice, Node numbers);

}  // namespace cutflow::graph
