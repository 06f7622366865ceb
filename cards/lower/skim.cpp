#include "cutflow/cards/lower/skim.hpp"

#include "cutflow/core/graph/rows.hpp"

namespace cutflow::cards::lower {
namespace {

void lower_added(Lowering& lowering, const Bound& formula, ComputedColumn& column) {
  lowering.owner = "skim: " + column.name;
  Value value = lowering.lower(formula);
  column.value = value.node;
  if (!value.list) return;
  if (value.rows().owner != graph::events) value = lowering.broadcast(value, graph::events);
  value = lowering.materialize(lowering.ordered(value));
  column.rows = value.rows().domain;
  column.value = graph::lift(lowering.graph, value.node, column.rows);
}

std::vector<std::size_t> flows_named(const std::vector<std::string>& names, const Pipeline& pipeline) {
  std::vector<std::size_t> flows;
  for (const std::string& name : names) {
    const auto region = std::ranges::find(pipeline.regions, name, &Region::name);
    flows.push_back(region == pipeline.regions.end() ? 0 : 1 + (region - pipeline.regions.begin()));
  }
  if (flows.empty()) flows.push_back(0);
  return flows;
}

}  // namespace

void lower_skim(Lowering& lowering, const bind::BoundCard& card) {
  Pipeline& pipeline = lowering.pipeline;
  Skim skim{flows_named(lowering.context.card.skim.regions, pipeline)};
  for (const bind::BoundCard::Added& added : card.added) skim.columns.push_back({added.column});
  for (const bool members : {false, true}) {
    if (members) skim.named_columns = pipeline.reading.columns.size();
    for (std::size_t place = 0; place < card.added.size(); ++place) {
      if (card.added[place].is_member == members)
        lower_added(lowering, *card.added[place].formula, skim.columns[place]);
    }
  }
  skim.reading = pipeline.reading_with_columns;
  skim.reading.columns = pipeline.reading.columns;
  skim.reading.identities = pipeline.reading.identities;
  for (const auto& [node, demands] : lowering.demands) {
    skim.reading.wanted |= demands.required | demands.wanted;
    skim.reading.auxiliary = std::max(skim.reading.auxiliary, demands.auxiliary);
  }
  // An added column must not be made from a collection that the file lacks.
  std::vector<Node> roots;
  for (const ComputedColumn& column : skim.columns) roots.push_back(column.value);
  std::vector<bool> marked;
  for (const Node node : lowering.graph.mark_behind(roots, /*lazy_too=*/true, marked)) {
    if (!skim.reading.through_detector && lowering.demands.contains(node))
      skim.reading.required |= lowering.demands.at(node).required;
  }
  pipeline.skim = std::move(skim);
}

}  // namespace cutflow::cards::lower
