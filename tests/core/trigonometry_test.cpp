#include "cutflow/core/trigonometry.hpp"

#include <doctest/doctest.h>

#include <random>
#include <vector>

#include "cutflow/core/graph/momentum_queue.hpp"

namespace cutflow::testing {
namespace {

/// Whole quarter turns, where a sine or a cosine nearly vanishes, and numbers of all sizes up to beyond the reach.
std::vector<double> trial_angles() {
  std::vector<double> angles;
  for (int quarters = -45; quarters <= 45; ++quarters) angles.push_back(quarters * std::numbers::pi / 2);
  std::mt19937_64 random(1);
  for (const double size : {1e-200, 1e-8, 0.1, 1.0, 3.2, 7.0, 70.0}) {
    for (int i = 0; i < 1000; ++i) angles.push_back(std::uniform_real_distribution(-size, size)(random));
  }
  return angles;
}

bool is_within_three_units(double found, long double expected) {
  return std::abs(found - expected) <= 3 * 0x1p-52 * std::abs(expected);
}

TEST_CASE("the series agree with the system's functions in extended precision") {
  for (const double x : trial_angles()) {
    CAPTURE(x);
    const auto precise = static_cast<long double>(x);
    REQUIRE(is_within_three_units(trigonometry::sin_cos(x).sine, std::sin(precise)));
    REQUIRE(is_within_three_units(trigonometry::sin_cos(x).cosine, std::cos(precise)));
    REQUIRE(is_within_three_units(trigonometry::sinh(x), std::sinh(precise)));
  }
  CHECK(std::isnan(trigonometry::sin_cos(HUGE_VAL).sine));
  CHECK(std::isnan(trigonometry::sinh(undefined)));
}

TEST_CASE("momenta have the same bits in vectors as one by one") {
  const std::vector<double> angles = trial_angles();
  std::vector<FourVector> momenta(angles.size());
  graph::MomentumQueue queue;
  for (std::size_t i = 0; i < angles.size(); ++i) queue.add(30.5, angles[i], angles[i / 2], 4.8, momenta[i]);
  queue.finish();
  for (std::size_t i = 0; i < angles.size(); ++i) {
    const FourVector alone = FourVector::from_pt_eta_phi_mass(30.5, angles[i], angles[i / 2], 4.8);
    REQUIRE(std::array{alone.e, alone.px, alone.py, alone.pz} ==
            std::array{momenta[i].e, momenta[i].px, momenta[i].py, momenta[i].pz});
  }
}

}  // namespace
}  // namespace cutflow::testing
