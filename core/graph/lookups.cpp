// The operations of rows.hpp that look for a row of a list, by its place or by its key.

#include <algorithm>
#include <array>
#include <utility>

#include "cutflow/core/graph/found_rows.hpp"
#include "cutflow/core/graph/rows.hpp"
#include "cutflow/core/graph/search_simd.hpp"
#include "cutflow/core/graph/strides.hpp"

namespace cutflow::graph {
namespace {

/// The domain of a value that is looked up in the rows of another.
Node asking_domain(const Graph& graph, Node domain, Node question) {
  return graph.innermost(std::array{graph.owner_of(domain), question});
}

void find_rows(KernelContext& context, Node domain, bool from_end) {
  const Graph& graph = context.evaluator.graph();
  const Node owner = graph.owner_of(domain), place = context.operation.inputs.front();
  const Row* offsets = context.evaluator.offsets(domain);
  const FoundRows found(context, 1);
  Row *out = found.part(0), missing = 0;
  const std::size_t size = context.size();
  const auto whole = [](double x) {
    constexpr std::int32_t nowhere = 1 << 30;
    const auto cut = static_cast<std::int32_t>(std::abs(x) < nowhere ? x : nowhere);
    return static_cast<double>(cut) == x ? cut : nowhere;
  };
  // FoundRows::none has all bits.
  const auto row_in = [offsets, from_end](std::size_t list, std::int32_t sought, Row& outside) {
    const Row first = offsets[list], count = offsets[list + 1] - first;
    const Row offset = static_cast<Row>(sought) + (from_end && sought < 0 ? count : 0);
    const Row beyond = -static_cast<Row>(offset >= count);
    outside |= beyond;
    return (first + offset) | beyond;
  };
  if (graph.is_constant(place)) {
    const std::int32_t sought = whole(graph[place].constant);
    if (sought == 0 && has_one_each({offsets, size + 1})) return found.set(FoundRows::Kind::their_own);
    for (std::size_t row = 0; row < size; ++row) out[row] = row_in(row, sought, missing);
  } else {
    const double* places = context.in(0);
    const Row* parents = context.evaluator.parents(context.operation.domain, owner);
    for (std::size_t row = 0; row < size; ++row) out[row] = row_in(parents[row], whole(places[row]), missing);
  }
  if (missing != 0) found.set(FoundRows::Kind::some_missing);
}

/// The kernel of find() where integers have more bits than a double, so that their remainders must agree too.
void find_large_integers(KernelContext& context, const Row* offsets, const Row* parents) {
  const auto number_at = [&context](std::size_t input, std::size_t row) {
    return std::pair(context.in(input)[row], context.evaluator.low_part_at(context.operation.inputs[input], row));
  };
  double* out = context.out();
  for (std::size_t row = 0; row < context.size(); ++row) {
    const Row first = offsets[parents[row]], end = offsets[parents[row] + 1];
    Row place = first;
    while (place < end && number_at(0, place) != number_at(1, row)) ++place;
    out[row] = place == end ? undefined : place - first;
  }
}

}  // namespace

Node rows_at(Graph& graph, Node domain, Node place, bool from_end) {
  const Node asking = asking_domain(graph, domain, place);
  return graph.add({.name = from_end ? "rows from either end" : "rows at places",
                    .inputs = {graph.is_constant(place) ? place : lift(graph, place, asking), domain},
                    .domain = asking,
                    .run = [domain, from_end](KernelContext& context) { find_rows(context, domain, from_end); },
                    .transient = true});
}

Node take_at(Graph& graph, Node value, Node domain, Node rows, std::size_t part) {
  const auto run = [part](KernelContext& context) {
    const std::size_t size = context.size();
    const double* values = context.in(0);
    const FoundRows found(context.in(1), size);
    if (found.kind() == FoundRows::Kind::their_own) return context.out_as(values);
    const Row* sources = found.part(part);
    double* out = context.out();
    if (found.kind() == FoundRows::Kind::all_found) return gather(values, sources, size, out);
    // Without a branch: FoundRows::none has all bits, so one more is 0.
    const std::array columns{values, &undefined};
#pragma GCC unroll 2
    for (std::size_t row = 0; row < size; ++row) {
      const auto missing = static_cast<Row>(sources[row] == FoundRows::none);
      out[row] = columns[missing][sources[row] + missing];
    }
  };

  return graph.add({.name = "take " + std::to_string(part),
                    .inputs = {lift(graph, value, domain), rows},
                    .domain = graph.domain_of(rows),
                    .run = run,
                    .moved = 1});
}

Node take(Graph& graph, Node value, Node domain, Node place, bool from_end) {
  return take_at(graph, value, domain, rows_at(graph, domain, place, from_end));
}

Node find(Graph& graph, Node keys, Node domain, Node sought) {
  const Node asking = asking_domain(graph, domain, sought);
  auto run = [domain, asking, owner = graph.owner_of(domain),
              index = std::vector<std::pair<double, Row>>()](KernelContext& context) mutable {
    const double *among = context.in(0), *wanted = context.in(1);
    const Row *offsets = context.evaluator.offsets(domain), *parents = context.evaluator.parents(asking, owner);
    double* out = context.out();
    if (std::ranges::any_of(context.operation.inputs,
                            [&](Node input) { return context.evaluator.low_parts(input) != nullptr; }))
      return find_large_integers(context, offsets, parents);
    Row indexed = UINT32_MAX;
    for (std::size_t row = 0, size = context.size(); row < size; ++row) {
      const std::span own(among + offsets[parents[row]], among + offsets[parents[row] + 1]);
      constexpr std::size_t short_list = 32;
      if (own.size() <= short_list) {
        const auto found = std::ranges::find(own, wanted[row]);
        out[row] = found == own.end() ? undefined : static_cast<double>(found - own.begin());
        continue;
      }
      // Sorted, so that lists of thousands of hadrons take no quadratic time.
      if (std::exchange(indexed, parents[row]) != parents[row]) {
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
