#include "cutflow/core/graph/reductions.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "cutflow/core/graph/evaluator.hpp"
#include "cutflow/core/graph/rows.hpp"

namespace cutflow::graph {
namespace {

bool has_large_integers(KernelContext& context) {
  return context.evaluator.low_parts(context.operation.inputs.front()) != nullptr;
}

/// Repeats a sum, a minimum or a maximum with all 64 bits, wherever the items are integers.
void redo_with_large_integers(KernelContext& context, Node domain, Arithmetic arithmetic) {
  const Node input = context.operation.inputs.front();
  const IntegerKernel kernel = integer_kernel_of(arithmetic);
  std::vector<std::optional<LargeNumber>> results(context.size());
  context.evaluator.loop(context.node, domain, context.operation.domain, [&] {
    const double* values = context.in(0);
    const Row* parents = context.evaluator.parents(domain, context.operation.domain);
    for (std::size_t row = 0, size = context.evaluator.size(domain); row < size; ++row) {
      const LargeNumber item{values[row], context.evaluator.low_part_at(input, row)};
      std::optional<LargeNumber>& result = results[parents[row]];
      result = result ? on_integers(kernel, *result, item, undefined) : item;
    }
  });
  double *out = context.out(), *low_parts = context.out_low_parts();
  for (std::size_t row = 0; row < results.size(); ++row) {
    const LargeNumber exact = results[row].value_or(LargeNumber{undefined});
    if (is_defined(exact.value)) out[row] = exact.value;
    low_parts[row] = exact.low_part;
  }
}

/// Row by row and not owner by owner, since a loop over a few rows ends where no processor can guess. Tells whether
/// any item was an integer that a double cannot hold.
template <class Combine>
bool accumulate(KernelContext& context, Node domain, double start, Combine combine) {
  bool is_rounded = false;
  double* out = context.out();
  std::fill_n(out, context.size(), start);
  context.evaluator.loop(context.node, domain, context.operation.domain, [&] {
    const double* values = context.in(0);
    const Row* parents = context.evaluator.parents(domain, context.operation.domain);
    for (std::size_t row = 0, size = context.evaluator.size(domain); row < size; ++row) {
      out[parents[row]] = combine(out[parents[row]], values[row]);
    }
    is_rounded |= has_large_integers(context);
  });
  return is_rounded;
}

/// `better` gives its second argument if either is undefined. The result is that of accumulate().
template <class Better>
bool find_extreme(KernelContext& context, Node domain, double start, Better better, std::vector<Row>& scratch) {
  bool is_rounded = false;
  constexpr Row has_value = 1, has_undefined = 2;
  double* out = context.out();
  std::fill_n(out, context.size(), start);
  scratch.assign(context.size(), 0);
  context.evaluator.loop(context.node, domain, context.operation.domain, [&] {
    const double* values = context.in(0);
    const Row* parents = context.evaluator.parents(domain, context.operation.domain);
    Row* seen = scratch.data();
    for (std::size_t row = 0, size = context.evaluator.size(domain); row < size; ++row) {
      const Row owner = parents[row];
      const double x = values[row];
      out[owner] = better(x, out[owner]);
      seen[owner] |= has_value | has_undefined * static_cast<Row>(!is_defined(x));
    }
    is_rounded |= has_large_integers(context);
  });
  for (std::size_t row = 0; row < scratch.size(); ++row)
    out[row] = *(scratch[row] == has_value ? out + row : &undefined);
  return is_rounded;
}

/// `decisive` is the truth that settles it: true for `any`.
void settle(KernelContext& context, Node domain, bool decisive) {
  // While it runs: 0 if nothing is known against the rest, 1 after an undefined value, 2 once it is settled.
  accumulate(context, domain, 0, [decisive](double so_far, double x) {
    const bool settles = decisive ? std::abs(x) > 0 : x == 0;
    const double rank = 2 * static_cast<int>(settles) + static_cast<int>(!is_defined(x));
    return so_far > rank ? so_far : rank;
  });
  const std::array results{decisive ? 0.0 : 1.0, undefined, decisive ? 1.0 : 0.0};
  double* out = context.out();
  for (std::size_t row = 0, size = context.size(); row < size; ++row) out[row] = results[static_cast<int>(out[row])];
}

}  // namespace

Node reduce(Graph& graph, Reduction reduction, Node value, Node domain, Node outer) {
  auto run = [reduction, domain, seen = std::vector<Row>()](KernelContext& context) mutable {
    const auto lesser = [](double a, double b) { return a < b ? a : b; };
    const auto greater = [](double a, double b) { return a > b ? a : b; };
    switch (reduction) {
      case Reduction::sum:
        if (accumulate(context, domain, 0, std::plus())) redo_with_large_integers(context, domain, Arithmetic::add);
        return;
      case Reduction::product:
        accumulate(context, domain, 1, std::multiplies());
        return;
      case Reduction::min:
        if (find_extreme(context, domain, HUGE_VAL, lesser, seen))
          redo_with_large_integers(context, domain, Arithmetic::least);
        return;
      case Reduction::max:
        if (find_extreme(context, domain, -HUGE_VAL, greater, seen))
          redo_with_large_integers(context, domain, Arithmetic::greatest);
        return;
      default:
        return settle(context, domain, reduction == Reduction::any);
    }
  };
  const std::string name = fmt::format("reduce {}", name_of(reduction));
  return graph.add(
      {.name = name, .inputs = {lift(graph, value, domain)}, .domain = outer, .run = run, .takes = {Kind::number}});
}

Node reduce(Graph& graph, const Function& function, Node value, Node domain) {
  const auto run = [&function, domain](KernelContext& context) {
    const double* values = context.in(0);
    const Row* offsets = context.evaluator.offsets(domain);
    double* out = context.out();
    for (std::size_t row = 0, size = context.size(); row < size; ++row) {
      out[row] =
          offsets[row] == offsets[row + 1] ? undefined : function({values + offsets[row], values + offsets[row + 1]});
    }
  };
  const std::string name = fmt::format("reduce by {}", function.name);
  return graph.add(
      {.name = name, .inputs = {lift(graph, value, domain)}, .domain = graph.owner_of(domain), .run = run});
}

}  // namespace cutflow::graph
