#include "cutflow/core/graph/machine.hpp"

#include <algorithm>
#include <utility>

#include "cutflow/core/graph/strides.hpp"

namespace cutflow::graph {

Machine::Machine(const Graph& graph) : notices(graph.notice_count), graph_(graph), states_(graph.size()) {
  for (Node node = 0; node < states_.size(); ++node) states_[node].run = graph[node].run;
}

void Machine::start(EventBatch& input) {
  input_ = &input;
  objects.start(input);
  failures.clear();
  computed_.clear();
  states_[events].size = input.events.size();
  write_run<1>(alive_.reserve(input.events.size() + usual_stride), input.events.size(), Row{0});
  states_[events].stamp = ++clock_;
}

bool Machine::is_current(Node node) const { return states_[node].made_for == states_[graph_.rows_of(node)].stamp; }

void Machine::compute(Node node) {
  if (node == events || graph_.is_constant(node)) return;
  if (const Node rows = graph_.rows_of(node); rows != events) compute(rows);
  if (!is_current(node)) run(node);
}

void Machine::run(Node node) {
  const Operation& operation = graph_[node];
  State& state = states_[node];
  Call call(*this, node);
  state.rests = nullptr;
  state.run(call);
  if (call.saw_rests_) {
    call.moves_rests_ = true;
    state.run(call);
  }
  if (!operation.streamed && !operation.transient) computed_.push_back(node);
  if (operation.makes == Makes::values) {
    state.made_for = states_[operation.domain].stamp;
    return;
  }
  state.made_for = states_[operation.owner].stamp;
  state.stamp = ++clock_;
  if (call.made_owners_) state.ancestry[operation.depth - 1].stamp = state.stamp;
  if (operation.makes == Makes::rows) state.size = state.starts[states_[operation.owner].size];
}

const double* Machine::rests(Node node) {
  if (graph_.is_constant(node)) return graph_[node].rest == 0 ? nullptr : &graph_[node].rest;
  compute(node);
  return states_[node].rests;
}

const double* Machine::column_of(Node node, std::size_t size, bool rests) {
  State& state = states_[node];
  if (graph_.is_constant(node)) {
    if (state.size <= size) {
      state.size = size + size / 4 + 1;
      std::fill_n(state.own_values.reserve(state.size), state.size, graph_[node].constant);
      if (graph_[node].rest != 0) std::fill_n(state.own_rests.reserve(state.size), state.size, graph_[node].rest);
    }
    if (!rests || graph_[node].rest != 0) return rests ? state.own_rests.data() : state.own_values.data();
  }
  compute(node);
  if (!rests) return state.values;
  if (state.rests != nullptr) return state.rests;
  std::fill_n(state.own_rests.reserve(size), size, 0.0);
  return state.own_rests.data();
}

const Row* Machine::owners(Node domain, Node outer) {
  const std::size_t rows = size(domain);
  State& state = states_[domain];
  state.ancestry.resize(graph_[domain].depth + 1);
  Ancestry& found = state.ancestry[graph_[outer].depth];
  if (std::exchange(found.stamp, state.stamp) == state.stamp) return found.rows.data();

  const Node owner = graph_.owner_of(domain);
  if (outer == domain) {
    write_run<1>(found.rows.reserve(rows + usual_stride), rows, Row{0});
  } else if (outer != owner) {
    const Row *near = owners(domain, owner), *far = owners(owner, outer);
    gather(far, near, rows, found.rows.reserve(rows));
  } else {
    Row* result = found.rows.reserve(rows + usual_stride);
    const Row* starts = state.starts;
    for (Row row = 0, count = static_cast<Row>(states_[owner].size); row < count; ++row)
      write_run<0>(result + starts[row], starts[row + 1] - starts[row], row);
  }
  return found.rows.data();
}

/// What the user's loop over the domain reads from outside. It must exist first, since it may loop there itself.
const std::vector<Node>& Machine::outside_of(Node user, Node domain) {
  if (const auto known = outside_.find({user, domain}); known != outside_.end()) return known->second;
  std::vector<Node>& outside = outside_[{user, domain}];
  std::vector<bool> seen(graph_.size());
  std::vector<Node> waiting{user};
  while (!waiting.empty()) {
    const Node next = waiting.back();
    waiting.pop_back();
    graph_.for_each_source(next, /*lazy_too=*/true, [&](Node source) {
      if (seen[source]) return;
      seen[source] = true;
      const Node place = graph_.domain_of(source);
      if (graph_.encloses(domain, place)) return waiting.push_back(source);
      // What lies in other windows is computed by the loop that has them open.
      const Node streamed_in = graph_[place].streamed ? place : events;
      if (graph_.encloses(streamed_in, domain)) outside.push_back(source);
    });
  }
  return outside;
}

void Machine::loop(Node user, Node domain, Node outer, const std::function<void()>& visit) {
  while (domain != outer && graph_[domain].makes != Makes::windows) domain = graph_.owner_of(domain);
  if (domain == outer) return visit();
  loop(user, graph_.owner_of(domain), outer, [&] {
    for (const Node source : outside_of(user, domain)) compute(source);
    State& state = states_[domain];
    compute(graph_.owner_of(domain));
    if (is_current(domain) && state.only_window) return visit();
    state.next_owner = state.next_place = 0;
    for (bool first = true; first || !state.last_window; first = false) {
      run(domain);
      state.only_window = first && state.last_window;
      if (state.size > 0 || first) visit();
    }
  });
}

bool Machine::ends_within_owner(Node domain, Node outer) const {
  for (; domain != outer; domain = graph_.owner_of(domain)) {
    const State& state = states_[domain];
    if (graph_[domain].makes != Makes::windows || state.last_window) continue;
    if (state.next_place != 0 || graph_.owner_of(domain) != outer) return true;
  }
  return false;
}

void Machine::narrow_domain(Node domain) {
  State& state = states_[domain];
  State& owner = states_[graph_.owner_of(domain)];
  const auto ends_of = [old = state.starts, kept = owner.kept.data()](std::size_t i) {
    return std::pair(old[kept[i]], old[kept[i] + 1]);
  };
  // Its own starts have room for more than the kept owners, so they stay where they are.
  Row* starts = state.own_starts.reserve(owner.size);
  state.size = list_rows(owner.size, ends_of, starts, state.kept.reserve(state.size + usual_stride));
  state.starts = starts;
}

void Machine::narrow(std::span<const Row> kept, const std::function<bool(Node)>& needed) {
  std::erase_if(computed_, [&](Node node) { return !needed(node); });
  std::ranges::sort(computed_);
  State& root = states_[events];
  std::ranges::copy(kept, root.kept.reserve(kept.size()));
  gather(alive_.data(), kept.data(), root.size = kept.size(), alive_.data());
  root.stamp = ++clock_;

  for (const Node node : computed_) {
    if (graph_.domain_of(node) == node) narrow_domain(node), states_[node].stamp = ++clock_;
    states_[node].made_for = states_[graph_.rows_of(node)].stamp;
  }
  // From the last, since a column may be that of an earlier node.
  for (std::size_t i = computed_.size(); i-- > 0;) {
    State& state = states_[computed_[i]];
    State& domain = states_[graph_.domain_of(computed_[i])];
    const auto close_up = [&](const double*& values, Room<double>& own) {
      if (values == nullptr) return;
      double* result = own.reserve(domain.size);
      gather(values, domain.kept.data(), domain.size, result);
      values = result;
    };
    close_up(state.values, state.own_values);
    close_up(state.rests, state.own_rests);
  }
}

const double* Call::in(std::size_t input) {
  const Node source = operation.inputs[input];
  const Graph& graph = machine.graph();
  const std::size_t rows = graph.is_constant(source) ? size() : machine.size(graph.domain_of(source));
  const bool is_moved = input < operation.moved;
  if (is_moved && !saw_rests_) saw_rests_ = machine.rests(source) != nullptr;
  return machine.column_of(source, rows, is_moved && moves_rests_);
}

double* Call::out(std::size_t count) {
  double* room = (moves_rests_ ? state().own_rests : state().own_values).reserve(count);
  (moves_rests_ ? state().rests : state().values) = room;
  return room;
}

void Call::out_as(const double* values, const double* rests) {
  if (!moves_rests_) state().values = values;
  state().rests = moves_rests_ ? values : rests;
}

Row* Call::make_owners(std::size_t count) {
  made_owners_ = true;
  state().ancestry.resize(operation.depth + 1);
  return state().ancestry[operation.depth - 1].rows.reserve(count);
}

template <std::size_t Stride>
void Call::fill_window(const double* counts) {
  // Enough to outweigh the cost of a call, and few enough for a formula's columns to stay in the cache.
  constexpr std::size_t window = 1024;
  Machine::State& own = state();
  Row* owners = make_owners(window + Stride);
  double* places = out(window + Stride);
  const std::size_t owner_count = size();
  std::size_t filled = 0, owner = own.next_owner, place = own.next_place;
  if (place != 0 || (owner < owner_count && counts[owner] > window)) {
    const std::size_t left = static_cast<std::size_t>(counts[owner]) - place;
    filled = std::min(left, window);
    write_run<0, Stride>(owners, filled, static_cast<Row>(owner));
    write_run<1, Stride>(places, filled, static_cast<double>(place));
    place = filled < left ? place + filled : 0;
    owner += static_cast<std::size_t>(place == 0);
  }
  // An owner is split only if it needs more than a whole window.
  for (; place == 0 && owner < owner_count; ++owner) {
    const auto count = static_cast<std::size_t>(static_cast<std::int64_t>(counts[owner]));
    if (filled + count > window) break;
    write_run<0, Stride>(owners + filled, count, static_cast<Row>(owner));
    write_run<1, Stride>(places + filled, count, 0.0);
    filled += count;
  }
  own.has_long_runs = filled > 4 * (owner - own.next_owner);
  own.next_owner = owner;
  own.next_place = place;
  own.last_window = owner == owner_count;
  own.size = filled;
}

void Call::make_window(const double* counts) {
  state().has_long_runs ? fill_window<16>(counts) : fill_window<4>(counts);
}

void Call::fail(std::size_t row, std::string cause) {
  const std::uint32_t event = machine.event_of(operation.domain, row);
  std::vector<Machine::Failure>& failures = machine.failures;
  if (failures.empty() || failures.back().node != node || failures.back().event != event) {
    failures.push_back({node, event, std::move(cause)});
  }
}

}  // namespace cutflow::graph
