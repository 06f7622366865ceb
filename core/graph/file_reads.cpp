#include "cutflow/core/graph/file_reads.hpp"

#include <fmt/ranges.h>

#include <utility>

#include "cutflow/core/graph/arithmetic.hpp"
#include "cutflow/core/graph/evaluator.hpp"
#include "cutflow/core/graph/search_simd.hpp"

namespace cutflow::graph {
namespace {

template <Basic Quantity>
double stored_in(const Object& object) {
  switch (Quantity) {
    case Basic::pt:
      return object.pt;
    case Basic::eta:
      return object.eta;
    case Basic::phi:
      return object.phi;
    case Basic::mass:
      return object.mass;
    case Basic::charge:
      return object.charge();
    case Basic::btag:
      return object.tag();
    default:
      return is_lepton(object.kind()) ? static_cast<double>(object.kind()) : 0;
  }
}

template <Basic Quantity>
double basic_of(const Object& object) {
  const double value = stored_in<Quantity>(object);
  // The type lies in another line of the cache than the momentum, and a blank has only zeros there.
  if (Quantity <= Basic::phi && std::bit_cast<std::uint64_t>(value) != 0) return value;
  return object.type == ObjectType::blank ? undefined : value;
}

/// Reads the file's own column if all objects are rows of one collection, and says whether it did.
bool read_stored(KernelContext& context, std::span<const double> references, Basic quantity) {
  if (!(references.front() < 0)) return false;
  const FileRow first = row_of(references.front());
  if (quantity == Basic::flavour && context.evaluator.objects.has_made_any(first.collection)) return false;
  const double origin = reference_to(FileRow{first.collection, 0});
  const bool in_a_run =
      context.evaluator.objects.are_first_rows(first.collection, references.data()) || simd::count_down(references);
  if (!in_a_run && !simd::all_within(references, origin - INT32_MAX, origin)) return false;
  const double* values = context.evaluator.input().columns->basic(first.collection, quantity);
  if (values == nullptr) return false;
  if (in_a_run) {
    context.out_as(values + first.row);
    return true;
  }
  double* out = context.out();
#pragma GCC unroll 4
  for (std::size_t row = 0; row < references.size(); ++row)
    out[row] = values[static_cast<std::int64_t>(origin - references[row])];
  return true;
}

/// An Object keeps only the sign of a charge, and a b-tag only if it is a jet. A file's own collection has them whole.
double reference_to_row(double reference) {
  const std::optional<FileRow> origin = origin_of(reference);
  return origin && origin->collection >= first_named_collection ? reference_to(*origin) : reference;
}

template <Basic Quantity>
void read_basic(KernelContext& context) {
  const double* references = context.in(0);
  const std::size_t size = context.size();
  double* out = context.out();
  if (size == 0 || read_stored(context, {references, size}, Quantity)) return;
  const bool needs_rows = Quantity >= Basic::charge && context.evaluator.input().columns != nullptr;
  if (!needs_rows && simd::all_within({references, size}, 1, HUGE_VAL)) {
#pragma GCC unroll 4
    for (std::size_t row = 0; row < size; ++row) out[row] = basic_of<Quantity>(*at_address(references[row]));
    return;
  }
  FileObjects& objects = context.evaluator.objects;
  // The columns of the collections met so far. Only an Object knows whether the card has recast it.
  constexpr std::size_t remembered = 16;
  std::array<const double*, remembered> columns{};
  for (std::size_t row = 0; row < size; ++row) {
    const double reference = needs_rows ? reference_to_row(references[row]) : references[row];
    if (reference < 0) {
      const FileRow stored = row_of(reference);
      const double* values = stored.collection < remembered ? columns[stored.collection] : nullptr;
      if (values == nullptr && (Quantity != Basic::flavour || stored.collection >= first_named_collection ||
                                !objects.has_made_any(stored.collection))) {
        values = context.evaluator.input().columns->basic(stored.collection, Quantity);
        if (stored.collection < remembered) columns[stored.collection] = values;
      }
      if (values != nullptr) {
        out[row] = values[stored.row];
        continue;
      }
    }
    const Object* object = objects(references[row]);
    out[row] = object == nullptr ? undefined : basic_of<Quantity>(*object);
  }
}

}  // namespace

Node basic_quantity(Graph& graph, Node objects, Basic quantity) {
  using enum Basic;
  constexpr std::array kernels{read_basic<pt>,     read_basic<eta>,  read_basic<phi>,    read_basic<mass>,
                               read_basic<charge>, read_basic<btag>, read_basic<flavour>};
  const auto place = static_cast<std::size_t>(quantity);
  constexpr std::array names{"pt", "eta", "phi", "mass", "charge", "btag", "flavour"};
  return each_row(graph, {.name = fmt::format("read {}", names.at(place)),
                          .inputs = {objects},
                          .run = kernels[place],
                          .takes = {Kind::reference}});
}

Node object_column(Graph& graph, Node objects, const Requests& requests, Node element, std::size_t width) {
  const auto run = [requests, width](KernelContext& context) {
    const double *references = context.in(0), *elements = context.in(1);
    double *out = context.out(), *low_parts = nullptr;
    CollectionId current = UINT32_MAX;
    FileColumns::Numbers column;
    for (std::size_t row = 0, size = context.size(); row < size; ++row) {
      const std::optional<FileRow> stored = origin_of(references[row]);
      if (stored && std::exchange(current, stored->collection) != stored->collection) {
        const auto request = requests.find(current);
        column = request == requests.end() ? FileColumns::Numbers()
                                           : context.evaluator.input().columns->column(request->second);
        if (column.low_parts != nullptr && low_parts == nullptr)
          std::fill_n(low_parts = context.out_low_parts(), size, 0.0);
      }
      out[row] = undefined;
      if (!stored || column.values == nullptr) continue;
      const std::size_t place = stored->row * width + static_cast<Row>(elements[row]);
      out[row] = column.values[place];
      if (column.low_parts != nullptr) low_parts[row] = column.low_parts[place];
    }
  };
  return each_row(graph, {.name = fmt::format("column {}", requests),
                          .inputs = {objects, element},
                          .run = run,
                          .takes = {Kind::reference, Kind::number}});
}

Node event_column(Graph& graph, std::size_t request, const std::string& name) {
  const auto run = [request, name](KernelContext& context) {
    const EventBatch& input = context.evaluator.input();
    const FileColumns::Numbers column = input.columns->column(request);
    if (column.offsets == nullptr && context.evaluator.are_all_alive())
      return context.out_as(column.values, column.low_parts);
    double *out = context.out(), *low_parts = column.low_parts == nullptr ? nullptr : context.out_low_parts();
    const std::span<const std::uint32_t> alive = context.evaluator.alive();
    for (std::size_t row = 0; row < alive.size(); ++row) {
      const std::uint32_t entry = alive[row];
      const Row first = column.offsets == nullptr ? entry : column.offsets[entry];
      const Row count = column.offsets == nullptr ? 1 : column.offsets[entry + 1] - first;
      if (count > 1)
        throw EventError(input.events[alive[row]], fmt::format("'{}' has {} values, not one", name, count));
      out[row] = count == 0 ? undefined : column.values[first];
      if (low_parts != nullptr) low_parts[row] = count == 0 ? 0 : column.low_parts[first];
    }
  };
  return graph.add({.name = fmt::format("event column {}", request), .domain = events, .run = run});
}

Node file_weight(Graph& graph) {
  const auto run = [](KernelContext& context) {
    const std::span<const EventRecord> records = context.evaluator.input().events;
    std::ranges::transform(context.evaluator.alive(), context.out(),
                           [&](std::uint32_t event) { return records[event].weight; });
  };
  return graph.add({.name = "weight", .domain = events, .run = run});
}

}  // namespace cutflow::graph
