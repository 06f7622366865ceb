#include "cutflow/core/graph/relatives.hpp"

#include <fmt/ranges.h>

#include "cutflow/core/graph/evaluator.hpp"
#include "cutflow/core/size_limits.hpp"

namespace cutflow::graph {
namespace {

[[noreturn]] void refuse_so_many_relatives(KernelContext& context, std::size_t row) {
  const std::uint32_t event = context.evaluator.event_of(context.operation.owner, row);
  throw EventError(context.evaluator.input().events[event],
                   fmt::format("the lists of ancestors or descendants pass the limit of {} particles in all; narrow "
                               "the list with 'where' before you ask for them",
                               size_limits::relatives));
}

}  // namespace

Node relatives_of(Graph& graph, Node objects, Relation relation, const std::map<CollectionId, CollectionId>& records) {
  auto run = [relation, records, found = std::vector<double>()](KernelContext& context) mutable {
    const double* references = context.in(0);
    const std::size_t size = context.size();
    Row* offsets = context.make_offsets();
    found.clear();
    for (std::size_t row = 0; row < size; ++row) {
      offsets[row] = static_cast<Row>(found.size());
      const std::optional<FileRow> origin = origin_of(references[row]);
      if (!origin) continue;
      const auto record = records.find(origin->collection);
      if (record == records.end()) continue;
      for (const Row relative : context.evaluator.input().columns->relatives(*origin, relation))
        found.push_back(reference_to(FileRow{record->second, relative}));
      if (found.size() > size_limits::relatives) refuse_so_many_relatives(context, row);
    }
    offsets[size] = static_cast<Row>(found.size());
    std::ranges::copy(found, context.out(found.size()));
  };
  return graph.add({.name = fmt::format("relatives {} {}", static_cast<int>(relation), records),
                    .inputs = {objects},
                    .domain = graph.domain_of(objects),
                    .run = run,
                    .makes = Makes::rows,
                    .gives = Kind::reference,
                    .takes = {Kind::reference}});
}

}  // namespace cutflow::graph
