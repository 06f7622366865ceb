#include "cutflow/io/read/trees/deferred_jets.hpp"

#include <fmt/format.h>

#include "cutflow/io/read/trees/object_columns.hpp"

namespace cutflow::trees {
namespace {

/// Whether harder() needs the mass of one of the last objects, to place it among those before it.
bool ends_in_a_tie(std::span<const Object> objects, std::size_t last) {
  for (std::size_t i = objects.size() - last; i < objects.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      if (objects[i].pt == objects[j].pt && std::abs(objects[i].eta) == std::abs(objects[j].eta)) return true;
    }
  }
  return false;
}

}  // namespace

const Source& jets_of(const Plan& plan) { return *std::ranges::find(plan.sources, ObjectType::jet, &Source::type); }

void DeferredJets::operator()(EventBatch& batch, std::span<const std::uint32_t> places) const {
  const Source& source = jets_of(*plan);
  ObjectColumns jets(source, entries, 0);
  std::vector<std::uint32_t> indices;
  std::optional<root::Values<double>> masses;
  for (const std::uint32_t place : places) {
    const std::uint32_t entry = entry_of.empty() ? place : entry_of[place];
    const std::uint32_t start = jets.start(entry), end = jets.end(entry);
    if (indices.size() < end - start) indices.resize(end - start);
    std::uint32_t picked = 0;
    for (std::uint32_t i = start; i < end; ++i) {
      indices[picked] = i;
      picked += static_cast<std::uint32_t>(jets.wanted(i));
    }
    EventRecord& event = batch.events[place];
    Object* room = batch.objects.data() + event.first + event.count;
    for (std::uint32_t i = 0; i < picked; ++i) jets.make(indices[i], room[i], batch.auxiliary);
    event.count += picked;

    if (!entries.spared_masses || !ends_in_a_tie(batch.objects_of(event), picked)) continue;
    const std::span<const double> own =
        (masses ? *masses : masses.emplace(entries.spared_masses->read<double>()))[entry];
    if (own.size() != jets.start(entry + 1) - start) {
      throw UserError(fmt::format("{}: entry {} has {} values, but {} jets", plan->spared_masses->place(),
                                  entries.first + entry, own.size(), jets.start(entry + 1) - start));
    }
    for (std::uint32_t i = 0; i < picked; ++i) {
      room[i].mass = std::max(0.0, own[indices[i] - start]) / source.rules.units_per_gev;
    }
  }
}

}  // namespace cutflow::trees
