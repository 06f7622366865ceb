#include "cutflow/core/graph/machine.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace cutflow::graph {

Machine::Machine(const Graph& graph) : notices(graph.notice_count), graph_(graph), states_(graph.size()) {
  for (Node node = 0; node < states_.size(); ++node) states_[node].run = graph[node].run;
}

void Machine::start(EventBatch& input) {
  input_ = &input;
  objects.start(input);
  failures.clear();
  computed_.clear();
  alive_.resize(input.events.size());
  std::iota(alive_.begin(), alive_.end(), 0U);
  states_[events].size = alive_.size();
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
    Row* result = found.rows.reserve(rows);
    std::iota(result, result + rows, 0U);
  } else if (outer != owner) {
    const Row *near = owners(domain, owner), *far = owners(owner, outer);
    Row* result = found.rows.reserve(rows);
    for (std::size_t row = 0; row < rows; ++row) result[row] = far[near[row]];
  } else if (graph_[domain].makes == Makes::rows) {
    // Without a loop over each owner's few rows, whose end no processor can guess.
    Row* result = found.rows.reserve(rows + 1);
    std::fill_n(result, rows, 0);
    for (Row row = 0; row < states_[owner].size; ++row) result[state.starts[row]] = row;
    Row latest = 0;
    for (std::size_t row = 0; row < rows; ++row) result[row] = latest = std::max(latest, result[row]);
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

void Machine::narrow_domain(Node domain) {
  State& state = states_[domain];
  const std::vector<Row>& kept_owners = states_[graph_.owner_of(domain)].kept;
  const Row* old = state.starts;
  // Its own starts have room for more than the kept owners, so they stay where they are.
  Row* starts = state.own_starts.reserve(kept_owners.size());
  state.kept.resize(state.size);
  Row count = 0;
  for (std::size_t i = 0; i < kept_owners.size(); ++i) {
    const Row first = old[kept_owners[i]], end = old[kept_owners[i] + 1];
    starts[i] = count;
    for (Row row = first; row < end; ++row) state.kept[count++] = row;
  }
  starts[kept_owners.size()] = count;
  state.kept.resize(count);
  state.starts = starts;
  state.size = count;
}

void Machine::narrow(std::span<const Row> kept, const std::function<bool(Node)>& needed) {
  std::erase_if(computed_, [&](Node node) { return !needed(node); });
  std::ranges::sort(computed_);
  State& root = states_[events];
  root.kept.assign(kept.begin(), kept.end());
  for (std::size_t row = 0; row < kept.size(); ++row) alive_[row] = alive_[kept[row]];
  alive_.resize(root.size = kept.size());
  root.stamp = ++clock_;

  for (const Node node : computed_) {
    if (graph_.domain_of(node) == node) narrow_domain(node), states_[node].stamp = ++clock_;
    states_[node].made_for = states_[graph_.rows_of(node)].stamp;
  }
  // From the last, since a column may be that of an earlier node.
  for (std::size_t i = computed_.size(); i-- > 0;) {
    State& state = states_[computed_[i]];
    const std::vector<Row>& rows = states_[graph_.domain_of(computed_[i])].kept;
    const auto close_up = [&](const double*& values, Room<double>& own) {
      if (values == nullptr) return;
      double* result = own.reserve(rows.size());
      for (std::size_t row = 0; row < rows.size(); ++row) result[row] = values[rows[row]];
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

void Call::make_window(const double* counts) {
  // Enough to outweigh the cost of a call, and few enough for a formula's columns to stay in the cache.
  constexpr std::size_t window = 1024, stride = 4;
  Machine::State& own = state();
  own.ancestry.resize(operation.depth + 1);
  Row* owners = own.ancestry[operation.depth - 1].rows.reserve(window + stride);
  double* places = out(window + stride);
  const std::size_t owner_count = size();
  std::size_t filled = 0, owner = own.next_owner, place = own.next_place;
  for (; owner < owner_count; ++owner, place = 0) {
    const std::size_t left = (counts[owner] > 0 ? static_cast<std::size_t>(counts[owner]) : 0) - place;
    const std::size_t taken = std::min(left, window - filled);
    // In strides, which most owners need just one of. The next owner writes over the surplus.
    std::size_t done = 0;
    do {
      const auto first = static_cast<double>(static_cast<std::int64_t>(place + done));
      for (std::size_t i = 0; i < stride; ++i) {
        owners[filled + done + i] = static_cast<Row>(owner);
        places[filled + done + i] = first + static_cast<double>(i);
      }
    } while ((done += stride) < taken);
    filled += taken;
    place += taken;
    if (taken < left) break;
  }
  own.next_owner = owner;
  own.next_place = place;
  own.last_window = owner == owner_count;
  own.size = filled;
}

void Call::fail(std::size_t row, std::string cause) {
  const std::uint32_t event = machine.event_of(operation.domain, row);
  std::vector<Machine::Failure>& failures = machine.failures;
  if (failures.empty() || failures.back().node != node || failures.back().event != event) {
    failures.push_back({node, event, std::move(cause)});
  }
}

}  // namespace cutflow::graph
