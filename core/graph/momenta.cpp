#include "cutflow/core/graph/momenta.hpp"

#include "cutflow/core/graph/arithmetic.hpp"
#include "cutflow/core/graph/found_rows.hpp"

namespace cutflow::graph {

namespace {

/// Of a transient column with all energies, then all px, all py and all pz.
Momentum components_of(Graph& graph, Node all) {
  const auto component = [&](std::size_t place) {
    const auto run = [place](KernelContext& context) { context.out_as(context.in(0) + place * context.size()); };
    return each_row(graph, {.name = "component " + std::to_string(place), .inputs = {all}, .run = run});
  };
  return {component(0), component(1), component(2), component(3)};
}

/// A transient column with the four components of one row after another.
Node vectors_of(Graph& graph, const Momentum& p) {
  const auto run = [](KernelContext& context) {
    const std::array columns{context.in(0), context.in(1), context.in(2), context.in(3)};
    simd::interleave(columns.data(), context.size(), context.out(4 * context.size()));
  };
  return each_row(graph, {.name = "vectors", .inputs = {p.e, p.px, p.py, p.pz}, .run = run, .transient = true});
}

}  // namespace

Momentum momenta_of(Graph& graph, Node objects) {
  auto run = [room = AlignedBuffer<const FourVector*>()](KernelContext& context) mutable {
    const std::size_t size = context.size();
    const FourVector** found = room.reserve(size);
    context.evaluator.objects.find_momenta({context.in(0), size}, found);
    double* out = context.out(4 * size);
    for (std::size_t row = 0; row < size; ++row) {
      const FourVector p = *found[row];
      out[row] = p.e;
      out[size + row] = p.px;
      out[2 * size + row] = p.py;
      out[3 * size + row] = p.pz;
    }
  };
  return components_of(
      graph,
      each_row(graph,
               {.name = "momenta", .inputs = {objects}, .run = run, .transient = true, .takes = {Kind::reference}}));
}

Momentum total_of(Graph& graph, std::span<const Momentum> lists, Node rows) {
  std::vector<Node> inputs{rows};
  for (const Momentum& list : lists) inputs.push_back(vectors_of(graph, list));
  auto run = [terms = std::vector<simd::Summand>(lists.size())](KernelContext& context) mutable {
    const FoundRows found(context.in(0), context.size());
    for (std::size_t i = 0; i < terms.size(); ++i) terms[i] = {context.in(i + 1), found.part(i)};
    simd::add_vectors(terms, context.size(), context.out(4 * context.size()));
  };
  return components_of(
      graph,
      graph.add({.name = "total", .inputs = inputs, .domain = graph.domain_of(rows), .run = run, .transient = true}));
}

Node mass_of(Graph& graph, const Momentum& momentum) {
  const auto run = [](KernelContext& context) {
    simd::masses(context.in(0), context.in(1), context.in(2), context.in(3), context.out(), context.size());
  };
  return each_row(graph, {.name = "mass", .inputs = {momentum.e, momentum.px, momentum.py, momentum.pz}, .run = run});
}

}  // namespace cutflow::graph
