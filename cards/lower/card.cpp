#include "cutflow/cards/lower/card.hpp"

#include <fmt/format.h>

#include "cutflow/core/graph/objects.hpp"
#include "cutflow/core/graph/rows.hpp"
#include "cutflow/core/text.hpp"

namespace cutflow::cards::lower {

void lower_definitions(Lowering& lowering, const bind::BoundCard& card) {
  for (const auto* definitions : {&card.detector_definitions, &card.definitions}) {
    for (const bind::Definition* definition : *definitions) {
      lowering.owner = definition->title();
      if (!definition->bound->is_missing()) lowering.lower(*definition->bound);
    }
  }
}

Node lower_bundle(Lowering& lowering, const Bound& list) {
  const Value stored = lowering.materialize(lowering.ordered(lowering.lower(list)));
  return graph::bundle(lowering.graph, stored.object->whole, stored.rows().domain, /*with_momenta=*/false);
}

Node lower_effect(Lowering& lowering, const bind::BoundCard::Step& step) {
  if (step.formula == nullptr) return graph::nothing;
  const CutDefinition& cut = *step.definition;
  lowering.owner = cut.full_name();
  Node holds = lowering.lower(*step.formula).node;
  if (!cut.is_weight && lowering.context.card.dialect.cuts_are_ranges)
    holds = graph::lies_in(lowering.graph, holds, cut.condition.range);
  if (!cut.inverted || cut.is_weight) return holds;
  return lowering.apply(Arithmetic::is_zero, lowering.apply(Arithmetic::fallback, holds, lowering.constant(0)));
}

Node lower_bin(Lowering& lowering, const bind::BoundCard::Plot& plot) {
  graph::Graph& graph = lowering.graph;
  lowering.owner = "histogram " + plot.definition->name;
  std::vector<Value> axes;
  axes.reserve(plot.axes.size());
  for (const Bound* axis : plot.axes) axes.push_back(lowering.lower(*axis));
  Value bin{.list = align(lowering, axes, graph::events)};
  for (std::size_t i = 0; i < axes.size(); ++i) {
    const std::vector<double>& edges = plot.definition->axes[i].edges;
    const Node place = plot.definition->is_efficiency && i == 1 ? lowering.one_if_true(axes[i].node)
                                                                : graph::bin_of(graph, axes[i].node, edges);
    const Node stride = lowering.constant(static_cast<double>(edges.size() + 1));
    bin.node =
        i == 0 ? place : lowering.apply(Arithmetic::add, lowering.apply(Arithmetic::multiply, bin.node, stride), place);
  }
  if (!bin.list) return bin.node;
  // A histogram does not care for the order of its entries.
  bin.rows().sorting = 0;
  bin.node = graph::lift(graph, bin.node, bin.rows().domain);
  return graph[bin.rows().domain].streamed ? lowering.materialize(bin).node : bin.node;
}

VariedCard lower_variation(Lowering& lowering, const bind::BoundCard& card) {
  lower_definitions(lowering, card);
  VariedCard varied;
  for (const std::vector<bind::BoundCard::Step>& flow : card.flows) {
    std::vector<Node>& effects = varied.effects.emplace_back();
    for (const bind::BoundCard::Step& step : flow) effects.push_back(lower_effect(lowering, step));
  }
  for (const bind::BoundCard::Plot& plot : card.plots) {
    if (!plot.axes.empty()) varied.bins.push_back(lower_bin(lowering, plot));
  }
  return varied;
}

std::vector<Node> lower_factors(Lowering& lowering, const Bound& list, std::size_t count,
                                const std::string& variation) {
  graph::Graph& graph = lowering.graph;
  const Value stored = lowering.materialize(lowering.ordered(lowering.lower(list)));
  const Node is_whole =
      lowering.apply(Arithmetic::equal, lowering.size_of(stored), lowering.constant(static_cast<double>(count)));
  const std::string complaint = fmt::format("the variation {} has not the {} weights that it has in the first event",
                                            text::quoted(variation), count);
  const Node values = graph::after(graph, stored.node, graph::insist(graph, is_whole, complaint));
  std::vector<Node> each(count);
  for (std::size_t place = 0; place < count; ++place)
    each[place] = graph::take(graph, values, stored.rows().domain, lowering.constant(static_cast<double>(place)));
  return each;
}

void find_needs(Lowering& lowering, const std::vector<Node>& asked_columns,
                const std::vector<Node>& automatic_columns) {
  Pipeline& pipeline = lowering.pipeline;
  std::vector<bool> used;
  Needs needs = pipeline.reading;
  needs.collections = lowering.context.collections;
  needs.through_detector = lowering.context.detector != nullptr;
  const auto add = [&](const std::vector<Node>& roots, bool optional) {
    for (const Node node : pipeline.graph.mark_behind(roots, /*lazy_too=*/true, used)) {
      const auto found = lowering.demands.find(node);
      if (found == lowering.demands.end()) continue;
      // What the card requires, a detector gives in place of the file.
      (optional || needs.through_detector ? needs.wanted : needs.required) |= found->second.required;
      needs.wanted |= found->second.wanted;
      needs.auxiliary = std::max(needs.auxiliary, found->second.auxiliary);
    }
  };
  add(pipeline.results(), /*optional=*/false);
  add({pipeline.detected_event}, /*optional=*/false);
  needs.required_auxiliary = needs.auxiliary;
  pipeline.reading = needs;
  add(asked_columns, /*optional=*/false);
  add(automatic_columns, /*optional=*/true);
  pipeline.reading_with_columns = needs;
}

}  // namespace cutflow::cards::lower
