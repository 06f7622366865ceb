#include "cutflow/core/range.hpp"

#include <doctest/doctest.h>

namespace cutflow::testing {
namespace {

TEST_CASE("the quick test of a range agrees with its definition at every kind of end") {
  const std::vector<double> numbers{undefined, -HUGE_VAL, -1, -0.0, 0, 0x1p-1074, 1, std::nextafter(1.0, 2.0),
                                    HUGE_VAL};
  for (const double min : numbers) {
    for (const double max : numbers) {
      for (const unsigned excluded : {0U, 1U, 2U, 3U}) {
        const Range range{min, max, 0, (excluded & 1U) != 0, (excluded & 2U) != 0};
        for (const double value : numbers) {
          INFO(min, " to ", max, ", excluded ", excluded, ", value ", value);
          CHECK(RangeTest(range)(value) == range.contains(value));
        }
      }
    }
  }
}

}  // namespace
}  // namespace cutflow::testing
