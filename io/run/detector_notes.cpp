#include "cutflow/io/run/detector_notes.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "cutflow/io/base/url.hpp"

namespace cutflow {
namespace {

bool takes_hadrons_for_jets(const LoadedCard& card, const Needs& needs, const Schema& file) {
  const auto builds = [&](const cards::Expr& step) {
    const Module* module = card.registry->step_named(step.text);
    return module != nullptr && module->kind == ModuleKind::builder;
  };
  const auto clusters = [&](const cards::ListDefinition& list) { return std::ranges::any_of(list.steps, builds); };
  return file.level() == Level::hadron && needs.insists_on(Need::jets) && needs.levels == bit(Level::detector) &&
         std::ranges::none_of(card.source.lists, clusters);
}

/// The names of the detector's parameters that no longer have its own values.
std::vector<std::string> changed_detector_parameters(const LoadedCard& card) {
  std::vector<std::string> names;
  for (const auto& [name, value] : card.parameters()) {
    if (name.starts_with(cards::detector_prefix)) names.push_back(name);
  }
  return names;
}

}  // namespace

DetectorNotes detector_notes(const LoadedCard& card, const cards::Compilation& compiled, const Schema& file) {
  const cards::Detector* detector = card.source.detector.get();
  const Needs& needs = compiled.pipeline.reading;
  if (detector == nullptr) {
    if (card.options.detector == yaml::no_detector || !takes_hadrons_for_jets(card, needs, file)) return {};
    return {.warning = fmt::format("{}: in a HepMC file each hadron is one of 'jets', and the card does not cluster "
                                   "them. For real jets, add --detector atlas_run2, cms_run2 or truth. If you do mean "
                                   "the hadrons, --detector none says so.",
                                   card.path)};
  }
  const std::string name = public_name(detector->name);
  if (needs.through_detector) return {.note = fmt::format("The objects are those of the detector {}.", name)};
  DetectorNotes notes{
      .note =
          fmt::format("The card's detector {} is left out, as the file has been through a detector already.", name)};
  if (!compiled.lacking.empty())
    notes.note +=
        fmt::format(" The card's defaults stand in for what that lacks: {}.", fmt::join(compiled.lacking, ", "));
  const std::vector<std::string> changed = changed_detector_parameters(card);
  if (!changed.empty())
    notes.warning =
        fmt::format("the detector {} is left out for a file that has been through one, so there {} has no effect.",
                    name, text::join(changed, " or "));
  return notes;
}

}  // namespace cutflow
