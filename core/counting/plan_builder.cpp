#include "cutflow/core/counting/plan_builder.hpp"

#include <algorithm>

namespace cutflow::counting {

PlanBuilder::PlanBuilder(Plan& plan, std::size_t rounds) : plan_(plan), roots_(rounds) {
  plan_.rounds.resize(rounds);
  plan_.sets.emplace_back();
}

SetId PlanBuilder::set(EventSet::Kind kind, std::uint32_t first, std::uint32_t second, std::size_t round) {
  const auto [known, is_new] = sets_.try_emplace({kind, first, second, round}, static_cast<SetId>(plan_.sets.size()));
  if (!is_new) return known->second;
  plan_.sets.push_back({kind, first, second, round});
  plan_.rounds[round].sets.push_back(known->second);
  return known->second;
}

SetId PlanBuilder::combined(EventSet::Kind kind, SetId first, SetId second) {
  if (kind == EventSet::Kind::both && (first == 0 || second == 0)) return first + second;
  return set(kind, first, second, std::max(plan_.sets[first].round, plan_.sets[second].round));
}

CounterId PlanBuilder::count(Counter counter, std::size_t round) {
  const auto [known, is_new] =
      counters_.try_emplace({counter.set, counter.weight, counter.bin, counter.bins, counter.factor},
                            static_cast<CounterId>(plan_.counters.size()));
  if (!is_new) {
    plan_.counters[known->second].needs_squares |= counter.needs_squares;
    return known->second;
  }
  groups_[{round, counter.set, counter.weight, counter.bin, counter.bins}].push_back(known->second);
  compute(counter.weight, round);
  compute(counter.bin, round);
  plan_.counters.push_back(std::move(counter));
  return known->second;
}

void PlanBuilder::use(SetId events, Node node, std::size_t round, const std::string& user) {
  compute(node, round);
  if (uses_.insert({events, node}).second) plan_.rounds[round].uses.push_back({events, node, user});
}

void PlanBuilder::keep(SetId events, std::size_t round) {
  if (kept_.insert({events, round}).second) plan_.rounds[round].kept.push_back(events);
}

void PlanBuilder::schedule() {
  schedule_nodes();
  schedule_counters();
}

/// Each node runs as late as possible, so on the fewest events, and not at all if nothing uses it.
void PlanBuilder::schedule_nodes() {
  const graph::Graph& graph = plan_.graph;
  std::vector<bool> placed;
  std::vector<std::optional<std::size_t>> runs_in(graph.size());
  plan_.last_round.resize(graph.size());
  for (std::size_t round = 0; round < roots_.size(); ++round) {
    for (const Node root : roots_[round]) plan_.last_round[root] = round;
    // Only a counter that has weighted events asks for this.
    std::erase(roots_[round], plan_.file_weight);
    for (const Node node : graph.mark_behind(roots_[round], /*lazy_too=*/false, placed)) {
      if (graph[node].streamed || graph.is_constant(node)) continue;
      plan_.rounds[round].nodes.push_back(node);
      runs_in[node] = round;
    }
  }
  for (auto node = static_cast<Node>(graph.size()); node-- > graph::nothing;) {
    const auto read_until = [&](Node source, std::size_t round) {
      plan_.last_round[source] = std::max(plan_.last_round[source], round);
    };
    graph.for_each_source(node, /*lazy_too=*/true,
                          [&](Node source) { read_until(source, runs_in[node].value_or(plan_.last_round[node])); });
    read_until(graph.rows_of(node), plan_.last_round[node]);
  }
}

void PlanBuilder::schedule_counters() {
  std::size_t tallies = 0;
  std::size_t under_factors = 0;
  for (const Counter& counter : plan_.counters) {
    tallies += counter.bins + 1;
    if (counter.factor > 0) under_factors += counter.bins;
  }
  plan_.shares_histograms = tallies > most_tallies_of_a_thread;
  plan_.shares_under_factors = under_factors > most_tallies_under_factors;
  const auto is_shared = [&](CounterId id) { return plan_.is_shared(plan_.counters[id]); };
  for (auto& [key, group] : groups_) {
    Round& round = plan_.rounds[std::get<0>(key)];
    std::ranges::sort(group, {}, [&](CounterId id) { return plan_.counters[id].factor; });
    std::ranges::copy_if(group, std::back_inserter(round.shared_histograms), is_shared);
    std::erase_if(group, is_shared);
    if (!group.empty()) round.counters.push_back(std::move(group));
  }
  for (Round& round : plan_.rounds) {
    std::ranges::stable_sort(round.shared_histograms, {}, [&](CounterId id) {
      const Counter& counter = plan_.counters[id];
      return std::tuple(counter.set, counter.weight, counter.factor);
    });
  }
}

}  // namespace cutflow::counting
