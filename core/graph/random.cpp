#include "cutflow/core/graph/random.hpp"

#include <fmt/format.h>

#include <utility>

#include "cutflow/core/graph/arithmetic.hpp"
#include "cutflow/core/graph/evaluator.hpp"
#include "cutflow/core/mixing.hpp"

namespace cutflow::graph {
namespace {

std::uint64_t mixed_with_object(std::uint64_t state, const Object& object) {
  return mixed(mixed(state, std::bit_cast<std::uint64_t>(object.pt)), std::bit_cast<std::uint64_t>(object.phi));
}

/// A key may take a pass over all objects of the event, so all draws of a card share it.
std::uint64_t known_key_of_event(Evaluator& evaluator, std::uint32_t event) {
  evaluator.event_keys.resize(evaluator.input().events.size());
  std::uint64_t& key = evaluator.event_keys[event];
  if (key == 0) key = key_of_event(evaluator.input(), event);
  return key;
}

double uniform_from(std::uint64_t key) { return static_cast<double>(key >> 11U) * 0x1p-53; }

/// By the transform of Box and Muller.
double normal_from(std::uint64_t key) {
  const double radius = std::sqrt(-2 * std::log(1 - uniform_from(key)));
  return radius * std::cos(2 * std::numbers::pi * uniform_from(mixed(key, 1)));
}

}  // namespace

/// Where a file's events have no place that every shard knows, their numbers and contents tell them apart.
std::uint64_t key_of_event(EventBatch& input, std::uint32_t event) {
  if (!input.identities.empty()) return input.identities[event];
  if (input.fingerprint != 0) return mixed(mixed(0, input.fingerprint), input.first_entry + input.entry_of(event));
  std::uint64_t key = mixed(0, input.numbered ? input.events[event].number : 0);
  for (Row place = input.events[event].first, end = place + input.events[event].count; place < end; ++place)
    input.finish({&place, 1});
  for (const Object& object : input.objects_of(input.events[event])) key = mixed_with_object(key, object);
  return key;
}

Node random_numbers(Graph& graph, std::uint64_t salt, bool is_normal, std::vector<Node> objects, Node domain) {
  auto run = [salt, is_normal, keys = std::vector<std::uint64_t>()](KernelContext& context) mutable {
    keys.resize(context.size());
    std::uint32_t latest = UINT32_MAX;
    for (std::size_t row = 0; row < keys.size(); ++row) {
      const std::uint32_t event = context.evaluator.event_of(context.operation.domain, row);
      keys[row] = std::exchange(latest, event) == event ? keys[row - 1]
                                                        : mixed(salt, known_key_of_event(context.evaluator, event));
    }
    for (std::size_t i = 0; i < context.operation.inputs.size(); ++i) {
      const double* references = context.in(i);
      for (std::size_t row = 0; row < keys.size(); ++row) {
        if (const Object* object = context.evaluator.objects(references[row]))
          keys[row] = mixed_with_object(keys[row], *object);
      }
    }
    std::ranges::transform(keys, context.out(), is_normal ? normal_from : uniform_from);
  };
  return each_row(
      graph,
      {.name = fmt::format("{} {}", is_normal ? "gauss" : "random", salt), .inputs = std::move(objects), .run = run},
      domain);
}

}  // namespace cutflow::graph
