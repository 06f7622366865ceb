#include "cutflow/core/graph/file_reads.hpp"

#include <fmt/ranges.h>

#include <utility>

#include "cutflow/core/graph/arithmetic.hpp"
#include "cutflow/core/graph/machine.hpp"

namespace cutflow::graph {
namespace {

FileColumns* columns_with(const EventBatch& input, CollectionId collection) {
  return input.columns && input.columns->holds(collection) ? input.columns.get() : nullptr;
}

bool is_whole(Machine& machine) { return machine.alive().size() == machine.input().events.size(); }

/// Makes a row for each row of the living events that is in use, with value(row) as its column.
template <class Value>
void take_rows(Call& call, FileColumns::Rows rows, const Value& value) {
  const std::span<const std::uint32_t> alive = call.machine.alive();
  if (rows.starts != nullptr && rows.in_use == nullptr && is_whole(call.machine)) {
    call.make_starts_as(rows.starts);
    const auto size = static_cast<std::int32_t>(rows.starts[alive.size()]);
    double* out = call.out(static_cast<std::size_t>(size));
#pragma omp simd
    for (std::int32_t row = 0; row < size; ++row) out[row] = value(row);
    return;
  }
  Row *starts = call.make_starts(), count = 0;
  if (rows.starts == nullptr || alive.empty()) {
    std::fill_n(starts, alive.size() + 1, 0);
    call.out(0);
    return;
  }
  const Row all = rows.starts[alive.back() + 1];
  double* out = call.out(all + 1);
  for (std::size_t i = 0; i < alive.size(); ++i) {
    const std::uint32_t entry = alive[i];
    starts[i] = count;
    for (Row row = rows.starts[entry]; row < rows.starts[entry + 1]; ++row) {
      out[count] = value(static_cast<std::int32_t>(row));
      count += rows.in_use == nullptr ? 1 : rows.in_use[row];
    }
  }
  starts[alive.size()] = count;
}

/// Makes a row for each of EventBatch::objects that is wanted. Without a branch, since no processor can guess those.
template <class Wanted>
void take_objects(Call& call, const Wanted& wanted) {
  const EventBatch& input = call.machine.input();
  const std::span<const std::uint32_t> alive = call.machine.alive();
  Row *starts = call.make_starts(), count = 0;
  double* out = call.out(input.objects.size() + 1);
  for (std::size_t i = 0; i < alive.size(); ++i) {
    starts[i] = count;
    const std::span<const Object> objects = input.objects_of(input.events[alive[i]]);
    for (const Object& object : objects) {
      out[count] = reference_to(&object);
      count += static_cast<Row>(wanted(object, objects));
    }
  }
  starts[alive.size()] = count;
}

/// Extended LHCO has one for each level, and the first level counts.
bool is_first_missing_row(const Object& object, std::span<const Object> event) {
  if (!object.is_missing_row()) return false;
  return std::ranges::none_of(event, [&](const Object& other) {
    return other.is_missing_row() && std::pair(other.level, &other) < std::pair(object.level, &object);
  });
}

double basic_of(const Object& object, Basic quantity) {
  if (object.type == ObjectType::blank) return undefined;
  switch (quantity) {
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

/// The file's own column, if the objects are a run of a collection's rows. Else null.
const double* stored_column(Call& call, Basic quantity) {
  const double* references = call.in(0);
  const std::size_t size = call.size();
  const bool in_order = call.machine.graph()[call.operation.inputs.front()].name.starts_with("collection ");
  if (!in_order || size == 0 || !(references[0] < 0) ||
      references[0] - references[size - 1] != static_cast<double>(size - 1))
    return nullptr;
  const FileRow first = row_of(references[0]);
  const double* values = call.machine.input().columns->basic(first.collection, quantity);
  return values == nullptr ? nullptr : values + first.row;
}

template <Basic Quantity>
void read_basic(Call& call) {
  const double* references = call.in(0);
  double* out = call.out();
  FileObjects& objects = call.machine.objects;
  if (const double* stored = Quantity == Basic::flavour ? nullptr : stored_column(call, Quantity))
    return call.out_as(stored);
  // The columns of the collections met so far. Only an Object knows whether the card has recast it.
  constexpr std::size_t remembered = 16;
  std::array<const double*, remembered> columns{};
  for (std::size_t row = 0, size = call.size(); row < size; ++row) {
    if (references[row] < 0) {
      const FileRow stored = row_of(references[row]);
      const double* values = stored.collection < remembered ? columns[stored.collection] : nullptr;
      if (values == nullptr && (Quantity != Basic::flavour || !objects.has_made_any(stored.collection))) {
        values = call.machine.input().columns->basic(stored.collection, Quantity);
        if (stored.collection < remembered) columns[stored.collection] = values;
      }
      if (values != nullptr) {
        out[row] = values[stored.row];
        continue;
      }
    }
    const Object* object = objects(references[row]);
    out[row] = object == nullptr ? undefined : basic_of(*object, Quantity);
  }
}

/// The finaliser of SplitMix64 (G. Steele, D. Lea and C. Flood, OOPSLA 2014).
std::uint64_t mixed(std::uint64_t state, std::uint64_t more) {
  std::uint64_t bits = (state ^ more) + 0x9E3779B97F4A7C15U;
  bits = (bits ^ bits >> 30U) * 0xBF58476D1CE4E5B9U;
  bits = (bits ^ bits >> 27U) * 0x94D049BB133111EBU;
  return bits ^ bits >> 31U;
}

std::uint64_t mixed(std::uint64_t state, const Object& object) {
  return mixed(mixed(state, std::bit_cast<std::uint64_t>(object.pt)), std::bit_cast<std::uint64_t>(object.phi));
}

/// Where a file's events have no place that every shard knows, their numbers and contents tell them apart.
std::uint64_t key_of_event(const EventBatch& input, std::uint32_t event) {
  if (input.fingerprint != 0) return mixed(mixed(0, input.fingerprint), input.first_entry + input.entry_of(event));
  std::uint64_t key = mixed(0, input.numbered ? input.events[event].number : 0);
  for (const Object& object : input.objects_of(input.events[event])) key = mixed(key, object);
  return key;
}

}  // namespace

Node file_list(Graph& graph, CollectionId collection) {
  const auto run = [collection](Call& call) {
    if (FileColumns* columns = columns_with(call.machine.input(), collection)) {
      const double first = reference_to(FileRow{collection, 0});
      return take_rows(call, columns->rows(collection), [first](std::int32_t row) { return first - row; });
    }
    const auto type = static_cast<ObjectType>(collection);
    if (type == ObjectType::missing) return take_objects(call, is_first_missing_row);
    take_objects(call, [type](const Object& object, std::span<const Object> /*event*/) { return object.type == type; });
  };
  return graph.add(
      {.name = fmt::format("collection {}", collection), .domain = events, .run = run, .makes = Makes::rows});
}

Node objects_of_types(Graph& graph, unsigned types) {
  const auto run = [types](Call& call) {
    const EventBatch& input = call.machine.input();
    if (columns_with(input, 0) == nullptr) {
      return take_objects(call, [types](const Object& object, std::span<const Object> /*event*/) {
        return types >> static_cast<unsigned>(object.type) & static_cast<unsigned>(!object.is_missing_row());
      });
    }
    std::array<FileColumns::Rows, static_cast<std::size_t>(ObjectType::missing)> kinds;
    for (CollectionId kind = 0; kind < kinds.size(); ++kind) {
      if ((types & bit(kind)) != 0) kinds[kind] = input.columns->rows(kind);
    }
    Row *starts = call.make_starts(), count = 0;
    double* out = call.out(0);
    for (std::size_t i = 0; i < call.size(); ++i) {
      const std::uint32_t entry = call.machine.alive()[i];
      starts[i] = count;
      for (CollectionId kind = 0; kind < kinds.size(); ++kind) {
        const FileColumns::Rows& rows = kinds[kind];
        if (rows.starts == nullptr) continue;
        out = call.out(count + rows.starts[entry + 1] - rows.starts[entry]);
        for (Row row = rows.starts[entry]; row < rows.starts[entry + 1]; ++row) {
          if (rows.in_use == nullptr || rows.in_use[row] != 0) out[count++] = reference_to(FileRow{kind, row});
        }
      }
    }
    starts[call.size()] = count;
  };
  return graph.add(
      {.name = fmt::format("objects of types {}", types), .domain = events, .run = run, .makes = Makes::rows});
}

Node basic_quantity(Graph& graph, Node objects, Basic quantity) {
  using enum Basic;
  constexpr std::array kernels{read_basic<pt>,     read_basic<eta>,  read_basic<phi>,    read_basic<mass>,
                               read_basic<charge>, read_basic<btag>, read_basic<flavour>};
  const auto place = static_cast<std::size_t>(quantity);
  return each_row(graph, {.name = fmt::format("basic {}", place), .inputs = {objects}, .run = kernels[place]});
}

Node object_column(Graph& graph, Node objects, const Requests& requests, Node element, std::size_t width) {
  const auto run = [requests, width](Call& call) {
    const double *references = call.in(0), *elements = call.in(1);
    double *out = call.out(), *rests = nullptr;
    CollectionId current = UINT32_MAX;
    FileColumns::Numbers column;
    for (std::size_t row = 0, size = call.size(); row < size; ++row) {
      const double reference = references[row];
      const std::int64_t code = reference > 0   ? at_address(reference)->origin
                                : reference < 0 ? -static_cast<std::int64_t>(reference)
                                                : 0;
      const FileRow stored = FileRow::of(code);
      if (code != 0 && std::exchange(current, stored.collection) != stored.collection) {
        const auto request = requests.find(current);
        column =
            request == requests.end() ? FileColumns::Numbers() : call.machine.input().columns->column(request->second);
        if (column.rests != nullptr && rests == nullptr) std::fill_n(rests = call.out_rests(), size, 0.0);
      }
      out[row] = undefined;
      if (code == 0 || column.values == nullptr) continue;
      const std::size_t place = stored.row * width + static_cast<Row>(elements[row]);
      out[row] = column.values[place];
      if (column.rests != nullptr) rests[row] = column.rests[place];
    }
  };
  return each_row(graph, {.name = fmt::format("column {}", requests), .inputs = {objects, element}, .run = run});
}

Node event_column(Graph& graph, std::size_t request, const std::string& name) {
  const auto run = [request, name](Call& call) {
    const EventBatch& input = call.machine.input();
    const FileColumns::Numbers column = input.columns->column(request);
    if (column.starts == nullptr && is_whole(call.machine)) return call.out_as(column.values, column.rests);
    double *out = call.out(), *rests = column.rests == nullptr ? nullptr : call.out_rests();
    const std::span<const std::uint32_t> alive = call.machine.alive();
    for (std::size_t row = 0; row < alive.size(); ++row) {
      const std::uint32_t entry = alive[row];
      const Row first = column.starts == nullptr ? entry : column.starts[entry];
      const Row count = column.starts == nullptr ? 1 : column.starts[entry + 1] - first;
      if (count > 1)
        throw EventError(input.events[alive[row]], fmt::format("'{}' has {} values, not one", name, count));
      out[row] = count == 0 ? undefined : column.values[first];
      if (rests != nullptr) rests[row] = count == 0 ? 0 : column.rests[first];
    }
  };
  return graph.add({.name = fmt::format("event column {}", request), .domain = events, .run = run});
}

Node event_array(Graph& graph, std::size_t request) {
  const auto run = [request](Call& call) {
    const FileColumns::Numbers column = call.machine.input().columns->column(request);
    if (is_whole(call.machine)) {
      call.make_starts_as(column.starts);
      return call.out_as(column.values, column.rests);
    }
    if (column.rests != nullptr) {
      take_rows(call, {column.starts}, [&](std::int32_t row) { return column.rests[row]; });
      const Row size = call.make_starts()[call.size()];
      std::copy_n(call.out(size), size, call.out_rests(size));
    }
    take_rows(call, {column.starts}, [&](std::int32_t row) { return column.values[row]; });
  };
  return graph.add(
      {.name = fmt::format("event array {}", request), .domain = events, .run = run, .makes = Makes::rows});
}

Node file_weight(Graph& graph) {
  const auto run = [](Call& call) {
    const std::vector<EventRecord>& records = call.machine.input().events;
    std::ranges::transform(call.machine.alive(), call.out(),
                           [&](std::uint32_t event) { return records[event].weight; });
  };
  return graph.add({.name = "weight", .domain = events, .run = run});
}

Node random_numbers(Graph& graph, std::uint64_t salt, std::vector<Node> objects, Node domain) {
  auto run = [salt, keys = std::vector<std::uint64_t>()](Call& call) mutable {
    const EventBatch& input = call.machine.input();
    keys.resize(call.size());
    std::uint32_t latest = UINT32_MAX;
    for (std::size_t row = 0; row < keys.size(); ++row) {
      const std::uint32_t event = call.machine.event_of(call.operation.domain, row);
      keys[row] = std::exchange(latest, event) == event ? keys[row - 1] : mixed(salt, key_of_event(input, event));
    }
    for (std::size_t i = 0; i < call.operation.inputs.size(); ++i) {
      const double* references = call.in(i);
      for (std::size_t row = 0; row < keys.size(); ++row) {
        if (const Object* object = call.machine.objects(references[row])) keys[row] = mixed(keys[row], *object);
      }
    }
    std::ranges::transform(keys, call.out(),
                           [](std::uint64_t key) { return static_cast<double>(key >> 11U) * 0x1p-53; });
  };
  return each_row(graph, {.name = fmt::format("random {}", salt), .inputs = std::move(objects), .run = run}, domain);
}

}  // namespace cutflow::graph
