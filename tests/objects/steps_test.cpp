// Each case defines list 1. The pT of its objects, in order, tells which they are.

#include "cutflow/cuts/standard.hpp"
#include "cutflow/tests/support/module_cases.hpp"

namespace cutflow::testing {
namespace {

/// A case for list 1 of a kind, which should hold objects with these values of a quantity, and no more.
Case list_case(std::string_view module, const std::string& kind, const std::string& steps, Objects objects,
               const std::vector<double>& values, const std::string& quantity = "PTM") {
  Case made{module, "CHN = HAD:1, GEN:1, FAT:1, AUX:[\"a\",\"b\"]\n" + kind + "_001 = " + steps + ", CUT:0",
            std::move(objects)};
  made.expected.emplace_back(kind + "_001", static_cast<double>(values.size()));
  std::string outputs;
  for (const double value : values) {
    made.expected.emplace_back(quantity + "_00" + std::to_string(made.expected.size()), value);
    outputs += (outputs.empty() ? "" : ",") + made.expected.back().first;
  }
  if (!outputs.empty()) made.card += ", OUT:[" + outputs + "]";
  return made;
}

template <class Value>
Object with(Object object, Value Object::*member, std::type_identity_t<Value> value) {
  object.*member = value;
  return object;
}

/// Three jets of falling pT, with these values in one column.
template <class Value>
Objects jets_with(Value Object::*member, std::array<std::type_identity_t<Value>, 3> values) {
  return {with(jet(50, 0), member, values[0]), with(jet(40, 90), member, values[1]),
          with(jet(30, 180), member, values[2])};
}

using std::numbers::pi;

const Objects spread = jets_with(&Object::eta, {1, -3, 0.5});
const Objects classes = jets_with(&Object::jet_class, {JetClass::fat, JetClass::generated, JetClass::reconstructed});
/// The last two have a mass of 40, and the other pairs 60.
const Objects three_leptons{with(muon(45, 0), &Object::tracks, -1), electron(40, 90), muon(20, 180)};
/// Two close pairs, back to back.
const Objects two_pairs{jet(50, 0), jet(45, 180), jet(30, 0, 0.3), jet(10, 180, -0.2)};

Cases filter_cases() {
  static constexpr std::array<double, 2> low{1, 9}, high{9, 1};
  const Objects auxiliary = jets_with(&Object::auxiliary, {low, high, low});
  const Objects muons{with(muon(50, 0), &Object::had_em, 5.02), with(muon(40, 0), &Object::had_em, 0.1),
                      electron(30, 0)};
  const Objects first_spare = jets_with(&Object::spare1, {7.2, 1.5, 3}),
                second_spare = jets_with(&Object::spare2, {7.2, 1.5, 3});
  const Objects chain{jet(50, 0, 0), jet(40, 0, 0.3), jet(30, 0, 0.6), jet(20, 90)};
  const Objects near_leptons = spread + electron(20, 0, 1.3) + muon(10, 180, 2);
  return {
      list_case("level", "JET", "LVL:HAD", jets_with(&Object::level, {Level::detector, Level::hadron, Level::hadron}),
                {40, 30}),
      list_case("pt", "JET", "PTM:[30,40]", spread, {40, 30}),
      list_case("pt", "JET", "PTM:[45,35,1]", spread, {30, 50}),
      list_case("abs_eta", "JET", "PRM:[0,2.5]", spread, {50, 30}),
      list_case("abs_eta", "JET", "PRM:[0,2.5,1]", spread, {50}),
      list_case("flavour", "LEP", "EMT:2", three_leptons, {45, 20}),
      list_case("flavour", "LEP", "EMT:-2", three_leptons, {40}),
      list_case("charge", "LEP", "SGN:-1", three_leptons, {45}),
      list_case("isolation_pt", "LEP", "PTC:[0,4]", muons, {40, 30}),
      list_case("isolation_ratio", "LEP", "ETR:[0.11,0.13]", muons, {50, 30}),  // 5 / 50 + 0.02
      list_case("jet_class", "JET", "CLS:[FAT,RCO]", classes, {50, 30}),
      list_case("generated", "JET", "GEN:1", classes, {40}),
      list_case("fat", "JET", "FAT:-1", classes, {40, 30}),
      list_case("btag", "JET", "HFT:1", jets_with(&Object::btag, {0.5, 2, 1}), {40, 30}),
      list_case("btag", "JET", "LEP:000, HFT:1", {with(muon(20, 0), &Object::btag, 3)}, {}),
      list_case("em_fraction", "JET", "FEM:[0.2,0.3]", jets_with(&Object::had_em, {0.25, 3, 9}), {40}),
      list_case("tracks", "JET", "TRK:[3,10]", jets_with(&Object::tracks, {10.2, 2.1, 11}), {50}),
      list_case("muons_inside", "JET", "MUO:[1,1]", jets_with(&Object::tracks, {10.2, 2.1, 11}), {40}),
      list_case("spare1", "JET", "DM1:3", first_spare, {40}),
      list_case("spare2", "JET", "DM2:[0,2]", second_spare, {50, 30}),
      list_case("raw_spare1", "JET", "PIA:3", first_spare, {50, 30}),
      list_case("raw_spare2", "JET", "PIB:[0,2]", second_spare, {40}),
      list_case("x00", "JET", "X00:5", auxiliary, {40}),
      list_case("x00", "JET", "X01:5", auxiliary, {50, 30}),
      list_case("where", "JET", "WHR:{ $1 * $2 > 20, PTM, ETA }", spread, {50}),
      list_case("separation", "JET", "CMP:000, CDR:0.4", near_leptons, {40, 30}),
      list_case("separation", "JET", "CMP:000, CDR:[0,1.6,1]", near_leptons, {50, 30}),
      list_case("separation", "JET", "CMP:000, CDR:[0,1]", spread, {}),
      list_case("mutual_separation", "JET", "SDR:0.4", chain, {50, 30, 20}),
      list_case("mutual_separation", "JET", "SDR:[0.4,UNDEF,1]", chain, {20}),
  };
}

Cases subset_cases() {
  // The nearest jet to the harder lepton is also the only one near the softer.
  const Objects contested{jet(50, 0, 0.4), jet(49, 0, -0.5), electron(50, 0, 0), electron(49, 0, 1)};
  const Objects forward{jet(50, 0, 0.5), jet(40, 0, -1), jet(30, 0, 3), jet(20, 0, -3)};
  return {
      list_case("lowest", "JET", "SET:[LOW,PRM,2]", spread, {50, 30}),
      list_case("highest", "JET", "SET:[HGH,PRM]", spread, {40}),
      list_case("leading", "JET", "SET:[LED,2]", spread, {50, 40}),
      list_case("leading", "JET", "SET:[LED,-1]", spread, {30}),
      list_case("leading", "JET", "SET:[LED,PTM]", spread, {30}),
      list_case("leading", "JET", "SET:[LED,2,PTM]", spread, {50, 40}),
      list_case("sort", "JET", "SET:[SRT,-ETA,2]", spread, {50, 30}),
      list_case("sort", "JET", "SET:[SRT,{ LOG($1), ETA }]", spread, {30, 50}),
      list_case("vbf_pair", "JET", "SET:[VBF,1]", forward, {40, 50}),
      list_case("vbf_pair", "JET", "SET:[VBF,2]", forward, {}),
      list_case("vbf_pair", "JET", "SET:[VBF,2,5,1]", forward, {40, 30}),
      list_case("nearest", "JET", "CMP:000, SET:NBR", contested, {49, 50}),
      list_case("in_mass_windows", "LEP", "SET:[WIN,41,5,2]", three_leptons, {40, 20}),
      list_case("in_dileptons", "LEP", "SET:[DIL,-1,+1]", three_leptons, {45, 20}),
      list_case("in_dileptons", "LEP", "SET:[DIL,+1,+1]", three_leptons, {}),
  };
}

Cases builder_cases() {
  const Objects massive{jet(40, 0, std::numbers::ln2, 30)};
  const double heavy_pair = std::sqrt(3000 * (std::cosh(0.3) - 1)), light_pair = std::sqrt(900 * (std::cosh(0.2) - 1));
  // Anti-kt gives the middle jet to the hardest; the others give it to the nearer.
  const Objects row{jet(100, 0, 0), jet(10, 0, 0.6), jet(5, 0, 0.35)};
  return {
      list_case("resonances", "JET", "EFF:[WIN,0,20,0,5,2]", two_pairs, {heavy_pair, light_pair}, "MAS"),
      list_case("resonances", "JET", "EFF:[WIN,0,5,0,5,2]", two_pairs, {}),
      list_case("dileptons", "LEP", "EFF:[DIL,0,-1,91,UNDEF]", three_leptons, {60}, "MAS"),
      list_case("combinations", "LEP", "EFF:PRS", {electron(45, 0), electron(40, 90), electron(10, 180)},
                {std::sqrt(800), std::sqrt(1800), 60}, "MAS"),
      list_case("sum", "JET", "EFF:SUM", {jet(40, 0), jet(30, 90)}, {50}),
      list_case("sum", "JET", "EFF:[SUM,1,1,1]", {jet(40, 0, 1), jet(30, 90, 2)}, {-40}, "EP1"),
      list_case("sum", "JET", "EFF:SUM", {}, {}),
      list_case("copies", "JET", "EFF:[CLN,1]", massive, {50}, "EP0"),
      list_case("copies", "JET", "EFF:[TMI,1,1]", massive, {40}, "EP0"),
      list_case("lund_hemispheres", "JET", "EFF:LND", two_pairs, {80, 55}),
      list_case("least_mass_hemispheres", "JET", "EFF:MIM", two_pairs, {55, 80}),
      list_case("balanced_hemispheres", "JET", "EFF:MDH", two_pairs, {40, 15}),  // 50 + 10 against 45 + 30
      list_case("kt_jets", "JET", "EFF:[KTJ,-1,0.4]", row, {105, 10}),
      list_case("kt_jets", "JET", "EFF:[KTJ,0.4,-1]", row, {105, 10}),
      list_case("kt_jets", "JET", "EFF:[KTJ,0,0.4]", row, {100, 15}),
      list_case("kt_jets", "JET", "EFF:[KTJ,1,-2]", two_pairs, {80, 55}),
      list_case("cluster", "JET", "EFF:[CLU,-1,0.4]", row, {105, 10}),
      list_case("cluster", "JET", "EFF:[CLU,0,0.4,20]", row, {100}),
      list_case("sift_jets", "JET", "EFF:SFT", two_pairs, {80, 55}),
      list_case("sift_jets", "JET", "EFF:SFT", {jet(100, 0), jet(1, 90)}, {100}),
      list_case("sift_jets", "JET", "EFF:[SFT,-1]", {jet(100, 0), jet(1, 90)}, {std::hypot(100, 1)}),
      list_case("normalised_image", "JET", "EFF:NRM", {jet(30, 10), jet(10, 50)}, {0.75, 0.25}),
      // Their sum lies at atan(3 / 4) in phi, and the turn takes phi into eta.
      list_case("normalised_image", "JET", "EFF:NRM", {jet(40, 0), jet(30, 90)}, {-std::atan(0.75), std::atan(4.0 / 3)},
                "ETA"),
      list_case("calorimeter_cells", "JET", "EFF:[GRD,4]", {jet(40, 100), jet(30, 10, 1), jet(20, 80, 0.1)},
                {45 * degree, 135 * degree}, "PHI"),
  };
}

Cases step_cases() { return filter_cases() + subset_cases() + builder_cases(); }

TEST_CASE("each list step keeps or builds the objects worked out for it") { check(step_cases()); }

TEST_CASE("each list step has a worked case and a full declaration") {
  const Registry registry = standard_registry();
  const Cases cases = step_cases();
  for (const Module& module : registry.modules()) {
    if (module.is_step()) check_covered(module, cases);
  }
}

TEST_CASE("each quantity reads the value worked out for it") {
  const std::array<double, 1> auxiliary{7};
  Object tagged{.eta = -std::numbers::ln2,
                .phi = -std::atan(0.75),
                .pt = 40,
                .mass = 120,
                .tracks = 12.2,
                .btag = 2,
                .had_em = 3,
                .spare1 = 4.5,
                .spare2 = 6.7,
                .auxiliary = auxiliary};
  tagged.p = momentum_of(tagged);
  const Object isolated = with(with(muon(50, 0), &Object::had_em, 5.02), &Object::tracks, -1);
  Object first = jet(40, 0, 1), second = jet(30, 90, -1), pair = jet(50, 0);
  first.p = momentum_of(first), second.p = momentum_of(second);
  const std::array<const Object*, 2> members{&first, &second};
  pair.constituents = members;

  const std::map<std::string_view, std::pair<const Object*, double>> expected{
      {"ETA", {&tagged, -std::numbers::ln2}},
      {"PHI", {&tagged, 2 * pi - std::atan(0.75)}},
      {"SPH", {&tagged, -std::atan(0.75)}},
      {"RAP", {&tagged, std::log(100.0 / 160) / 2}},
      {"ETM", {&tagged, std::sqrt(16000)}},
      {"PTM", {&tagged, 40}},
      {"MAS", {&tagged, 120}},
      {"EP0", {&tagged, 130}},
      {"EP1", {&tagged, 32}},
      {"EP2", {&tagged, -24}},
      {"EP3", {&tagged, -30}},
      {"DM1", {&tagged, 5}},
      {"DM2", {&tagged, 7}},
      {"PIA", {&tagged, 4.5}},
      {"PIB", {&tagged, 6.7}},
      {"X00", {&tagged, 7}},
      {"PRM", {&tagged, std::numbers::ln2}},
      {"HFT", {&tagged, 2}},
      {"FEM", {&tagged, 0.25}},
      {"TRK", {&tagged, 12}},
      {"MUO", {&tagged, 2}},
      {"EMT", {&isolated, 2}},
      {"SGN", {&isolated, -1}},
      {"PTC", {&isolated, 5}},
      {"ETR", {&isolated, 0.12}},
      {"OBJ", {&pair, 2}},
      {"ODR", {&pair, std::hypot(2, pi / 2)}},
      {"ODA", {&pair, std::acos(-std::tanh(1) * std::tanh(1))}},
      {"ODP", {&pair, pi / 2}},
      {"ODE", {&pair, 2}}};
  const Registry registry = standard_registry();
  for (const Quantity& quantity : registry.quantities()) {
    if (quantity.column > 1) continue;
    INFO(quantity.key);
    REQUIRE(expected.contains(quantity.key));
    check_value(quantity(*expected.at(quantity.key).first), expected.at(quantity.key).second);
  }
}

}  // namespace
}  // namespace cutflow::testing
