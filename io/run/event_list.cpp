#include "cutflow/io/run/event_list.hpp"

#include <fmt/format.h>

#include <set>

#include "cutflow/core/counting/plan.hpp"
#include "cutflow/core/text.hpp"
#include "cutflow/io/base/usage_error.hpp"
#include "cutflow/io/write/tables/notes.hpp"

namespace cutflow {
namespace {

[[noreturn]] void refuse_to_list(std::string_view what, const std::string& name, std::span<const std::string> names) {
  constexpr std::size_t most_named = 40;
  throw UsageError(
      fmt::format("--list-events takes REGION or REGION/STEP, and there is no {0} {1}.{2} The {0}s are: {3}", what,
                  text::quoted(name), text::suggestion(name, names), tables::some_of(names, most_named)));
}

/// The row of a flow that a step has, counted from that of all events. Without a name it is the last.
std::size_t row_of_step(const Pipeline& pipeline, std::size_t flow, const std::optional<std::string>& name) {
  std::vector<std::string> names{"all"};
  for (const Cut* cut : pipeline.steps_of(flow)) names.push_back(cut->name);
  if (!name) return names.size() - 1;
  const auto found = std::find(names.rbegin(), names.rend(), *name);
  if (found == names.rend()) refuse_to_list("step", *name, names);
  return static_cast<std::size_t>(names.rend() - found) - 1;
}

}  // namespace

EventLister::EventLister(const Pipeline& pipeline, const std::string& wanted) {
  if (wanted.empty()) return;
  const std::size_t slash = wanted.find('/');
  const std::string region = wanted.substr(0, slash);
  const auto step = slash == std::string::npos ? std::nullopt : std::optional(wanted.substr(slash + 1));
  const std::vector<std::string> regions = pipeline.flow_names();
  for (const std::size_t flow : regions_matching(region, regions))
    rows_.push_back({flow, row_of_step(pipeline, flow, step)});
  if (rows_.empty()) refuse_to_list("region", region, regions);
}

std::vector<ListedEvent> EventLister::listed_in(const Chunk& chunk) const {
  std::set<std::uint32_t> events;
  for (const Row& row : rows_) {
    const std::span<const std::uint32_t> passing = chunk.runner->passing(0, row.flow, row.step);
    events.insert(passing.begin(), passing.end());
  }
  if (events.empty()) return {};
  const std::vector<EventId> ids = chunk.events.identifiers();
  std::vector<ListedEvent> listed;
  listed.reserve(events.size());
  for (const std::uint32_t event : events) listed.push_back({std::uint64_t{event} + 1, ids[event]});
  return listed;
}

Observer EventLister::observer(Observer other, std::vector<ListedEvent>& listed) const {
  if (rows_.empty()) return other;
  return [this, other = std::move(other), &listed](const Chunk& chunk) -> Emit {
    return [&listed, emit = other ? other(chunk) : Emit(), found = listed_in(chunk)](std::uint64_t events_before) {
      if (emit) emit(events_before);
      for (const ListedEvent& event : found) listed.push_back({events_before + event.position, event.id});
    };
  };
}

}  // namespace cutflow
