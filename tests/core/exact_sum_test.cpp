#include "cutflow/core/exact_sum.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>

namespace cutflow::testing {
namespace {

ExactSum sum_of(const std::vector<double>& terms) {
  ExactSum sum;
  for (const double term : terms) sum.add(term);
  return sum;
}

TEST_CASE("a sum keeps terms that are too far apart for two doubles, in any order and any split") {
  std::vector<double> terms{-0x1p200, -0x1p100, 0x1p-200, 0x1p-100, 3, 0x1p100, 0x1p200};
  const std::vector<double> left{3, 0x1p-100, 0x1p-200};
  std::size_t wrong = 0;
  do {
    ExactSum joined = sum_of({terms.begin(), terms.begin() + 4});
    joined += sum_of({terms.begin() + 4, terms.end()});
    wrong += static_cast<std::size_t>(sum_of(terms).parts() != left || joined.parts() != left);
  } while (std::ranges::next_permutation(terms).found);
  CHECK(wrong == 0);
}

TEST_CASE("the smallest term of a sum decides a tie in its rounding") {
  CHECK(sum_of({1, 0x1p-53}).value() == 1);
  CHECK(sum_of({1, 0x1p-53, 0x1p-200}).value() == std::nextafter(1.0, 2.0));
  CHECK(sum_of({1, 0x1p-53, -0x1p-200}).value() == 1);
}

}  // namespace
}  // namespace cutflow::testing
