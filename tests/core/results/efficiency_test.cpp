#include <doctest/doctest.h>

#include <array>
#include <random>

#include "cutflow/core/results/statistics.hpp"

namespace cutflow::tables {
namespace {

/// Events with x uniform from 0 to 1, which pass if x is below the cut.
struct ToySample {
  int events;
  double cut;
  double slope = 0;           ///< The size of a weight is 1 + slope * x.
  double negative_share = 0;  ///< Of the events that pass. Half as many of the others are negative.
  double cross_section = 1;

  double true_efficiency() const {
    const auto integral = [&](double x) { return x + slope * x * x / 2; };
    const double passed = (1 - 2 * negative_share) * integral(cut);
    return passed / (passed + (1 - negative_share) * (integral(1) - integral(cut)));
  }
};

/// The share of simulated experiments whose interval holds the true efficiency of the samples together.
double coverage(const std::vector<ToySample>& samples) {
  constexpr int experiments = 4000;
  std::mt19937_64 engine(1);
  const auto uniform = [&] { return static_cast<double>(engine() >> 11U) * 0x1p-53; };
  double passing = 0, total = 0;
  for (const ToySample& sample : samples) {
    passing += sample.cross_section * sample.true_efficiency();
    total += sample.cross_section;
  }
  int covered = 0;
  for (int experiment = 0; experiment < experiments; ++experiment) {
    std::vector<std::array<Tally, 2>> tallies(samples.size());
    std::vector<Trial> trials;
    for (const ToySample& sample : samples) {
      std::array<double, 2> sum{}, squares{};  // Of those that pass, and of all.
      std::uint64_t negative = 0;
      for (int event = 0; event < sample.events; ++event) {
        const double x = uniform();
        const bool passes = x < sample.cut, flipped = uniform() < sample.negative_share / (passes ? 1 : 2);
        const double weight = (1 + sample.slope * x) * (flipped ? -1 : 1);
        negative += flipped ? 1 : 0;
        for (std::size_t set = passes ? 0 : 1; set < 2; ++set) {
          sum[set] += weight;
          squares[set] += weight * weight;
        }
      }
      std::array<Tally, 2>& own = tallies[trials.size()];
      for (std::size_t set = 0; set < 2; ++set) {
        own[set].sum_w.add(sum[set]);
        own[set].sum_w2.add(squares[set]);
      }
      own[1].negative = negative;
      trials.push_back({own[0], own[1], own[1], sample.cross_section / sum[1]});
    }
    const Estimate found = efficiency(trials);
    covered += found.low <= passing / total && passing / total <= found.high ? 1 : 0;
  }
  return covered / static_cast<double>(experiments);
}

// 4000 experiments measure a coverage to 0.0074.
constexpr double nominal_coverage = 0.6827, coverage_margin = 0.025;

TEST_CASE("the efficiency error covers 68 % with weights of either sign") {
  const std::vector<std::vector<ToySample>> cases{{{500, 0.3}},
                                                  {{500, 0.3, 20}},
                                                  {{500, 0.8, 5, 0.25}},
                                                  {{300, 0.2, 0, 0.3}},
                                                  {{200, 0.9, 3, 0, 1}, {300, 0.15, 0, 0.1, 2}}};
  for (const std::vector<ToySample>& samples : cases) {
    const double found = coverage(samples);
    CAPTURE(found);
    CHECK(std::abs(found - nominal_coverage) < coverage_margin);
  }
}

TEST_CASE("with few events on one side, the interval covers at least 68 %") {
  for (const ToySample& sample : {ToySample{5, 0.5}, ToySample{50, 0.02}, ToySample{50, 0.97}, ToySample{200, 0.002},
                                  ToySample{100, 0.05, 3}, ToySample{100, 0.98, 3}}) {
    const double found = coverage({sample});
    CAPTURE(found);
    CHECK(found > nominal_coverage - coverage_margin);
  }
}

TEST_CASE("at 0 and 100 % the interval ends where so extreme a count has a chance of 15.87 %") {
  Tally none, all;
  all.add_unweighted(40);
  const double reach = std::pow(std::erfc(1 / std::sqrt(2)) / 2, 1.0 / 40);
  const Estimate empty = efficiency(std::array{Trial{none, all, all}}),
                 full = efficiency(std::array{Trial{all, all, all}});
  CHECK(empty.low == 0);
  CHECK(empty.high == doctest::Approx(1 - reach).epsilon(1e-10));
  CHECK(full.low == doctest::Approx(reach).epsilon(1e-10));
  CHECK(full.high == 1);
  CHECK_FALSE(is_defined(efficiency(std::array{Trial{none, none, all}}).value));
}

TEST_CASE("sums that no events could give have no interval of counts") {
  Tally passed, tried;
  passed.add(1);
  passed.sum_w.add(999);
  tried.add(1);
  const Estimate found = efficiency(std::array{Trial{passed, tried, tried}});
  CHECK(found.value == 1000);
  CHECK(found.symmetric);
}

}  // namespace
}  // namespace cutflow::tables
