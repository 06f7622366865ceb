// Each mode against the least of its role assignments, listed here by hand and put to the solver one by one.

#include "cutflow/cuts/mt2/solver/mt2.hpp"
#include "cutflow/tests/support/module_cases.hpp"

namespace cutflow::testing {
namespace {

const Object lone_lepton = electron(60, 20, 0.4), met_row = missing(40, 90);
const Objects top_jets{jet(150, 100, -0.3, 15), jet(90, 340, 1.1, 10), jet(70, 170, 0.2, 8), jet(45, 60, -1.2, 6)};

mt2::Particle particle(const Object& object) { return mt2::Particle::from(momentum_of(object)); }
mt2::Leg lost_w(std::size_t b) { return mt2::one_step(particle(top_jets[b]), 80.4); }
mt2::Leg seen_w(std::size_t b, const Object& daughter) {
  return mt2::two_step(particle(top_jets[b]), particle(daughter), 80.4, 0);
}
mt2::Leg jet_and_lepton(std::size_t b) {
  return mt2::one_step(mt2::Particle::from(momentum_of(top_jets[b]) + momentum_of(lone_lepton)), 0);
}

double least_of(const std::vector<std::pair<mt2::Leg, mt2::Leg>>& assignments,
                const FourVector& met = momentum_of(met_row)) {
  double least = undefined;
  for (const auto& [a, b] : assignments) least = std::fmin(least, mt2::solve({a, b, met.px, met.py}).value);
  REQUIRE(is_defined(least));
  return least;
}

Case top_case(const std::string& mode, std::initializer_list<std::size_t> tagged, double expected) {
  Objects objects = top_jets + lone_lepton + met_row;
  for (const std::size_t place : tagged) objects[place].btag = 1;
  return {"mt2", "MT2_001 = MET:-1, LEP:000, JET:000, MOD:" + mode, objects, {{"MT2_001", expected}}};
}

TEST_CASE("with two tags, the top-pair modes try both orders of the tagged jets") {
  const Object& l = lone_lepton;
  const double w = least_of({{seen_w(1, l), lost_w(2)}, {seen_w(2, l), lost_w(1)}});
  const double hardest_tau = least_of({{seen_w(1, l), seen_w(2, top_jets[0])}, {seen_w(2, l), seen_w(1, top_jets[0])}});
  const double other_tau = least_of({{seen_w(1, l), seen_w(2, top_jets[3])}, {seen_w(2, l), seen_w(1, top_jets[3])}});
  REQUIRE(other_tau < hardest_tau);
  check({top_case("MBL", {1, 2}, least_of({{jet_and_lepton(1), lost_w(2)}, {jet_and_lepton(2), lost_w(1)}})),
         top_case("MTW", {1, 2}, w), top_case("2", {1, 2}, w), top_case("TAU", {1, 2}, hardest_tau),
         top_case("3", {1, 2}, other_tau),
         top_case("MTB", {1, 2}, least_of({{lost_w(1), lost_w(2)}}, momentum_of(met_row) + momentum_of(l)))});
}

TEST_CASE("with fewer tags, untagged jets fill the places") {
  std::vector<std::pair<mt2::Leg, mt2::Leg>> with_first, all;
  for (std::size_t a = 0; a < top_jets.size(); ++a) {
    for (std::size_t b = 0; b < top_jets.size(); ++b) {
      if (a != b) all.emplace_back(jet_and_lepton(a), lost_w(b));
      if (a != b && a * b == 0) with_first.push_back(all.back());
    }
  }
  REQUIRE(least_of(all) < least_of(with_first));
  check({top_case("1", {0}, least_of(with_first)), top_case("1", {}, least_of(all))});
}

TEST_CASE("the general mode takes its roles from the lists, and UDF stands in for no value") {
  const Objects two_jets{top_jets[1], top_jets[2], lone_lepton, met_row};
  const std::string roles = "MT2_001 = MET:-1, MOD:[GEN,JET_000,JET_000,0,80.4,LEP_000,UNDEF,80.4,UNDEF";
  const mt2::Leg near = seen_w(1, lone_lepton), far = seen_w(2, lone_lepton);
  check({{"mt2", roles + "]", two_jets, {{"MT2_001", least_of({{near, lost_w(2)}, {far, lost_w(1)}})}}},
         {"mt2", roles + ",1]", two_jets, {{"MT2_001", least_of({{near, lost_w(2)}})}}},
         {"mt2", roles + "]", {top_jets[0], met_row}, {{"MT2_001", undefined}}},
         {"mt2", roles + "], UDF:500", {top_jets[0], met_row}, {{"MT2_001", 500}}}});
}

TEST_CASE("of two jets that make the lightest leg either way round, the harder is the secondary, as in AEACuS") {
  // Jets 0 and 2 are the lightest pair, at 130 GeV against 176 and 269.
  const Objects three_jets{top_jets[0], top_jets[1], top_jets[2], met_row};
  const double expected = least_of({{seen_w(2, top_jets[0]), lost_w(1)}});
  REQUIRE(expected != least_of({{seen_w(0, top_jets[2]), lost_w(1)}}));
  check({{"mt2",
          "MT2_001 = MET:-1, MOD:[GEN,JET_000,JET_000,0,80.4,JET_000,UNDEF,80.4,UNDEF,1]",
          three_jets,
          {{"MT2_001", expected}}}});
}

}  // namespace
}  // namespace cutflow::testing
