// Whether a tree shows that it holds data, or simulated events.

#include "cutflow/core/text.hpp"
#include "cutflow/io/read/columnar/branches.hpp"
#include "cutflow/io/read/columnar/schema.hpp"
#include "cutflow/io/read/producers/tree_layouts.hpp"

namespace cutflow::columnar {
namespace {

/// CMS gives simulated events the run number 1. Both signs must agree, as a private skim may give data a genWeight.
Provenance provenance_of_nanoaod(const root::Tree& tree) {
  const auto has = [&](std::string_view name) { return has_branch(tree, std::string(name)); };
  const bool has_generator =
      std::ranges::any_of(text::words("genWeight Generator_weight nGenPart nGenJet GenMET_pt Pileup_nTrueInt"), has);
  const bool has_real_run = has("run") && search(tree, "run", 1, [](double run) { return run > 1; }).found;
  if (has_generator == has_real_run) return Provenance::unknown;
  return has_generator ? Provenance::simulation : Provenance::data;
}

}  // namespace

std::vector<std::string> TreeSchema::hidden_by() const {
  return tree_.skim ? tree_.skim->hidden_by : std::vector<std::string>();
}

Provenance TreeSchema::provenance() const {
  if (tree_.entries() == 0) return Provenance::no_events;
  if (tree_.is_marked("data")) return Provenance::data;
  if (mapping_.style == Style::delphes || tree_.is_marked("simulation")) return Provenance::simulation;
  if (producers::is_nanoaod(tree_)) return provenance_of_nanoaod(tree_);
  const std::optional<Mapping> open_data = producers::atlas_open_data(tree_);
  if (!open_data || !has_branch(tree_, "mcWeight")) return Provenance::unknown;
  return open_data->weights ? Provenance::simulation : Provenance::data;
}

}  // namespace cutflow::columnar
