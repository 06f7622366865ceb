#include "cutflow/core/graph/arithmetic.hpp"

#include <fmt/ranges.h>

#include <algorithm>

#include "cutflow/core/graph/evaluator.hpp"
#include "cutflow/core/graph/rows.hpp"

namespace cutflow::graph {
namespace {

/// Redoes the rows in which an integer has more bits than a double.
void mend_large_integers(KernelContext& context, IntegerKernel exact, double* out) {
  const std::vector<Node>& inputs = context.operation.inputs;
  if (exact == nullptr) return;
  const double *low_parts_a = context.evaluator.low_parts(inputs.front()),
               *low_parts_b = context.evaluator.low_parts(inputs.back());
  if (low_parts_a == nullptr && low_parts_b == nullptr) return;
  const double *a = context.in(0), *b = context.in(inputs.size() - 1);
  const auto low_part = [&](const double* low_parts, Node input, std::size_t row) {
    return low_parts == nullptr ? 0 : low_parts[context.evaluator.graph().is_constant(input) ? 0 : row];
  };
  double* low_parts = context.out_low_parts();
  for (std::size_t row = 0; row < context.size(); ++row) {
    const LargeNumber result = on_integers(exact, {a[row], low_part(low_parts_a, inputs.front(), row)},
                                           {b[row], low_part(low_parts_b, inputs.back(), row)}, out[row]);
    out[row] = result.value;
    low_parts[row] = result.low_part;
  }
}

Node folded(Graph& graph, IntegerKernel exact, Node a, Node b, double rough) {
  if (exact == nullptr || (graph[a].low_part == 0 && graph[b].low_part == 0 && std::abs(rough) < 0x1p53))
    return graph.constant(rough);
  const LargeNumber result =
      on_integers(exact, {graph[a].constant, graph[a].low_part}, {graph[b].constant, graph[b].low_part}, rough);
  return graph.constant(result.value, result.low_part);
}

/// Whether adding the term to the sum leaves every bit. Adding 0 changes only -0, and a sum is -0 only if both of its
/// terms are.
bool adds_nothing(const Graph& graph, Node term, Node sum) {
  if (!graph.is_constant(term) || graph[term].constant != 0 || graph[sum].name != name_of(Arithmetic::add))
    return false;
  return std::ranges::any_of(graph[sum].inputs, [&](Node input) {
    return graph.is_constant(input) && (graph[input].constant != 0 || !std::signbit(graph[input].constant));
  });
}

simd::Operand operand(KernelContext& context, std::size_t input) {
  const Graph& graph = context.evaluator.graph();
  const Node node = context.operation.inputs[input];
  return graph.is_constant(node) ? simd::Operand{&graph[node].constant, true} : simd::Operand{context.in(input)};
}

void in_lanes(Arithmetic arithmetic, simd::Operand a, simd::Operand b, double* out, std::size_t count) {
  simd::apply(arithmetic, a, b, out, count);
  if (arithmetic != Arithmetic::delta_phi) return;
  for (std::size_t row = 0; row < count; ++row) {
    if (out[row] < 0) out[row] = delta_phi(a[row], b[row]);
  }
}

void apply_to_each_row(const Function& function, std::span<const double* const> columns, double* out,
                       std::size_t rows) {
  thread_local std::vector<double> numbers;
  numbers.resize(columns.size());
  const std::span<double> arguments = numbers;
  for (std::size_t row = 0; row < rows; ++row) {
    for (std::size_t i = 0; i < columns.size(); ++i) arguments[i] = columns[i][row];
    out[row] = function(arguments);
  }
}

}  // namespace

Node each_row(Graph& graph, Operation operation, Node within) {
  operation.inputs.push_back(within);
  operation.domain = graph.innermost(operation.inputs);
  operation.inputs.pop_back();
  if (operation.domain == constants) operation.domain = events;
  for (Node& input : operation.inputs) input = graph.is_constant(input) ? input : lift(graph, input, operation.domain);
  return graph.add(std::move(operation));
}

Node map_values(Graph& graph, std::string name, Node input, double (*map)(double)) {
  if (graph.is_constant(input)) return graph.constant(map(graph[input].constant));
  return each_row(graph, {.name = std::move(name), .inputs = {input}, .run = [map](KernelContext& context) {
                            const double* values = context.in(0);
                            std::transform(values, values + context.size(), context.out(), map);
                          }});
}

Node apply(Graph& graph, Arithmetic arithmetic, Node a, Node b) {
  const IntegerKernel exact = integer_kernel_of(arithmetic);
  if (graph.is_constant(a) && graph.is_constant(b)) {
    double result = 0;
    in_lanes(arithmetic, {&graph[a].constant}, {&graph[b].constant}, &result, 1);
    return folded(graph, exact, a, b, result);
  }
  // So that a scale of 1 costs nothing.
  const auto is_one = [&](Node node) { return graph.is_constant(node) && graph[node].constant == 1; };
  if (arithmetic == Arithmetic::multiply && (is_one(a) || is_one(b))) return is_one(a) ? b : a;
  // So that the terms of a long sum cost nothing where a parameter switches them off.
  if (arithmetic == Arithmetic::add && adds_nothing(graph, b, a)) return a;
  // These two only ask whether a value is defined, so they serve for references too.
  const bool takes_any = arithmetic == Arithmetic::fallback || arithmetic == Arithmetic::is_defined;
  const Kind gives =
      arithmetic != Arithmetic::fallback ? Kind::number : graph[graph[a].gives == Kind::any ? b : a].gives;
  return each_row(graph, {.name = std::string(name_of(arithmetic)),
                          .inputs = {a, b},
                          .run =
                              [arithmetic, exact](KernelContext& context) {
                                const simd::Operand first = operand(context, 0), second = operand(context, 1);
                                double* out = context.out();
                                in_lanes(arithmetic, first, second, out, context.size());
                                mend_large_integers(context, exact, out);
                              },
                          .gives = gives,
                          .takes = std::vector(2, takes_any ? Kind::any : Kind::number)});
}

Node apply(Graph& graph, const Function& function, std::vector<Node> arguments, Node within) {
  const VectorKernel& vector = function.vector;
  if (arguments.size() == 1 && vector.of_one) return apply(graph, *vector.of_one, arguments.front());
  if (arguments.size() > 1 && vector.of_two) {
    if (vector.swaps) std::ranges::reverse(arguments);
    Node result = arguments.front();
    for (const Node next : std::span(arguments).subspan(1)) result = apply(graph, *vector.of_two, result, next);
    return result;
  }
  if (std::ranges::all_of(arguments, [&](Node node) { return graph.is_constant(node); })) {
    std::vector<LargeNumber> numbers(arguments.size());
    std::ranges::transform(arguments, numbers.begin(), [&](Node node) {
      return LargeNumber{graph[node].constant, graph[node].low_part};
    });
    const LargeNumber result = function.fold(numbers);
    return graph.constant(result.value, result.low_part);
  }
  const IntegerKernel exact = arguments.size() == 2 ? function.integer : nullptr;
  auto run = [&function, exact,
              columns = std::vector<const double*>(arguments.size())](KernelContext& context) mutable {
    for (std::size_t i = 0; i < columns.size(); ++i) columns[i] = context.in(i);
    double* out = context.out();
    if (function.vector.loop != nullptr) {
      function.vector.loop(columns, out, context.size());
    } else {
      apply_to_each_row(function, columns, out, context.size());
    }
    mend_large_integers(context, exact, out);
  };
  const std::vector takes(arguments.size(), Kind::number);
  return each_row(
      graph, {.name = "call " + std::string(function.name), .inputs = std::move(arguments), .run = run, .takes = takes},
      function.is_costly || function.can_fail ? within : constants);
}

Node choose(Graph& graph, Node condition, Node yes, Node no) {
  if (graph.is_constant(condition)) return condition == nothing ? nothing : graph[condition].constant != 0 ? yes : no;
  const auto run = [](KernelContext& context) {
    const double *first = context.in(0), *second = context.in(1), *test = context.in(2);
    simd::choose(test, first, second, context.out(), context.size());
  };
  return each_row(graph, {.name = "choose", .inputs = {yes, no, condition}, .run = run, .moved = 2});
}

Node lies_in(Graph& graph, Node value, const Range& range) {
  if (!range.active()) return graph.constant(1);
  const auto below = [&](Node a, Node b, bool strictly) {
    return apply(graph, strictly ? Arithmetic::less : Arithmetic::less_equal, a, b);
  };
  Node test = nothing;
  if (is_defined(range.min)) test = below(graph.constant(range.min), value, range.min_excluded);
  if (is_defined(range.max)) {
    const Node upper = below(value, graph.constant(range.max), range.max_excluded);
    test = is_defined(range.min) ? apply(graph, range.outside() ? Arithmetic::either : Arithmetic::both, test, upper)
                                 : upper;
  }
  return apply(graph, Arithmetic::fallback, test, graph.constant(0));
}

Node insist(Graph& graph, Node condition, const std::string& complaint) {
  const auto run = [complaint](KernelContext& context) {
    const double* holds = context.in(0);
    const auto row = static_cast<std::size_t>(std::find(holds, holds + context.size(), 0) - holds);
    if (row < context.size())
      throw EventError(context.evaluator.input().events[context.evaluator.event_of(context.operation.domain, row)],
                       complaint);
    std::fill_n(context.out(), context.size(), 1.0);
  };
  return each_row(graph, {.name = "insist " + complaint, .inputs = {condition}, .run = run});
}

Node bin_of(Graph& graph, Node value, const std::vector<double>& edges) {
  std::vector<double> walls{-HUGE_VAL};
  walls.insert(walls.end(), edges.begin(), edges.end());
  walls.push_back(HUGE_VAL);
  const auto last = static_cast<double>(edges.size());
  const double low = edges.front(), density = (last - 1) / (edges.back() - low);
  bool are_equal = true;
  for (std::size_t i = 0; i < edges.size(); ++i)
    are_equal = are_equal && std::abs((edges[i] - low) * density - static_cast<double>(i)) < simd::edge_margin / 10;
  const auto run = [walls, last, low, density, are_equal](KernelContext& context) {
    const double* values = context.in(0);
    double* out = context.out();
    const std::size_t rows = context.size();
    if (simd::guess_bins({values, rows}, low, density, last, out) && are_equal) return;
    for (std::size_t row = 0; row < rows; ++row) {
      const double x = values[row];
      auto bin = static_cast<std::ptrdiff_t>(out[row]);
      if (x >= walls[bin] && x < walls[bin + 1]) continue;
      bin = std::upper_bound(walls.begin() + 1, walls.end() - 1, x) - walls.begin() - 1;
      out[row] = is_defined(x) ? static_cast<double>(bin) : undefined;
    }
  };
  return each_row(graph, {.name = fmt::format("bin {}", edges), .inputs = {value}, .run = run});
}

}  // namespace cutflow::graph
