#include "cutflow/core/graph/undefined_factors.hpp"

#include <fmt/format.h>

#include "cutflow/core/graph/arithmetic.hpp"
#include "cutflow/core/graph/evaluator.hpp"
#include "cutflow/core/graph/search_simd.hpp"
#include "cutflow/core/text.hpp"

namespace cutflow::graph {
namespace {

bool is_all_defined(const double* values, std::size_t count) {
  return simd::all_within({values, count}, -HUGE_VAL, HUGE_VAL);
}

/// For each event, the place of the first factor that is undefined, counted from 1, or else 0.
Node first_undefined(Graph& graph, const std::vector<Node>& factors) {
  const auto run = [](KernelContext& context) {
    double* places = context.out();
    std::fill_n(places, context.size(), 0.0);
    for (std::size_t place = context.operation.inputs.size(); place > 0; --place) {
      const double* values = context.in(place - 1);
      if (is_all_defined(values, context.size())) continue;
      for (std::size_t row = 0; row < context.size(); ++row) {
        if (!is_defined(values[row])) places[row] = static_cast<double>(place);
      }
    }
  };
  return each_row(graph, {.name = "first undefined", .inputs = factors, .run = run});
}

}  // namespace

Node one_if_undefined(Graph& graph, Node factor) {
  const auto run = [](KernelContext& context) {
    const double* values = context.in(0);
    if (is_all_defined(values, context.size())) return context.out_as(values);
    std::transform(values, values + context.size(), context.out(),
                   [](double value) { return is_defined(value) ? value : 1; });
  };
  return each_row(graph, {.name = "one if undefined", .inputs = {factor}, .run = run});
}

Node check_defined(Graph& graph, const std::vector<Node>& factors, const std::vector<std::string>& names) {
  const auto run = [names](KernelContext& context) {
    const double* places = context.in(0);
    for (std::size_t row = 0; row < context.size(); ++row) {
      if (places[row] == 0) continue;
      context.fail(row, fmt::format("that of {} is undefined, though the event passes all cuts of a region. "
                                    "default(WEIGHT, 1) allows that",
                                    text::quoted(names[static_cast<std::size_t>(places[row]) - 1])));
    }
    context.out_as(places);
  };
  return each_row(
      graph,
      {.name = "check weights of " + text::join(names, " "), .inputs = {first_undefined(graph, factors)}, .run = run});
}

}  // namespace cutflow::graph
