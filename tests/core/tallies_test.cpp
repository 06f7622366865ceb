#include "cutflow/core/tallies.hpp"

#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <random>

namespace cutflow::testing {
namespace {

bool same_tally(const Tally& a, const Tally& b) {
  return a.events == b.events && a.negative == b.negative && a.zero == b.zero && a.sum_w.parts() == b.sum_w.parts() &&
         a.sum_w2.parts() == b.sum_w2.parts() && a.sum_negative_w.parts() == b.sum_negative_w.parts() &&
         a.sum_negative_w2.parts() == b.sum_negative_w2.parts();
}

/// Weights of either sign, with exponents in a range, in about two bins of three.
std::vector<Tally> random_tallies(std::mt19937_64& random, std::size_t size, int least, int most) {
  std::vector<Tally> tallies(size);
  for (std::size_t entry = 0; entry < 3 * size; ++entry) {
    const double mantissa = entry % 7 == 0 ? 0 : std::uniform_real_distribution(-1.0, 1.0)(random);
    const std::size_t bin = random() % size;
    if (bin % 3 != 1) tallies[bin].add(std::ldexp(mantissa, std::uniform_int_distribution(least, most)(random)));
  }
  return tallies;
}

TEST_CASE("packed tallies keep every bit, from subnormal weights to the largest, and add up as plain ones do") {
  std::mt19937_64 random(1);
  for (const auto& [least, most] : {std::pair(0, 0), {-20, 9}, {-1074, -1000}, {-540, -500}, {-1074, 332}}) {
    std::vector<Tally> plain = random_tallies(random, 300, least, most);
    const std::vector<Tally> more = random_tallies(random, 300, -3, 3);
    Tallies packed(plain);
    CHECK(std::ranges::equal(packed.unpacked(), plain, same_tally));
    packed += Tallies(more);
    std::size_t wrong = 0;
    for (std::size_t bin = 0; bin < plain.size(); ++bin) {
      plain[bin] += more[bin];
      wrong +=
          static_cast<std::size_t>(!same_tally(packed[bin], plain[bin]) || packed.events(bin) != plain[bin].events ||
                                   packed.sum_w(bin) != plain[bin].sum_w.value());
    }
    CHECK(wrong == 0);
    CHECK(packed.bytes() == Tallies(plain).bytes());
  }
}

TEST_CASE("a table of tallies has the layout that the manual describes") {
  std::vector<Tally> plain(3);
  plain[2].add(-1.5);
  // One row. Then the widths, the scales, and the row: place 2, one event, a negative one, and -1.5 and 2.25 twice.
  const std::vector<std::uint8_t> expected{1,   0,   0, 0, 1, 1,    1,    0,    2, 2,    2,    2,    134, 134,
                                           134, 134, 2, 1, 1, 0x80, 0xFE, 0x40, 2, 0x80, 0xFE, 0x40, 2};
  const std::string bytes(expected.begin(), expected.end());
  CHECK(Tallies(plain).bytes() == bytes);
  CHECK(same_tally(Tallies::from_bytes(3, bytes).value()[2], plain[2]));
  CHECK(!Tallies::from_bytes(2, bytes));
  CHECK(!Tallies::from_bytes(3, bytes.substr(0, bytes.size() - 1)));
  CHECK(!Tallies::from_bytes(3, std::string(bytes).replace(18, 1, "\2")));
}

TEST_CASE("regrouping adds tallies up, and drops those without a place") {
  std::vector<Tally> plain(5);
  for (std::size_t bin = 0; bin < plain.size(); ++bin) plain[bin].add(std::ldexp(1, static_cast<int>(bin)));
  const Tallies pairs = Tallies(plain).regrouped(2, [](std::size_t bin) { return bin / 2; });
  CHECK(pairs.size() == 2);
  CHECK(pairs.sum_w(0) == 1 + 2);
  CHECK(pairs.sum_w(1) == 4 + 8);
}

}  // namespace
}  // namespace cutflow::testing
