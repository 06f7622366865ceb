#include "cutflow/core/graph/evaluator.hpp"

#include <algorithm>
#include <cassert>
#include <utility>

#include "cutflow/core/graph/strides.hpp"

namespace cutflow::graph {

Evaluator::Evaluator(const Graph& graph) : notices(graph.notice_count), graph_(graph), states_(graph.size()) {
  for (Node node = 0; node < states_.size(); ++node) states_[node].run = graph[node].run;
}

void Evaluator::start(EventBatch& input, std::size_t first, std::size_t count) {
  input_ = &input;
  objects.start(input);
  failures.clear();
  event_keys.clear();
  computed_.clear();
  most_rows = 0;
  if (count < input.events.size() && !input.objects.empty()) {
    // The only mark that a node leaves on the input.
    for (const EventRecord& event : std::span(input.events).subspan(first, count)) {
      for (const Object& object : input.objects_of(event)) object.recast = false;
    }
  }
  states_[events].size = count;
  write_run<1>(alive_.reserve(count + usual_stride), count, static_cast<Row>(first));
  states_[events].stamp = ++clock_;
}

bool Evaluator::is_current(Node node) const { return states_[node].made_for == states_[graph_.rows_of(node)].stamp; }

void Evaluator::compute(Node node) {
  if (node == events || graph_.is_constant(node)) return;
  if (const Node rows = graph_.rows_of(node); rows != events) compute(rows);
  if (!is_current(node)) run(node);
}

void Evaluator::run(Node node) {
  const Operation& operation = graph_[node];
  State& state = states_[node];
  KernelContext context(*this, node);
  state.low_parts = nullptr;
  state.run(context);
  if (context.saw_low_parts_) {
    context.moves_low_parts_ = true;
    state.run(context);
  }
  if (!operation.streamed && !operation.transient) computed_.push_back(node);
  if (operation.makes == Makes::values) {
    state.made_for = states_[operation.domain].stamp;
    return;
  }
  // The rows of each owner follow those of the one before.
  assert(operation.makes != Makes::rows ||
         std::is_sorted(state.offsets, state.offsets + states_[operation.owner].size + 1));
  state.made_for = states_[operation.owner].stamp;
  state.stamp = ++clock_;
  if (context.made_parents_) state.ancestry[operation.depth - 1].stamp = state.stamp;
  if (operation.makes == Makes::rows) state.size = state.offsets[states_[operation.owner].size];
}

const double* Evaluator::low_parts(Node node) {
  if (graph_.is_constant(node)) return graph_[node].low_part == 0 ? nullptr : &graph_[node].low_part;
  compute(node);
  return states_[node].low_parts;
}

const double* Evaluator::column_of(Node node, std::size_t size, bool low_parts) {
  State& state = states_[node];
  if (graph_.is_constant(node)) {
    if (state.size <= size) {
      state.size = size + size / 4 + 1;
      std::fill_n(state.own_values.reserve(state.size), state.size, graph_[node].constant);
      if (graph_[node].low_part != 0)
        std::fill_n(state.own_low_parts.reserve(state.size), state.size, graph_[node].low_part);
    }
    if (!low_parts || graph_[node].low_part != 0)
      return low_parts ? state.own_low_parts.data() : state.own_values.data();
  }
  compute(node);
  if (!low_parts) return state.values;
  if (state.low_parts != nullptr) return state.low_parts;
  std::fill_n(state.own_low_parts.reserve(size), size, 0.0);
  return state.own_low_parts.data();
}

const Row* Evaluator::parents(Node domain, Node outer) {
  const std::size_t rows = size(domain);
  State& state = states_[domain];
  state.ancestry.resize(graph_[domain].depth + 1);
  Ancestry& found = state.ancestry[graph_[outer].depth];
  if (std::exchange(found.stamp, state.stamp) == state.stamp) return found.rows.data();

  const Node owner = graph_.owner_of(domain);
  if (outer == domain) {
    write_run<1>(found.rows.reserve(rows + usual_stride), rows, Row{0});
  } else if (outer != owner) {
    const Row *near = parents(domain, owner), *far = parents(owner, outer);
    gather(far, near, rows, found.rows.reserve(rows));
  } else {
    Row* result = found.rows.reserve(rows + usual_stride);
    const Row* offsets = state.offsets;
    for (Row row = 0, count = static_cast<Row>(states_[owner].size); row < count; ++row)
      write_run<0>(result + offsets[row], offsets[row + 1] - offsets[row], row);
  }
  return found.rows.data();
}

/// What the user's loop over the domain reads from outside. It must exist first, since it may loop there itself.
const std::vector<Node>& Evaluator::outside_of(Node user, Node domain) {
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

void Evaluator::loop(Node user, Node domain, Node outer, const std::function<void()>& visit) {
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

bool Evaluator::ends_within_owner(Node domain, Node outer) const {
  for (; domain != outer; domain = graph_.owner_of(domain)) {
    const State& state = states_[domain];
    if (graph_[domain].makes != Makes::windows || state.last_window) continue;
    if (state.next_place != 0 || graph_.owner_of(domain) != outer) return true;
  }
  return false;
}

void Evaluator::narrow_domain(Node domain) {
  State& state = states_[domain];
  State& owner = states_[graph_.owner_of(domain)];
  const auto ends_of = [old = state.offsets, kept = owner.kept.data()](std::size_t i) {
    return std::pair(old[kept[i]], old[kept[i] + 1]);
  };
  // Its own offsets have room for more than the kept owners, so they stay where they are.
  Row* offsets = state.own_offsets.reserve(owner.size);
  state.size = list_rows(owner.size, ends_of, offsets, state.kept.reserve(state.size + usual_stride));
  state.offsets = offsets;
}

void Evaluator::narrow(std::span<const Row> kept, const std::function<bool(Node)>& needed) {
  std::erase_if(computed_, [&](Node node) { return !needed(node); });
  std::ranges::sort(computed_);
  State& root = states_[events];
  std::ranges::copy(kept, root.kept.reserve(kept.size()));
  gather(alive_.data(), kept.data(), root.size = kept.size(), alive_.data());
  root.stamp = ++clock_;

  for (const Node node : computed_) {
    if (graph_.domain_of(node) == node) {
      narrow_domain(node);
      states_[node].stamp = ++clock_;
    }
    states_[node].made_for = states_[graph_.rows_of(node)].stamp;
  }
  // From the last, since a column may be that of an earlier node.
  for (std::size_t i = computed_.size(); i-- > 0;) {
    State& state = states_[computed_[i]];
    State& domain = states_[graph_.domain_of(computed_[i])];
    const auto close_up = [&](const double*& values, AlignedBuffer<double>& own) {
      if (values == nullptr) return;
      double* result = own.reserve(domain.size);
      gather(values, domain.kept.data(), domain.size, result);
      values = result;
    };
    close_up(state.values, state.own_values);
    close_up(state.low_parts, state.own_low_parts);
  }
}

const double* KernelContext::in(std::size_t input) {
  const Node source = operation.inputs[input];
  const Graph& graph = evaluator.graph();
  const std::size_t rows = graph.is_constant(source) ? size() : evaluator.size(graph.domain_of(source));
  const bool is_moved = input < operation.moved;
  if (is_moved && !saw_low_parts_) saw_low_parts_ = evaluator.low_parts(source) != nullptr;
  return evaluator.column_of(source, rows, is_moved && moves_low_parts_);
}

double* KernelContext::out(std::size_t count) {
  double* room = (moves_low_parts_ ? state().own_low_parts : state().own_values).reserve(count);
  (moves_low_parts_ ? state().low_parts : state().values) = room;
  return room;
}

void KernelContext::out_as(const double* values, const double* low_parts) {
  if (!moves_low_parts_) state().values = values;
  state().low_parts = moves_low_parts_ ? values : low_parts;
}

Row* KernelContext::make_parents(std::size_t count) {
  made_parents_ = true;
  state().ancestry.resize(operation.depth + 1);
  return state().ancestry[operation.depth - 1].rows.reserve(count);
}

template <std::size_t Stride>
void KernelContext::fill_window(const double* counts) {
  // Enough to outweigh the cost of a call, and few enough for a formula's columns to stay in the cache.
  constexpr std::size_t window = 1024;
  Evaluator::State& own = state();
  Row* parents = make_parents(window + Stride);
  double* places = out(window + Stride);
  const std::size_t owner_count = size();
  std::size_t filled = 0, owner = own.next_owner, place = own.next_place;
  if (place != 0 || (owner < owner_count && counts[owner] > window)) {
    const std::size_t left = static_cast<std::size_t>(counts[owner]) - place;
    filled = std::min(left, window);
    write_run<0, Stride>(parents, filled, static_cast<Row>(owner));
    write_run<1, Stride>(places, filled, static_cast<double>(place));
    place = filled < left ? place + filled : 0;
    owner += static_cast<std::size_t>(place == 0);
  }
  // An owner is split only if it needs more than a whole window.
  for (; place == 0 && owner < owner_count; ++owner) {
    const auto count = static_cast<std::size_t>(static_cast<std::int64_t>(counts[owner]));
    if (filled + count > window) break;
    write_run<0, Stride>(parents + filled, count, static_cast<Row>(owner));
    write_run<1, Stride>(places + filled, count, 0.0);
    filled += count;
  }
  own.has_long_runs = filled > 4 * (owner - own.next_owner);
  own.next_owner = owner;
  own.next_place = place;
  own.last_window = owner == owner_count;
  own.size = filled;
}

void KernelContext::make_window(const double* counts) {
  state().has_long_runs ? fill_window<16>(counts) : fill_window<4>(counts);
}

void KernelContext::fail(std::size_t row, std::string cause) {
  const std::uint32_t event = evaluator.event_of(operation.domain, row);
  std::vector<Evaluator::Failure>& failures = evaluator.failures;
  if (failures.empty() || failures.back().node != node || failures.back().event != event) {
    failures.push_back({node, event, std::move(cause)});
  }
}

}  // namespace cutflow::graph
