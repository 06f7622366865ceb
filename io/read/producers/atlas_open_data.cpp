// ATLAS's open data for education. The names and units are those of the documentation of the 2025 release, and of the
// analysis frameworks that came with the earlier two.

#include "cutflow/core/text.hpp"
#include "cutflow/io/read/columnar/branches.hpp"
#include "cutflow/io/read/producers/tree_layouts.hpp"

namespace cutflow::producers {
namespace {

/// The branch names of one release. Lists of branches are separated by spaces.
struct AtlasRelease {
  std::string_view name;
  std::string_view marks;  ///< Branches that identify it. Any three will do, as a skim may drop most.
  double units_per_gev;
  std::string_view energy, met, sum_of_weights, cross_section;
};

constexpr std::array<AtlasRelease, 3> atlas_releases{{
    {"13 TeV, 2025",
     "ScaleFactor_PILEUP ScaleFactor_LepTRIGGER ScaleFactor_MLTRIGGER ScaleFactor_FTAG TriggerMatch_DILEPTON "
     "jet_btag_quantile lep_isLooseIso photon_isTightIso met_mpx filteff kfac sum_of_weights",
     1, "e", "met", "sum_of_weights", "xsec filteff kfac"},
    {"8 TeV",
     "scaleFactor_ZVERTEX scaleFactor_JVFSF scaleFactor_TRIGGER alljet_n pvxp_n lep_flag hasGoodVertex jet_MV1", 1000,
     "E", "met_et", "", ""},
    {"13 TeV, 2020",
     "scaleFactor_PILEUP scaleFactor_LepTRIGGER scaleFactor_PhotonTRIGGER lep_tracksigd0pvunbiased lep_pt_syst "
     "met_et_syst photon_convType XSection SumWeights lep_n",
     1000, "E", "met_et", "SumWeights", "XSection"},
}};

class AtlasTree {
 public:
  AtlasTree(const root::Tree& tree, const AtlasRelease& release) : tree_(tree), release_(release) {}

  bool has_marks() const { return present(release_.marks).size() >= 3 || tree_.is_marked(producer()); }

  columnar::Mapping mapping() {
    mapping_.producer = producer();
    if (has_its_unit()) add_objects();
    if (has("eventNumber")) mapping_.event_number = "eventNumber";
    if (!has("mcWeight") || is_data()) return mapping_;
    mapping_.weights = {{"mcWeight"}};
    if (has(release_.sum_of_weights)) mapping_.sum_of_weights = release_.sum_of_weights;
    if (present(release_.cross_section).size() == text::words(release_.cross_section).size()) {
      mapping_.cross_section_pb = present(release_.cross_section);
    }
    return mapping_;
  }

 private:
  static constexpr std::uint64_t sampled = 1000;

  std::string producer() const { return "ATLAS open data of " + std::string(release_.name); }
  bool has(std::string_view name) const { return !name.empty() && columnar::has_branch(tree_, std::string(name)); }
  std::vector<std::string> present(std::string_view names) const {
    std::vector<std::string> found;
    for (const std::string_view name : text::words(names)) {
      if (has(name)) found.emplace_back(name);
    }
    return found;
  }

  /// Whether the tree holds real data, which have the simulation's branches too, filled with placeholders.
  bool is_data() const {
    const auto ever = [&](std::string_view name, const std::function<bool(double)>& test) {
      return columnar::search(tree_, std::string(name), sampled, test).found;
    };
    if (tree_.entries() == 0 || ever("mcWeight", [](double weight) { return weight != 0 && weight != 1; }))
      return false;
    if (!ever("mcWeight", [](double weight) { return weight != 0; })) return true;
    return has(release_.sum_of_weights) && !ever(release_.sum_of_weights, [](double sum) { return sum > 1; });
  }

  /// Whether the momenta are still in the release's unit, which a skim may have changed. Most lie from 1 to 1000 GeV.
  bool has_its_unit() const {
    return std::ranges::all_of(present("lep_pt jet_pt photon_pt met_et met"), [&](const std::string& name) {
      const auto momenta = columnar::values_of(tree_, name, 0, std::min(tree_.entries(), sampled)).numbers;
      const auto large = std::ranges::count_if(momenta, [](double momentum) { return momentum > 2000; });
      return momenta.empty() || (2 * large > std::ssize(momenta)) == (release_.units_per_gev != 1);
    });
  }

  void add_collection(ObjectType type, const std::string& prefix, double pdg_code = 0) {
    using columnar::Field;
    columnar::Collection collection;
    const auto take = [&](Field field, std::string_view member) {
      if (has(prefix + std::string(member))) collection.branches[field] = prefix + std::string(member);
      return collection.has(field);
    };
    if (!take(Field::pt, "pt") || !take(Field::eta, "eta") || !take(Field::phi, "phi")) return;
    if (!take(Field::mass, "m")) take(Field::energy, release_.energy);
    if (is_lepton(type) && take(Field::charge, "charge")) take(Field::tracks, "nTracks");
    if (pdg_code != 0 && !take(Field::selector, "type")) return;
    if (pdg_code != 0) collection.selection.values = {pdg_code, -pdg_code};
    collection.units_per_gev = release_.units_per_gev;
    mapping_[type] = collection;
  }

  void add_objects() {
    mapping_.units_per_gev = release_.units_per_gev;
    if (release_.units_per_gev != 1) {
      mapping_.in_mev = {"*_ptcone30", "*_etcone20", "*_pt_syst", "met_et", "met_et_syst", "ditau_m"};
    }
    add_collection(ObjectType::photon, "photon_");
    add_collection(ObjectType::electron, "lep_", 11);
    add_collection(ObjectType::muon, "lep_", 13);
    add_collection(ObjectType::tau, "tau_");
    add_collection(ObjectType::jet, "jet_");
    if (!has(release_.met) || !has("met_phi")) return;
    columnar::Collection& missing = mapping_[ObjectType::missing].emplace();
    missing.branches[columnar::Field::pt] = release_.met;
    missing.branches[columnar::Field::phi] = "met_phi";
    missing.units_per_gev = release_.units_per_gev;
  }

  const root::Tree& tree_;
  const AtlasRelease& release_;
  columnar::Mapping mapping_;
};

}  // namespace

std::optional<columnar::Mapping> atlas_open_data(const root::Tree& tree) {
  for (const AtlasRelease& release : atlas_releases) {
    if (AtlasTree candidate(tree, release); candidate.has_marks()) return candidate.mapping();
  }
  return std::nullopt;
}

}  // namespace cutflow::producers
