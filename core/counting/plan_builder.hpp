#pragma once

#include <set>
#include <tuple>

#include "cutflow/core/counting/plan.hpp"

namespace cutflow::counting {

/// Puts sets, counters and nodes into the rounds of a Plan, each only once. It knows nothing of cards.
class PlanBuilder {
 public:
  PlanBuilder(Plan& plan, std::size_t rounds);

  /// The events that meet a condition, which must be computed in that round.
  SetId events_that_pass(Node condition, std::size_t round) {
    return set(EventSet::Kind::passing, condition, 0, round);
  }
  SetId combined(EventSet::Kind kind, SetId first, SetId second);
  CounterId count(Counter counter, std::size_t round);
  void compute(Node node, std::size_t round) { roots_[round].push_back(node); }
  /// Computes the node, and makes its failures in these events errors. The first user's name goes into the message.
  void use(SetId events, Node node, std::size_t round, const std::string& user);
  /// Keeps these events alive beyond the round.
  void keep(SetId events, std::size_t round);

  /// Call it last, to fill in the nodes and the counters of each round.
  void schedule();

 private:
  SetId set(EventSet::Kind kind, std::uint32_t first, std::uint32_t second, std::size_t round);
  void schedule_nodes();
  void schedule_counters();

  Plan& plan_;
  std::vector<std::vector<Node>> roots_;  ///< By round.
  std::map<std::tuple<EventSet::Kind, std::uint32_t, std::uint32_t, std::size_t>, SetId> sets_;
  std::map<std::tuple<SetId, Node, Node, std::size_t, std::size_t>, CounterId> counters_;
  /// The counters that differ only in their factor, by their round first.
  std::map<std::tuple<std::size_t, SetId, Node, Node, std::size_t>, std::vector<CounterId>> groups_;
  std::set<std::pair<SetId, Node>> uses_;
  std::set<std::pair<SetId, std::size_t>> kept_;
};

}  // namespace cutflow::counting
