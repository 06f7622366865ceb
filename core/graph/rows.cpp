#include "cutflow/core/graph/rows.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "cutflow/core/graph/evaluator.hpp"
#include "cutflow/core/graph/search_simd.hpp"
#include "cutflow/core/graph/strides.hpp"

namespace cutflow::graph {
namespace {

void collect_whole(KernelContext& context, Node domain, bool makes_rows) {
  const double *values = context.in(0), *keep = context.in(1);
  const std::size_t size = context.evaluator.size(domain);
  const Row* old = context.evaluator.offsets(domain);
  if (simd::all_within({keep, size}, 1, HUGE_VAL)) {
    if (makes_rows) std::copy_n(old, context.size() + 1, context.make_offsets());
    return context.out_as(values);
  }
  Row* kept = context.evaluator.scratch(2 * (size + 1));
  Row* before = makes_rows ? kept + size + 1 : nullptr;
  const Row count = simd::select_true({keep, size}, kept, before);
  gather(values, kept, count, context.out(count));
  if (makes_rows) gather(before, old, context.size() + 1, context.make_offsets());
}

void collect_in_windows(KernelContext& context, Node domain, bool makes_rows) {
  Evaluator& evaluator = context.evaluator;
  const Node owner = evaluator.graph().owner_of(context.operation.domain);
  Row *offsets = makes_rows ? context.make_offsets() : nullptr, total = 0;
  if (makes_rows) std::fill_n(offsets, context.size() + 1, 0);
  context.out(0);
  evaluator.loop(context.node, domain, owner, [&] {
    const double *values = context.in(0), *keep = context.in(1);
    const std::size_t size = evaluator.size(domain);
    const Row* parents = evaluator.parents(domain, owner);
    Row* kept = evaluator.scratch(size);
    const Row count = simd::select_true({keep, size}, kept);
    gather(values, kept, count, context.out(total + count) + total);
    for (Row i = 0; makes_rows && i < count; ++i) offsets[parents[kept[i]] + 1] = total + i + 1;
    total += count;
    evaluator.most_rows = std::max<std::size_t>(evaluator.most_rows, total);
    if (count > 0 && total > evaluator.row_limit) throw Crowded(evaluator.event_of(owner, parents[kept[count - 1]]));
  });
  if (makes_rows)
    std::inclusive_scan(offsets, offsets + context.size() + 1, offsets, [](Row a, Row b) { return std::max(a, b); });
}

Node collected(Graph& graph, const Collection& rows, Node value, Node domain, Makes makes) {
  const bool is_whole = graph.lies_whole_in(rows.domain, rows.owner);
  const auto run = [from = rows.domain, makes, is_whole](KernelContext& context) {
    (is_whole ? collect_whole : collect_in_windows)(context, from, makes == Makes::rows);
  };
  const std::vector<Node> inputs{lift(graph, value, rows.domain), lift(graph, rows.keep, rows.domain)};
  return graph.add({.name = "collect", .inputs = inputs, .domain = domain, .run = run, .makes = makes, .moved = 1});
}

Node joined(Graph& graph, std::span<const Node> domains, std::span<const Node> values, Node domain, Makes makes) {
  std::vector<Node> inputs;
  for (std::size_t i = 0; i < domains.size(); ++i) inputs.push_back(lift(graph, values[i], domains[i]));
  auto run = [parts = std::vector(domains.begin(), domains.end()), makes,
              ahead = AlignedBuffer<Row>()](KernelContext& context) mutable {
    Evaluator& evaluator = context.evaluator;
    const Node owner = evaluator.graph().owner_of(context.operation.domain);
    const std::size_t owner_count = evaluator.size(owner);
    const auto has_rows = [&](Node part) { return evaluator.size(part) > 0; };
    if (std::ranges::count_if(parts, has_rows) == 1) {
      const auto only = std::ranges::find_if(parts, has_rows);
      if (makes == Makes::rows) std::copy_n(evaluator.offsets(*only), owner_count + 1, context.make_offsets());
      return context.out_as(context.in(static_cast<std::size_t>(only - parts.begin())));
    }
    Row* next = ahead.reserve(owner_count + 1);
    std::fill_n(next, owner_count + 1, 0);
    for (const Node part : parts) {
      const Row* offsets = evaluator.offsets(part);
#pragma omp simd
      for (std::size_t row = 0; row <= owner_count; ++row) next[row] += offsets[row];
    }
    if (makes == Makes::rows) std::copy_n(next, owner_count + 1, context.make_offsets());
    double* out = context.out(next[owner_count]);
    for (std::size_t i = 0; i < parts.size(); ++i) {
      const double* part = context.in(i);
      const Row* parents = evaluator.parents(parts[i], owner);
      for (std::size_t row = 0, size = evaluator.size(parts[i]); row < size; ++row)
        out[next[parents[row]]++] = part[row];
    }
  };
  return graph.add(
      {.name = "join", .inputs = inputs, .domain = domain, .run = run, .makes = makes, .moved = inputs.size()});
}

}  // namespace

Node lift(Graph& graph, Node value, Node domain) {
  const Node outer = graph.domain_of(value);
  if (outer == domain) return value;
  const auto run = [outer, domain](KernelContext& context) {
    const double* values = context.in(0);
    if (outer == constants) return static_cast<void>(std::copy_n(values, context.size(), context.out()));
    gather(values, context.evaluator.parents(domain, outer), context.size(), context.out());
  };
  return graph.add({.name = "lift", .inputs = {value}, .domain = domain, .run = run, .moved = 1});
}

Node repeat(Graph& graph, Node counts, Node owner, Makes makes) {
  const auto run = [makes](KernelContext& context) {
    const double* each = context.in(0);
    if (makes == Makes::windows) return context.make_window(each);
    const std::size_t parents = context.size();
    Row* offsets = context.make_offsets();
    offsets[0] = 0;
    for (std::size_t row = 0; row < parents; ++row)
      offsets[row + 1] = offsets[row] + (each[row] > 0 ? static_cast<Row>(each[row]) : 0);
    double* out = context.out(offsets[parents] + usual_stride);
    for (std::size_t row = 0; row < parents; ++row)
      write_run<1>(out + offsets[row], offsets[row + 1] - offsets[row], 0.0);
  };
  const std::string name = makes == Makes::windows ? "repeat in windows" : "repeat";
  return graph.add({.name = name, .inputs = {lift(graph, counts, owner)}, .domain = owner, .run = run, .makes = makes});
}

Node guard(Graph& graph, Node condition, Node owner) {
  const auto run = [](KernelContext& context) {
    const double* test = context.in(0);
    simd::select_true({test, context.size()}, context.make_parents(context.size()), context.make_offsets());
    context.out_as(nullptr);
  };
  return graph.add(
      {.name = "guard", .inputs = {lift(graph, condition, owner)}, .domain = owner, .run = run, .makes = Makes::rows});
}

Node count_rows(Graph& graph, Node domain, Node outer) {
  auto run = [domain, outer, room = AlignedBuffer<Row>()](KernelContext& context) mutable {
    const Graph& whole = context.evaluator.graph();
    const std::size_t size = context.size();
    // From the outer domain inwards, where the rows of each of its own start.
    const Row* offsets = nullptr;
    for (Node reached = outer; reached != domain;) {
      Node next = domain;
      while (whole.owner_of(next) != reached) next = whole.owner_of(next);
      const Row* own = context.evaluator.offsets(reached = next);
      if (offsets != nullptr) gather(own, offsets, size + 1, room.reserve(size + 1));
      offsets = offsets == nullptr ? own : room.data();
    }
    double* out = context.out();
#pragma omp simd
    for (std::size_t row = 0; row < size; ++row) out[row] = static_cast<std::int32_t>(offsets[row + 1] - offsets[row]);
  };
  return graph.add({.name = "count", .inputs = {domain}, .domain = outer, .run = run});
}

Node place_in(Graph& graph, Node domain) {
  const auto run = [domain, owner = graph.owner_of(domain)](KernelContext& context) {
    const Row *offsets = context.evaluator.offsets(domain), *parents = context.evaluator.parents(domain, owner);
    double* out = context.out();
    for (Row row = 0, size = static_cast<Row>(context.size()); row < size; ++row)
      out[row] = row - offsets[parents[row]];
  };
  return graph.add({.name = "place", .domain = domain, .run = run});
}

Node collect(Graph& graph, const Collection& rows, Node value) {
  return collected(graph, rows, value, rows.owner, Makes::rows);
}

Node collect_into(Graph& graph, const Collection& rows, Node value, Node made) {
  if (graph[made].inputs.front() == value) return made;
  return collected(graph, rows, value, made, Makes::values);
}

Node join(Graph& graph, std::span<const Node> domains, std::span<const Node> values) {
  return joined(graph, domains, values, graph.owner_of(domains.front()), Makes::rows);
}

Node join_into(Graph& graph, std::span<const Node> domains, std::span<const Node> values, Node made) {
  if (std::ranges::equal(graph[made].inputs, values)) return made;
  return joined(graph, domains, values, made, Makes::values);
}

Node by_place(Graph& graph, std::span<const Node> values, Node domain) {
  std::vector<Node> inputs(values.size());
  std::ranges::transform(values, inputs.begin(),
                         [&](Node value) { return lift(graph, value, graph.owner_of(domain)); });
  const auto run = [domain, owner = graph.owner_of(domain)](KernelContext& context) {
    const Row* parents = context.evaluator.parents(domain, owner);
    double* out = context.out();
    const std::size_t count = context.operation.inputs.size(), size = context.size();
    for (std::size_t place = 0; place < count; ++place) {
      const double* each = context.in(place);
      for (std::size_t row = place; row < size; row += count) out[row] = each[parents[row]];
    }
  };
  return graph.add({.name = "by place", .inputs = inputs, .domain = domain, .run = run, .moved = inputs.size()});
}

}  // namespace cutflow::graph
