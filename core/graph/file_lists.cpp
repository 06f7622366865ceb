#include "cutflow/core/graph/file_lists.hpp"

#include <fmt/ranges.h>

#include <utility>

#include "cutflow/core/error.hpp"
#include "cutflow/core/graph/arithmetic.hpp"
#include "cutflow/core/graph/evaluator.hpp"
#include "cutflow/core/graph/search_simd.hpp"
#include "cutflow/core/graph/strides.hpp"

namespace cutflow::graph {
namespace {

FileColumns* columns_with(const EventBatch& input, CollectionId collection) {
  return input.columns && input.columns->holds(collection) ? input.columns.get() : nullptr;
}

/// Makes a row for each row of the living events that is in use, with value(row) as its column.
template <class Value>
void take_rows(KernelContext& context, FileColumns::Rows rows, const Value& value) {
  const std::span<const std::uint32_t> alive = context.evaluator.alive();
  Row *offsets = context.make_offsets(), count = 0;
  if (rows.offsets == nullptr || alive.empty()) {
    std::fill_n(offsets, alive.size() + 1, 0);
    context.out(0);
    return;
  }
  const Row all = rows.offsets[alive.back() + 1];
  Row* places = context.evaluator.scratch(all + usual_stride);
  const auto ends_of = [alive, old = rows.offsets](std::size_t i) {
    return std::pair(old[alive[i]], old[alive[i] + 1]);
  };
  if (rows.in_use == nullptr) {
    count = list_rows(alive.size(), ends_of, offsets, places);
  } else {
    for (std::size_t i = 0; i < alive.size(); ++i) {
      offsets[i] = count;
      for (auto [row, end] = ends_of(i); row < end; ++row) {
        places[count] = row;
        count += rows.in_use[row];
      }
    }
  }
  double* out = context.out(count);
#pragma omp simd
  for (Row row = 0; row < count; ++row) out[row] = value(static_cast<std::int32_t>(places[row]));
  offsets[alive.size()] = count;
}

/// Makes a row for each of EventBatch::objects whose bit(sort) is wanted.
void take_objects(KernelContext& context, unsigned wanted) {
  EventBatch& input = context.evaluator.input();
  input.find_sorts();
  Row* places = context.evaluator.scratch(input.objects.size());
  const Row count = simd::select_sorts(input, context.evaluator.alive(), wanted, places, context.make_offsets());
  input.finish({places, count});
  double* out = context.out(count);
  for (Row row = 0; row < count; ++row) out[row] = reference_to(input.objects.data() + places[row]);
}

/// Extended LHCO has a row of missing momentum for each level, and the first level counts.
void keep_first_level(KernelContext& context) {
  const std::size_t size = context.size();
  Row *offsets = context.make_offsets(), count = 0;
  double* rows = context.out(offsets[size]);
  const auto level = [](double reference) { return at_address(reference)->level; };
  for (std::size_t i = 0; i < size; ++i) {
    const std::span<const double> own(rows + std::exchange(offsets[i], count), rows + offsets[i + 1]);
    if (!own.empty()) rows[count++] = *std::ranges::min_element(own, {}, level);
  }
  offsets[size] = count;
}

void check_same_rows(const EventBatch& input, CollectionId objects, CollectionId records, const std::string& name) {
  const std::uint32_t *own = input.columns->rows(objects).offsets, *other = input.columns->rows(records).offsets;
  for (std::size_t event = 0; own != nullptr && event < input.events.size(); ++event) {
    if (other == nullptr || own[event + 1] != other[event + 1])
      throw EventError(input.events[event], fmt::format("the file does not have one '{}' for each object", name));
  }
}

}  // namespace

Node file_list(Graph& graph, CollectionId collection) {
  const auto run = [collection](KernelContext& context) {
    if (FileColumns* columns = columns_with(context.evaluator.input(), collection)) {
      const double first = reference_to(FileRow{collection, 0});
      const FileColumns::Rows rows = columns->rows(collection);
      if (rows.offsets == nullptr || rows.in_use != nullptr || !context.evaluator.are_all_alive())
        return take_rows(context, rows, [first](std::int32_t row) { return first - row; });
      context.make_offsets_as(rows.offsets);
      return context.out_as(context.evaluator.objects.first_rows(collection, rows.offsets[context.size()]));
    }
    const bool is_missing = static_cast<ObjectType>(collection) == ObjectType::missing;
    take_objects(context, bit(is_missing ? EventBatch::missing_row : collection));
    if (is_missing) keep_first_level(context);
  };
  return graph.add({.name = fmt::format("collection {}", collection),
                    .domain = events,
                    .run = run,
                    .makes = Makes::rows,
                    .gives = Kind::reference});
}

Node objects_of_types(Graph& graph, unsigned types) {
  const auto run = [types](KernelContext& context) {
    const EventBatch& input = context.evaluator.input();
    if (columns_with(input, 0) == nullptr) return take_objects(context, types & ~bit(EventBatch::missing_row));
    std::array<FileColumns::Rows, static_cast<std::size_t>(ObjectType::missing)> kinds;
    for (CollectionId kind = 0; kind < kinds.size(); ++kind) {
      if ((types & bit(kind)) != 0) kinds[kind] = input.columns->rows(kind);
    }
    Row *offsets = context.make_offsets(), count = 0;
    double* out = context.out(0);
    for (std::size_t i = 0; i < context.size(); ++i) {
      const std::uint32_t entry = context.evaluator.alive()[i];
      offsets[i] = count;
      for (CollectionId kind = 0; kind < kinds.size(); ++kind) {
        const FileColumns::Rows& rows = kinds[kind];
        if (rows.offsets == nullptr) continue;
        out = context.out(count + rows.offsets[entry + 1] - rows.offsets[entry]);
        for (Row row = rows.offsets[entry]; row < rows.offsets[entry + 1]; ++row) {
          if (rows.in_use == nullptr || rows.in_use[row] != 0) out[count++] = reference_to(FileRow{kind, row});
        }
      }
    }
    offsets[context.size()] = count;
  };
  return graph.add({.name = fmt::format("objects of types {}", types),
                    .domain = events,
                    .run = run,
                    .makes = Makes::rows,
                    .gives = Kind::reference});
}

Node event_array(Graph& graph, std::size_t request) {
  const auto run = [request](KernelContext& context) {
    const FileColumns::Numbers column = context.evaluator.input().columns->column(request);
    if (context.evaluator.are_all_alive()) {
      context.make_offsets_as(column.offsets);
      return context.out_as(column.values, column.low_parts);
    }
    if (column.low_parts != nullptr) {
      take_rows(context, {column.offsets}, [&](std::int32_t row) { return column.low_parts[row]; });
      const Row size = context.make_offsets()[context.size()];
      std::copy_n(context.out(size), size, context.out_low_parts(size));
    }
    take_rows(context, {column.offsets}, [&](std::int32_t row) { return column.values[row]; });
  };
  return graph.add(
      {.name = fmt::format("event array {}", request), .domain = events, .run = run, .makes = Makes::rows});
}

Node same_rows_in(Graph& graph, Node objects, const std::map<CollectionId, CollectionId>& pairs,
                  const std::string& name) {
  const auto run = [pairs, name](KernelContext& context) {
    const double* references = context.in(0);
    double* out = context.out();
    for (const auto& [own, other] : pairs) check_same_rows(context.evaluator.input(), own, other, name);
    for (std::size_t row = 0, size = context.size(); row < size; ++row) {
      const std::optional<FileRow> stored = origin_of(references[row]);
      const auto pair = stored ? pairs.find(stored->collection) : pairs.end();
      out[row] = stored && pair != pairs.end() ? reference_to(FileRow{pair->second, stored->row}) : undefined;
    }
  };
  return each_row(graph, {.name = fmt::format("same rows {}", pairs),
                          .inputs = {objects},
                          .run = run,
                          .gives = Kind::reference,
                          .takes = {Kind::reference}});
}

}  // namespace cutflow::graph
