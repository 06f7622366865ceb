#include "cutflow/core/graph/momenta.hpp"

#include "cutflow/core/graph/arithmetic.hpp"
#include "cutflow/core/graph/found_rows.hpp"

namespace cutflow::graph {

namespace {

/// Of a transient column with all energies, then all px, all py and all pz.
Momentum components_of(Graph& graph, Node all) {
  const auto component = [&](std::size_t place) {
    const auto run = [place](Call& call) { call.out_as(call.in(0) + place * call.size()); };
    return each_row(graph, {.name = "component " + std::to_string(place), .inputs = {all}, .run = run});
  };
  return {component(0), component(1), component(2), component(3)};
}

/// A transient column with the four components of one row after another.
Node vectors_of(Graph& graph, const Momentum& p) {
  const auto run = [](Call& call) {
    const std::array columns{call.in(0), call.in(1), call.in(2), call.in(3)};
    lanes::interleave(columns.data(), call.size(), call.out(4 * call.size()));
  };
  return each_row(graph, {.name = "vectors", .inputs = {p.e, p.px, p.py, p.pz}, .run = run, .transient = true});
}

}  // namespace

Momentum momenta_of(Graph& graph, Node objects) {
  auto run = [room = Room<const FourVector*>()](Call& call) mutable {
    const std::size_t size = call.size();
    const FourVector** found = room.reserve(size);
    call.machine.objects.find_momenta({call.in(0), size}, found);
    double* out = call.out(4 * size);
    for (std::size_t row = 0; row < size; ++row) {
      const FourVector p = *found[row];
      out[row] = p.e, out[size + row] = p.px, out[2 * size + row] = p.py, out[3 * size + row] = p.pz;
    }
  };
  return components_of(graph, each_row(graph, {.name = "momenta", .inputs = {objects}, .run = run, .transient = true}));
}

Momentum total_of(Graph& graph, std::span<const Momentum> lists, Node rows) {
  std::vector<Node> inputs{rows};
  for (const Momentum& list : lists) inputs.push_back(vectors_of(graph, list));
  auto run = [terms = std::vector<lanes::Term>(lists.size())](Call& call) mutable {
    const FoundRows found(call.in(0), call.size());
    for (std::size_t i = 0; i < terms.size(); ++i) terms[i] = {call.in(i + 1), found.part(i)};
    lanes::add_vectors(terms, call.size(), call.out(4 * call.size()));
  };
  return components_of(
      graph,
      graph.add({.name = "total", .inputs = inputs, .domain = graph.domain_of(rows), .run = run, .transient = true}));
}

Node mass_of(Graph& graph, const Momentum& momentum) {
  const auto run = [](Call& call) {
    lanes::masses(call.in(0), call.in(1), call.in(2), call.in(3), call.out(), call.size());
  };
  return each_row(graph, {.name = "mass", .inputs = {momentum.e, momentum.px, momentum.py, momentum.pz}, .run = run});
}

}  // namespace cutflow::graph
