// CMS's NanoAOD, as the package PhysicsTools/NanoAOD of CMSSW writes it.

#include <set>

#include "cutflow/core/text.hpp"
#include "cutflow/io/read/columnar/branches.hpp"
#include "cutflow/io/read/producers/tree_layouts.hpp"

namespace cutflow::producers {

bool has_nanoaod_names(const root::Tree& tree) {
  constexpr std::array usual{"Jet", "Muon", "Electron", "Photon", "Tau", "FatJet", "GenJet"};
  return tree.is_marked("NanoAOD") || std::ranges::any_of(usual, [&](const std::string& name) {
           return columnar::has_branch(tree, "n" + name) && columnar::has_branch(tree, name + "_pt");
         });
}

bool is_nanoaod(const root::Tree& tree) {
  const auto has = [&](const char* name) { return columnar::has_branch(tree, name); };
  const bool is_numbered = has("run") && has("luminosityBlock") && has("event");
  // A skim of simulated events may have dropped the numbers.
  const bool is_simulated = tree.name().ends_with("Events") && has("genWeight");
  return has_nanoaod_names(tree) && (is_numbered || is_simulated);
}

std::vector<std::string> nanoaod_collections(const root::Tree& tree) {
  std::set<std::string> names;
  for (const root::Leaf& leaf : tree.leaves()) {
    if (!leaf.name.ends_with("_pt")) continue;
    const std::string name = leaf.name.substr(0, leaf.name.rfind('_'));
    // Such as PuppiMET, METFixEE2017, MET_T1 or DeepMETResolutionTune.
    const bool is_missing =
        text::upper(name).find("MET") != std::string::npos && columnar::has_branch(tree, name + "_phi");
    if (is_missing || columnar::has_branch(tree, "n" + name)) names.insert(name);
  }
  return {names.begin(), names.end()};
}

columnar::Collection nanoaod_collection(const root::Tree& tree, const std::string& name, ObjectType type) {
  using columnar::Field;
  columnar::Collection collection{name};
  const auto take = [&](Field field, std::string_view members) {
    for (const std::string_view member : text::words(members)) {
      const std::string branch = name + '_' + std::string(member);
      if (!collection.has(field) && columnar::has_branch(tree, branch)) collection.branches[field] = branch;
    }
  };
  // The direction's branches are mapped even if absent, so that a missing one is reported.
  collection.branches[Field::pt] = name + "_pt";
  collection.branches[Field::phi] = name + "_phi";
  if (type == ObjectType::missing) return collection;
  collection.branches[Field::eta] = name + "_eta";
  take(Field::mass, "mass Mass m M");
  if (!collection.has(Field::mass) && type != ObjectType::photon) take(Field::energy, "energy e E");
  if (type <= ObjectType::electron) take(Field::had_em, "hoe");
  if (is_lepton(type)) take(Field::charge, "charge");
  return collection;
}

bool is_optional_in_nanoaod(const std::string& weight) {
  constexpr std::array starts{"Generator_",  "genWeight",          "LHE",        "PSWeight",
                              "btagWeight_", "L1PreFiringWeight_", "TauSpinner_"};
  return std::ranges::any_of(starts, [&](const char* start) { return weight.starts_with(start); });
}

}  // namespace cutflow::producers
