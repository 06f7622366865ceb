// Every expected value is worked out from the statistic's definition, on events simple enough for pencil and paper.

#include "cutflow/cuts/standard.hpp"
#include "cutflow/tests/support/module_cases.hpp"

namespace cutflow::testing {
namespace {

using std::numbers::pi;

/// Massless and transverse: their sum has pT 50 along (0.8, 0.6), energy 70 and squared mass 2400.
const Objects corner{jet(40, 0), jet(30, 90)};
const double corner_angle = std::atan(0.75);
const Objects slanted{jet(40, 0, 1), jet(30, 90, -1)};
/// A narrow pair around phi = 0, and a third jet across it.
const Objects prongs{jet(40, 10), jet(40, -10), jet(20, 90)};
const double prongs_axis = std::atan2(20, 80 * std::cos(10 * degree));
const double prongs_tau1 = (80 * prongs_axis + 20 * (pi / 2 - prongs_axis)) / 100, prongs_tau2 = 0.8 * 10 * degree;
const double prongs_d1 = 2 * 80 * 20 / (80.0 * 80 + 20 * 20), prongs_d2 = 1 - std::cos(20 * degree);
const Objects lepton_and_met{electron(30, 0), missing(40, 90)};

/// MET_001 and MHT_001 are those of the hardest jet.
std::string with_leading_jet(const std::string& statement) {
  return "JET_001 = SET:LED\nMET_001 = JET:001\nMHT_001 = JET:001\n" + statement;
}

Cases sums() {
  return {
      {"file_missing_momentum", "IET = OUT:[1,1,1]", {missing(25, 90)}, {{"IET_000", 25}, {"IPY_000", 25}}},
      {"calorimeter_missing_momentum", "CAL = OUT:[1,1,1]", {missing(25, -90)}, {{"CAP_000", 1.5 * pi}}},
      {"missing_momentum",
       "MET = OUT:[1,1,1]",
       corner + missing(5, 0),
       {{"MET_000", 50}, {"MPX_000", -40}, {"MPY_000", -30}, {"MAP_000", pi + corner_angle}}},
      {"missing_momentum", "MET_001 = LEP:000", corner, {{"MET_001", undefined}}},
      {"scalar_sum", "MHT_001 = JET:000, MSV:1", {jet(40, 0, 2, 30), jet(5, 0)}, {{"MHT_000", 45}, {"MHT_001", 55}}},
      {"effective_mass", with_leading_jet("MEF_001 = MET:000, MHT:001"), corner, {{"MEF_000", 120}, {"MEF_001", 90}}},
      {"met_ratio", with_leading_jet("RET_001 = NUM:000, DEN:001"), corner, {{"RET_001", 1.25}}},
      {"met_significance", "RHR_001 = NUM:000, DEN:000", corner, {{"RHR_001", 50 / std::sqrt(70)}}},
      {"met_over_effective_mass", "REF_001 = NUM:000, DEN:000", corner, {{"REF_001", 50.0 / 120}}},
      {"ht_ratio", with_leading_jet("RHH_001 = NUM:000, DEN:001"), corner, {{"RHH_001", 1.75}}},
      {"met_difference", "DET_001 = ONE:000, TWO:-1", corner + missing(25, 90), {{"DET_001", std::hypot(40, 55)}}},
  };
}

Cases masses() {
  const double top_cosines =
      1600 * (1 - std::cos(60 * degree)) + 800 * (2 - std::cos(250 * degree) - std::cos(190 * degree));
  const Objects four_jets{jet(40, 0), jet(40, 60), jet(30, 180), jet(20, 250)};
  const Objects leptons{muon(30, 90), electron(20, 0)};
  return {
      {"transverse_energy",
       "OTE_001 = JET:000\nOTE_002 = JET:000, MET:000",
       corner,
       {{"OTE_001", 70}, {"OTE_002", 120}}},
      {"invariant_mass", "OIM_001 = JET:000", slanted, {{"OIM_001", std::sqrt(2400 * std::cosh(2))}}},
      {"invariant_mass", "OIM_001 = JET:000", {jet(1e4, 0), jet(1e4, 0, 1e-7)}, {{"OIM_001", 1e-3}}},
      {"invariant_mass", "OIM_001 = LEP:000", corner, {{"OIM_001", undefined}}},
      {"transverse_mass", "OTM_001 = MET:-1, LEP:000", lepton_and_met, {{"OTM_001", std::sqrt(2400)}}},
      {"transverse_mass",
       "OTM_001 = MET:-1, JET:000",
       {jet(40, 0, 1, 30), missing(10, 180)},
       {{"OTM_001", std::sqrt(2700)}}},
      {"hemisphere_mt2", "STM_001 = JET:000", {jet(30, 0), jet(30, 90), jet(10, 0)}, {{"STM_001", std::sqrt(2400)}}},
      {"hemisphere_mt2", "STM_001 = JET:000", {jet(30, 0)}, {{"STM_001", undefined}}},
      // Massless legs that balance the missing momentum: MT2^2 = m^2 + A + sqrt(A^2 + 2 A m^2), here with A = 1200.
      {"mt2",
       "MT2_001 = MET:000, MOD:[GEN,JET_000,JET_000,50,50]\nATM_002 = JET:000",
       corner,
       {{"MT2_001", std::sqrt(2500 + 1200 + std::sqrt(1200 * 1200 + 2400 * 2500))}, {"ATM_002", std::sqrt(2400)}}},
      {"trijet_mass",
       "TJM_001 = JET:000\nTJM_002 = JET:000, LIM:100",
       four_jets,
       {{"TJM_001", std::sqrt(2 * top_cosines)}, {"TJM_002", undefined}}},
      // The jet balances twice the electron plus the muon; then the same with the electron reversed.
      {"ditau_mass",
       "TTM_001 = LEP:000, JET:000",
       leptons + jet(50, 180 + corner_angle / degree),
       {{"TTM_001", std::sqrt(2400)}}},
      {"ditau_mass",
       "TTM_001 = LEP:000, JET:000",
       leptons + jet(50, -corner_angle / degree),
       {{"TTM_001", -std::sqrt(2400)}}},
      {"jet_z_balance", "JZB_001 = LEP:000, JET:000", corner + electron(35, 0), {{"JZB_001", 15}}},
      // At eta = ln 2, |p| = 5 pT / 4 and pz = 3 pT / 4.
      {"razor_mass", "JRM_001 = JET:000", {jet(40, 0, std::numbers::ln2), jet(30, 90)}, {{"JRM_001", std::sqrt(5500)}}},
      {"razor_ratio", "ALR_001 = MET:000, JET:000", corner, {{"ALR_001", (50.0 * 70 + 2500) / (2 * 4900)}}},
      {"alpha_t", "ALT_001 = JET:000", corner, {{"ALT_001", 30 / std::sqrt(2400)}}},
      {"alpha_t", "ALT_001 = JET:000", {jet(50, 0), jet(30, 180), jet(20, 180)}, {{"ALT_001", 0.5}}},
  };
}

Cases angles() {
  return {
      {"delta_r", "ODR_001 = JET:000", slanted, {{"ODR_001", std::hypot(2, pi / 2)}}},
      {"delta_r", "ODR_001 = JET:000", {jet(40, 0)}, {{"ODR_001", undefined}}},
      {"opening_angle", "ODA_001 = JET:000", slanted, {{"ODA_001", std::acos(-std::tanh(1) * std::tanh(1))}}},
      {"delta_phi", "ODP_001 = JET:000", {jet(40, 350), jet(30, 20)}, {{"ODP_001", 30 * degree}}},
      {"delta_phi", "ODP_001 = JET:000", corner + jet(35, 180), {{"ODP_001", pi - corner_angle}}},
      {"delta_eta", "ODE_001 = JET:000", slanted, {{"ODE_001", 2}}},
      {"met_delta_phi", "MDP_001 = MET:-1, JET:000", corner + missing(25, 150), {{"MDP_001", 60 * degree}}},
      {"met_delta_phi", "MDP_001 = MET:-1, JET:000", corner + missing(0, 0), {{"MDP_001", undefined}}},
      {"biased_delta_phi", "BDP_001 = JET:000", {jet(40, 0), jet(30, 160)}, {{"BDP_001", 20 * degree}}},
      {"cos_theta_star", "CTS_001 = LEP:000", {electron(30, 0, 1.5), muon(20, 10, -0.5)}, {{"CTS_001", std::tanh(1)}}},
      {"lepton_projection", "LWP_001 = MET:-1, LEP:000", lepton_and_met, {{"LWP_001", 900.0 / 2500}}},
  };
}

Cases shapes() {
  return {
      {"one_minus_thrust", "TTS_001 = JET:000", corner, {{"TTS_001", 2.0 / 7}}},
      {"one_minus_thrust", "TTS_001 = JET:000", {jet(10, 0), jet(10, 120), jet(10, 240)}, {{"TTS_001", 1.0 / 3}}},
      {"thrust_minor",
       with_leading_jet("TMS_001 = JET:000, MHT:001"),
       corner,
       {{"TMS_001", (40 * 0.6 + 30 * 0.8) / 40}}},
      {"spherocity", "TOS_001 = JET:000", corner, {{"TOS_001", std::pow(pi / 2 * 3 / 7, 2)}}},
      {"sphericity", "TSS_001 = JET:000", corner, {{"TSS_001", 2 * 900.0 / 2500}}},
      {"f_parameter", "TFS_001 = JET:000", corner, {{"TFS_001", 0.75}}},
      {"girth", "GTH_001 = JET:000", prongs, {{"GTH_001", prongs_tau1}}},
      {"two_point_moment", "TPM_001 = JET:000, OPT:2", corner, {{"TPM_001", 2400 * pi * pi / 4 / 4900}}},
      {"leading_fraction", "XMX_001 = JET:000", corner, {{"XMX_001", 4.0 / 7}}},
      {"pt_dispersion", "PTD_001 = JET:000", corner, {{"PTD_001", 5.0 / 7}}},
      {"core_count", "N95_001 = JET:000\nN95_002 = JET:000, OPT:0.8", prongs, {{"N95_001", 3}, {"N95_002", 2}}},
      {"constituent_count", "NPF_001 = JET:000, OPT:35", prongs, {{"NPF_001", 2}}},
      {"subjettiness",
       "NSJ_001-003 = JET:000",
       prongs,
       {{"NSJ_001", prongs_tau1}, {"NSJ_002", prongs_tau2}, {"NSJ_003", 0}}},
      {"subjettiness_ratio", "RSJ_001 = JET:000", prongs, {{"RSJ_001", prongs_tau2 / prongs_tau1}}},
      {"sift_measure",
       "SFT_001-003 = JET:000",
       prongs,
       {{"SFT_001", prongs_d1}, {"SFT_002", prongs_d2}, {"SFT_003", undefined}}},
      {"sift_ratio", "RSM_001 = JET:000", prongs, {{"RSM_001", prongs_d2 / prongs_d1}}},
      {"pixels",
       "PX0_001-005 = JET:000",
       {jet(40, 10, 0.5), jet(30, -10, 0.5), jet(20, 10, -0.5), jet(10, 90)},
       {{"PX0_001", 0}, {"PX0_002", 30}, {"PX0_003", 20}, {"PX0_004", 40}, {"PX0_005", undefined}}},
      {"pixels", "PX9_001 = JET:000, OPT:2", corner, {{"PX9_001", 70}}},
  };
}

Cases recast_statistics() {
  // Tops of 100 GeV at rest, with Ws of 60 GeV, so that every term of S is zero.
  const Objects at_rest{electron(50, 0), jet(32, 180), jet(32, 90),
                        missing(std::hypot(18, 32), std::atan2(-32, -18) / degree)};
  const std::string roles = " = LEP:000, JET:000, MET:-1, TMS:100, WMS:60";
  const double along = std::asinh(1);
  return {
      {"mt", "MTM_001 = JET:000, MET:-1", {jet(30, 0, 1, 20), missing(40, 90)}, {{"MTM_001", std::sqrt(2400)}}},
      {"mct",
       "MCT_001 = ONE:JET_000, TWO:LEP_000",
       {jet(40, 0, 1, 30), electron(10, 0)},
       {{"MCT_001", std::sqrt(2700)}}},
      {"mct", "MCT_001 = ONE:JET_000, TWO:LEP_000", corner, {{"MCT_001", undefined}}},
      {"aplanarity", "APL_001 = JET:000", corner, {{"APL_001", 0}}},
      // The eigenvalues are 200, 200 and 900.
      {"aplanarity",
       "APL_001 = JET:000",
       {jet(10, 0, along), jet(10, 0, -along), jet(30, 90)},
       {{"APL_001", 3.0 / 13}}},
      {"topness", "TOP_001" + roles, at_rest, {{"TOP_001", -20}}},
      {"topness", "TOP_001" + roles, lepton_and_met + jet(32, 90), {{"TOP_001", undefined}}},
      {"modified_topness", "TMD_001" + roles, at_rest, {{"TMD_001", -20}}},
  };
}

Cases derived() {
  return {
      {"formula", "VAR_001 = VAL:{ $1 / $2 + 1, MET_000, MHT_000 }", corner, {{"VAR_001", 12.0 / 7}}},
      {"external",
       "EXT_001-003 = EXE:\"/bin/echo\", KEY:[MET_000, { $1 / 3, MHT_000 }]",
       corner,
       {{"EXT_001", 50}, {"EXT_002", 23.3333}, {"EXT_003", undefined}}},
      {"file_value", "XEV_001 = KEY:\"pileup\"", corner, {{"XEV_001", first_extra}}},
  };
}

Cases statistic_cases() { return sums() + masses() + angles() + shapes() + recast_statistics() + derived(); }

TEST_CASE("each statistic gives the value worked out for it") { check(statistic_cases()); }

TEST_CASE("each statistic has a worked value and a full declaration") {
  const Registry registry = standard_registry();
  const Cases cases = statistic_cases();
  for (const Module& module : registry.modules()) {
    if (!module.is_step()) check_covered(module, cases);
  }
}

}  // namespace
}  // namespace cutflow::testing
