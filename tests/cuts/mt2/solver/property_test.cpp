#include <doctest/doctest.h>
#include <hwy/targets.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <numbers>
#include <thread>
#include <vector>

#include "cutflow/cuts/mt2/solver/paths.hpp"
#include "cutflow/tests/mt2_reference/cases.hpp"
#include "cutflow/tests/mt2_reference/reference.hpp"

namespace cutflow::mt2 {
namespace {

using testing::Cases;
using testing::event_scale;
using testing::four_vector;

std::vector<Problem> of_every_family(std::uint64_t seed, int each) {
  Cases cases(seed);
  std::vector<Problem> problems;
  for (int i = 0; i < each; ++i) {
    for (const std::string_view family : testing::families()) problems.push_back(cases.next(family));
  }
  return problems;
}

bool same_bits(double a, double b) { return std::bit_cast<std::uint64_t>(a) == std::bit_cast<std::uint64_t>(b); }

bool agree(const Problem& problem, double a, double b) {
  return std::isnan(a) ? std::isnan(b) : std::abs(a - b) <= 1e-9 * std::max(a, event_scale(problem));
}

/// The worst of a leg's mass shells, as a share of the squared energy in which it is a difference.
double off_shell(const Leg& leg, const FourVector& hidden, double parent_mass, double scale) {
  const auto miss = [&](const FourVector& p, double mass) {
    return std::abs(p.mass2() - mass * mass) / (p.e * p.e + scale * scale);
  };
  const FourVector mediator = leg.is_two_step ? hidden + four_vector(leg.secondary) : hidden;
  return std::max({miss(hidden, leg.hidden_mass), miss(mediator, leg.is_two_step ? leg.mediator_mass : leg.hidden_mass),
                   miss(mediator + four_vector(leg.visible), parent_mass), -hidden.e / scale});
}

Leg turned(Leg leg, double angle, double rapidity) {
  for (Particle* p : {&leg.visible, &leg.secondary}) {
    *p = {p->px * std::cos(angle) - p->py * std::sin(angle), p->px * std::sin(angle) + p->py * std::cos(angle),
          p->pz * std::cosh(rapidity) + four_vector(*p).e * std::sinh(rapidity), p->mass};
  }
  return leg;
}

TEST_CASE("a true decay never gives more than its parent's mass") {
  Cases cases(11);
  for (int i = 0; i < 6000; ++i) {
    const testing::TrueDecay decay = cases.true_decay(i % 3 > 0, i % 3 > 1);
    REQUIRE(solve(decay.problem).value <= decay.parent_mass * (1 + 1e-9));
  }
}

TEST_CASE("the hidden momenta satisfy every mass shell and add up to the missing momentum") {
  int defined = 0, witnessed = 0;
  for (const Problem& problem : of_every_family(12, 20)) {
    const Details details = solve_in_detail(problem);
    defined += details.result.defined() ? 1 : 0;
    if (!details.hidden) continue;
    ++witnessed;
    const auto [a, b] = *details.hidden;
    const double scale = event_scale(problem), mass = details.result.value;
    REQUIRE(off_shell(problem.a, a, mass, scale) < 1e-10);
    REQUIRE(off_shell(problem.b, b, mass, scale) < 1e-10);
    REQUIRE(std::hypot(a.px + b.px - problem.met_x, a.py + b.py - problem.met_y) < 1e-14 * (scale + a.e));
  }
  CHECK(witnessed > 0.98 * defined);  // The rest are attained at infinity only.
}

TEST_CASE("swapping the legs and rescaling by a power of two change nothing") {
  for (const Problem& problem : of_every_family(13, 15)) {
    const Result result = solve(problem), swapped = solve({problem.b, problem.a, problem.met_x, problem.met_y});
    REQUIRE(agree(problem, result.value, swapped.value));
    REQUIRE(result.reason == swapped.reason);
    REQUIRE(agree(problem, result.value, 0x1p300 * solve(testing::rescaled(problem, 0x1p-300)).value));
  }
}

// These round the inputs, so they leave out the families in which the last bit matters.
TEST_CASE("rotating, boosting a leg along the beam and rescaling change nothing") {
  Cases cases(14);
  for (int i = 0; i < 200; ++i) {
    for (const char* family : {"top-b", "top-w", "top-tau", "one-one", "two-one", "two-two", "light-visible",
                               "light-secondary", "equal-rapidity", "equal-rapidity-twice", "no-upstream"}) {
      const Problem problem = cases.next(family);
      const double value = solve(problem).value, angle = cases.uniform(0, 6), factor = cases.uniform(0.001, 1000);
      const Particle met = turned(one_step({problem.met_x, problem.met_y}, 0), angle, 0).visible;
      const Problem moved{turned(problem.a, angle, cases.uniform(-2, 2)), turned(problem.b, angle, 0), met.px, met.py};
      REQUIRE(agree(problem, value, solve(moved).value));
      REQUIRE(agree(problem, value, solve(testing::rescaled(problem, factor)).value / factor));
    }
  }
}

TEST_CASE("a batch gives the bits of single solves, with every instruction set and in any company") {
  std::vector<Problem> problems = of_every_family(15, 20);
  problems[7].met_x = NAN, problems[9].b.hidden_mass = -1;
  std::vector<double> singles(problems.size());
  std::transform(problems.begin(), problems.end(), singles.begin(), [](const Problem& p) { return solve(p).value; });
  for (const auto target : hwy::SupportedAndGeneratedTargets()) {
    hwy::SetSupportedTargetsForTest(target | HWY_SCALAR | HWY_EMU128);
    for (const std::size_t size : {problems.size(), std::size_t{13}}) {
      std::vector<double> values(problems.size());
      for (std::size_t first = 0; first < problems.size(); first += size) {
        const std::size_t count = std::min(size, problems.size() - first);
        solve(std::span(problems).subspan(first, count), std::span(values).subspan(first, count));
      }
      CHECK(std::equal(values.begin(), values.end(), singles.begin(), same_bits));
    }
  }
  hwy::SetSupportedTargetsForTest(0);
}

TEST_CASE("threads do not disturb each other") {
  const std::vector<Problem> problems = of_every_family(16, 4);
  std::vector<double> alone(problems.size()), first(alone), second(alone);
  solve(problems, alone);
  std::thread other([&] { solve(problems, first); });
  solve(problems, second);
  other.join();
  CHECK(std::equal(alone.begin(), alone.end(), first.begin(), same_bits));
  CHECK(std::equal(alone.begin(), alone.end(), second.begin(), same_bits));
}

TEST_CASE("one-step legs agree with the careful path, however unlike the scales are") {
  Cases cases(18);
  const auto size = [&] { return cases.uniform(0, 1) < 0.1 ? 0 : std::pow(10, cases.uniform(-3, 3)); };
  // Directions are often nearly parallel or nearly opposite.
  const auto particle = [&] {
    const double pt = size(), side = cases.uniform(-1, 1) < 0 ? 1 : 1 + std::numbers::pi;
    const double angle = side + cases.uniform(-1, 1) * std::pow(10, cases.uniform(-5, 3));
    return Particle{pt * std::cos(angle), pt * std::sin(angle), 0, size()};
  };
  for (int i = 0; i < 3000; ++i) {
    const Particle met = particle();
    const Problem problem{one_step(particle(), size()), one_step(particle(), size()), met.px, met.py};
    const Result result = solve(problem), careful = solve_carefully(problem);
    REQUIRE(std::abs(result.value - careful.value) <= 1e-10 * std::max(careful.value, event_scale(problem)));
    REQUIRE(result.kind == careful.kind);
  }
}

TEST_CASE("ordinary problems hardly ever need the careful path") {
  Cases cases(17);
  int careful = 0;
  for (int i = 0; i < 5000; ++i) {
    for (const char* family : {"top-b", "top-w", "top-tau"}) careful += solve_quickly(cases.next(family)) ? 0 : 1;
  }
  CHECK(careful < 10);
}

}  // namespace
}  // namespace cutflow::mt2
