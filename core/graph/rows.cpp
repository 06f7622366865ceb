#include "cutflow/core/graph/rows.hpp"

#include <algorithm>
#include <utility>

#include "cutflow/core/graph/machine.hpp"

namespace cutflow::graph {
namespace {

Row holds(double condition) { return static_cast<Row>(std::abs(condition) > 0); }

/// Without a branch, since about half of all objects fail a typical condition.
void collect_rows(Call& call, Node domain, bool makes_rows, Room<Row>& scratch) {
  Machine& machine = call.machine;
  const Node owner = machine.graph().owner_of(call.operation.domain);
  const std::size_t owner_count = machine.size(owner);
  Row* starts = makes_rows ? call.make_starts() : scratch.reserve(owner_count + 1);
  if (machine.graph().owner_of(domain) == owner && machine.graph()[domain].makes == Makes::rows) {
    const std::size_t size = machine.size(domain);
    const double *values = call.in(0), *keep = call.in(1);
    double* out = call.out(size + 1);
    Row *kept_before = scratch.reserve(size + 1), kept = 0;
    for (std::size_t row = 0; row < size; ++row) {
      out[kept] = values[row];
      kept_before[row] = kept;
      kept += holds(keep[row]);
    }
    kept_before[size] = kept;
    const Row* old = machine.starts(domain);
    for (std::size_t row = 0; makes_rows && row <= owner_count; ++row) starts[row] = kept_before[old[row]];
    return;
  }
  std::fill_n(starts, owner_count + 1, 0);
  Row kept = 0;
  call.out(0);
  machine.loop(call.node, domain, owner, [&] {
    const std::size_t size = machine.size(domain);
    const double *values = call.in(0), *keep = call.in(1);
    const Row* owners = machine.owners(domain, owner);
    double* out = call.out(kept + size + 1);
    for (std::size_t row = 0; row < size; ++row) {
      out[kept] = values[row];
      kept += holds(keep[row]);
      starts[owners[row] + 1] = kept;
    }
  });
  for (std::size_t row = 0; row < owner_count; ++row) starts[row + 1] = std::max(starts[row], starts[row + 1]);
}

Node collected(Graph& graph, const Collection& rows, Node value, Node domain, Makes makes) {
  const auto run = [from = rows.domain, makes, scratch = Room<Row>()](Call& call) mutable {
    collect_rows(call, from, makes == Makes::rows, scratch);
  };
  const std::vector<Node> inputs{lift(graph, value, rows.domain), lift(graph, rows.keep, rows.domain)};
  return graph.add({.name = "collect", .inputs = inputs, .domain = domain, .run = run, .makes = makes, .moved = 1});
}

Node joined(Graph& graph, std::span<const Node> domains, std::span<const Node> values, Node domain, Makes makes) {
  std::vector<Node> inputs;
  for (std::size_t i = 0; i < domains.size(); ++i) inputs.push_back(lift(graph, values[i], domains[i]));
  auto run = [parts = std::vector(domains.begin(), domains.end()), makes, ahead = Room<Row>()](Call& call) mutable {
    Machine& machine = call.machine;
    const Node owner = machine.graph().owner_of(call.operation.domain);
    const std::size_t owner_count = machine.size(owner);
    Row* next = ahead.reserve(owner_count + 1);
    std::fill_n(next, owner_count + 1, 0);
    for (const Node part : parts) {
      const Row* starts = machine.starts(part);
      for (std::size_t row = 0; row <= owner_count; ++row) next[row] += starts[row];
    }
    if (makes == Makes::rows) std::copy_n(next, owner_count + 1, call.make_starts());
    double* out = call.out(next[owner_count]);
    for (std::size_t i = 0; i < parts.size(); ++i) {
      const double* part = call.in(i);
      const Row* owners = machine.owners(parts[i], owner);
      for (std::size_t row = 0, size = machine.size(parts[i]); row < size; ++row) out[next[owners[row]]++] = part[row];
    }
  };
  return graph.add(
      {.name = "join", .inputs = inputs, .domain = domain, .run = run, .makes = makes, .moved = inputs.size()});
}

/// The domain of a value that is looked up in the rows of another.
Node asking_domain(const Graph& graph, Node domain, Node question) {
  return graph.innermost(std::array{graph.owner_of(domain), question});
}

/// Gives the bits of a row's number, or of -1 where the list has no such place.
void find_rows(Call& call, Node domain, Node asking, bool from_end) {
  const Graph& graph = call.machine.graph();
  const Node owner = graph.owner_of(domain), place = call.operation.inputs.front();
  const Row* starts = call.machine.starts(domain);
  double* out = call.out();
  const auto put = [&](std::size_t row, Row list, std::int64_t sought) {
    const std::int64_t first = starts[list], count = starts[list + 1] - first;
    sought += from_end && sought < 0 ? count : 0;
    const bool outside = static_cast<std::uint64_t>(sought) >= static_cast<std::uint64_t>(count);
    out[row] = std::bit_cast<double>((first + sought) | -static_cast<std::int64_t>(outside));
  };
  const auto whole = [](double x) {
    constexpr std::int64_t nowhere = std::int64_t{1} << 40;
    const auto cut = static_cast<std::int64_t>(std::abs(x) < nowhere ? x : nowhere);
    return static_cast<double>(cut) == x ? cut : nowhere;
  };
  const std::size_t size = call.size();
  if (graph.is_constant(place)) {
    const std::int64_t sought = whole(graph[place].constant);
    for (Row row = 0; row < size; ++row) put(row, row, sought);
    return;
  }
  const double* places = call.in(0);
  const Row* owners = call.machine.owners(asking, owner);
  for (std::size_t row = 0; row < size; ++row) put(row, owners[row], whole(places[row]));
}

}  // namespace

Node lift(Graph& graph, Node value, Node domain) {
  const Node outer = graph.domain_of(value);
  if (outer == domain) return value;
  const auto run = [outer, domain](Call& call) {
    const double* values = call.in(0);
    if (outer == constants) return static_cast<void>(std::copy_n(values, call.size(), call.out()));
    const Row* owners = call.machine.owners(domain, outer);
    double* out = call.out();
    for (std::size_t row = 0, size = call.size(); row < size; ++row) out[row] = values[owners[row]];
  };
  return graph.add({.name = "lift", .inputs = {value}, .domain = domain, .run = run, .moved = 1});
}

Node repeat(Graph& graph, Node counts, Node owner, Makes makes) {
  const auto run = [makes](Call& call) {
    const double* each = call.in(0);
    if (makes == Makes::windows) return call.make_window(each);
    const std::size_t owners = call.size();
    Row* starts = call.make_starts();
    starts[0] = 0;
    for (std::size_t row = 0; row < owners; ++row)
      starts[row + 1] = starts[row] + (each[row] > 0 ? static_cast<Row>(each[row]) : 0);
    double* out = call.out(starts[owners]);
    for (std::size_t row = 0; row < owners; ++row) {
      for (Row place = starts[row]; place < starts[row + 1]; ++place) out[place] = place - starts[row];
    }
  };
  const std::string name = makes == Makes::windows ? "repeat in windows" : "repeat";
  return graph.add({.name = name, .inputs = {lift(graph, counts, owner)}, .domain = owner, .run = run, .makes = makes});
}

Node guard(Graph& graph, Node condition, Node owner) {
  const auto run = [](Call& call) {
    const double* test = call.in(0);
    Row *starts = call.make_starts(), count = 0;
    for (std::size_t row = 0, size = call.size(); row < size; ++row) starts[row] = count, count += holds(test[row]);
    starts[call.size()] = count;
    call.out_as(nullptr);
  };
  return graph.add(
      {.name = "guard", .inputs = {lift(graph, condition, owner)}, .domain = owner, .run = run, .makes = Makes::rows});
}

Node count_rows(Graph& graph, Node domain) {
  const auto run = [domain](Call& call) {
    const Row* starts = call.machine.starts(domain);
    double* out = call.out();
    const std::size_t size = call.size();
#pragma omp simd
    for (std::size_t row = 0; row < size; ++row) out[row] = static_cast<std::int32_t>(starts[row + 1] - starts[row]);
  };
  return graph.add({.name = "count", .inputs = {domain}, .domain = graph.owner_of(domain), .run = run});
}

Node place_in(Graph& graph, Node domain) {
  const auto run = [domain, owner = graph.owner_of(domain)](Call& call) {
    const Row *starts = call.machine.starts(domain), *owners = call.machine.owners(domain, owner);
    double* out = call.out();
    for (Row row = 0, size = static_cast<Row>(call.size()); row < size; ++row) out[row] = row - starts[owners[row]];
  };
  return graph.add({.name = "place", .domain = domain, .run = run});
}

Node take(Graph& graph, Node value, Node domain, Node place, bool from_end) {
  const Node asking = asking_domain(graph, domain, place);
  if (!graph.is_constant(place)) place = lift(graph, place, asking);
  // Several columns are taken at the same places, so the rows are found once.
  const auto find = [domain, asking, from_end](Call& call) { find_rows(call, domain, asking, from_end); };
  const Node rows = graph.add({.name = from_end ? "rows from either end" : "rows at places",
                               .inputs = {place, domain},
                               .domain = asking,
                               .run = find,
                               .transient = true});
  const auto run = [](Call& call) {
    const double *values = call.in(0), *found = call.in(1);
    double* out = call.out();
    for (std::size_t row = 0, size = call.size(); row < size; ++row) {
      const auto source = std::bit_cast<std::int64_t>(found[row]);
      out[row] = *(source < 0 ? &undefined : values + source);
    }
  };
  return graph.add(
      {.name = "take", .inputs = {lift(graph, value, domain), rows, place}, .domain = asking, .run = run, .moved = 1});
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
  const auto run = [domain, owner = graph.owner_of(domain)](Call& call) {
    const Row* owners = call.machine.owners(domain, owner);
    double* out = call.out();
    const std::size_t count = call.operation.inputs.size(), size = call.size();
    for (std::size_t place = 0; place < count; ++place) {
      const double* each = call.in(place);
      for (std::size_t row = place; row < size; row += count) out[row] = each[owners[row]];
    }
  };
  return graph.add({.name = "by place", .inputs = inputs, .domain = domain, .run = run, .moved = inputs.size()});
}

Node find(Graph& graph, Node keys, Node domain, Node sought) {
  const Node asking = asking_domain(graph, domain, sought);
  auto run = [domain, asking, owner = graph.owner_of(domain),
              index = std::vector<std::pair<double, Row>>()](Call& call) mutable {
    const double *among = call.in(0), *wanted = call.in(1);
    const Row *starts = call.machine.starts(domain), *owners = call.machine.owners(asking, owner);
    double* out = call.out();
    Row indexed = UINT32_MAX;
    for (std::size_t row = 0, size = call.size(); row < size; ++row) {
      const std::span own(among + starts[owners[row]], among + starts[owners[row] + 1]);
      constexpr std::size_t short_list = 32;
      if (own.size() <= short_list) {
        const auto found = std::ranges::find(own, wanted[row]);
        out[row] = found == own.end() ? undefined : static_cast<double>(found - own.begin());
        continue;
      }
      // Sorted, so that lists of thousands of hadrons take no quadratic time.
      if (std::exchange(indexed, owners[row]) != owners[row]) {
        index.clear();
        for (Row place = 0; place < own.size(); ++place) {
          if (is_defined(own[place])) index.emplace_back(own[place], place);
        }
        std::ranges::sort(index);
      }
      const auto found = std::ranges::lower_bound(index, wanted[row], {}, &std::pair<double, Row>::first);
      out[row] = found != index.end() && found->first == wanted[row] ? found->second : undefined;
    }
  };
  return graph.add({.name = "find",
                    .inputs = {lift(graph, keys, domain), lift(graph, sought, asking)},
                    .domain = asking,
                    .run = run});
}

}  // namespace cutflow::graph
