#include "cutflow/core/graph/reductions.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "cutflow/core/graph/machine.hpp"
#include "cutflow/core/graph/rows.hpp"

namespace cutflow::graph {
namespace {

/// Row by row and not owner by owner, since a loop over a few rows ends where no processor can guess.
template <class Combine>
void accumulate(Call& call, Node domain, double start, Combine combine) {
  double* out = call.out();
  std::fill_n(out, call.size(), start);
  call.machine.loop(call.node, domain, call.operation.domain, [&] {
    const double* values = call.in(0);
    const Row* owners = call.machine.owners(domain, call.operation.domain);
    for (std::size_t row = 0, size = call.machine.size(domain); row < size; ++row) {
      out[owners[row]] = combine(out[owners[row]], values[row]);
    }
  });
}

/// `better` gives its second argument if either is undefined.
template <class Better>
void find_extreme(Call& call, Node domain, double start, Better better, std::vector<Row>& scratch) {
  constexpr Row has_value = 1, has_undefined = 2;
  double* out = call.out();
  std::fill_n(out, call.size(), start);
  scratch.assign(call.size(), 0);
  call.machine.loop(call.node, domain, call.operation.domain, [&] {
    const double* values = call.in(0);
    const Row* owners = call.machine.owners(domain, call.operation.domain);
    Row* seen = scratch.data();
    for (std::size_t row = 0, size = call.machine.size(domain); row < size; ++row) {
      const Row owner = owners[row];
      const double x = values[row];
      out[owner] = better(x, out[owner]);
      seen[owner] |= has_value | has_undefined * static_cast<Row>(!is_defined(x));
    }
  });
  for (std::size_t row = 0; row < scratch.size(); ++row)
    out[row] = *(scratch[row] == has_value ? out + row : &undefined);
}

/// `decisive` is the truth that settles it: true for `any`.
void settle(Call& call, Node domain, bool decisive) {
  // While it runs: 0 if nothing is known against the rest, 1 after an undefined value, 2 once it is settled.
  accumulate(call, domain, 0, [decisive](double so_far, double x) {
    const bool settles = decisive ? std::abs(x) > 0 : x == 0;
    const double rank = 2 * static_cast<int>(settles) + static_cast<int>(!is_defined(x));
    return so_far > rank ? so_far : rank;
  });
  const std::array results{decisive ? 0.0 : 1.0, undefined, decisive ? 1.0 : 0.0};
  double* out = call.out();
  for (std::size_t row = 0, size = call.size(); row < size; ++row) out[row] = results[static_cast<int>(out[row])];
}

}  // namespace

Node reduce(Graph& graph, Reduction reduction, Node value, Node domain, Node outer) {
  auto run = [reduction, domain, seen = std::vector<Row>()](Call& call) mutable {
    switch (reduction) {
      case Reduction::sum:
        return accumulate(call, domain, 0, std::plus());
      case Reduction::product:
        return accumulate(call, domain, 1, std::multiplies());
      case Reduction::min:
        return find_extreme(
            call, domain, HUGE_VAL, [](double a, double b) { return a < b ? a : b; }, seen);
      case Reduction::max:
        return find_extreme(
            call, domain, -HUGE_VAL, [](double a, double b) { return a > b ? a : b; }, seen);
      default:
        return settle(call, domain, reduction == Reduction::any);
    }
  };
  const std::string name = fmt::format("reduce {}", static_cast<int>(reduction));
  return graph.add({.name = name, .inputs = {lift(graph, value, domain)}, .domain = outer, .run = run});
}

Node reduce(Graph& graph, const Function& function, Node value, Node domain) {
  const auto run = [&function, domain](Call& call) {
    const double* values = call.in(0);
    const Row* starts = call.machine.starts(domain);
    double* out = call.out();
    for (std::size_t row = 0, size = call.size(); row < size; ++row) {
      out[row] =
          starts[row] == starts[row + 1] ? undefined : function({values + starts[row], values + starts[row + 1]});
    }
  };
  const std::string name = fmt::format("reduce by {}", function.name);
  return graph.add(
      {.name = name, .inputs = {lift(graph, value, domain)}, .domain = graph.owner_of(domain), .run = run});
}

}  // namespace cutflow::graph
