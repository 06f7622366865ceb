// Highway includes this file once for each instruction set, and picks one at run time.

#include <cmath>
#include <limits>

#include "cutflow/core/graph/weight_simd.hpp"

// Memory bounds these loops, so that further sets would only add to the time to compile.
#define HWY_DISABLED_TARGETS (~(HWY_AVX2 | HWY_NEON | HWY_EMU128 | HWY_SCALAR))
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "cutflow/core/graph/weight_simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace cutflow::graph::simd::HWY_NAMESPACE {  // NOLINT(readability-identifier-naming): Highway names it.

#include "cutflow/core/graph/simd_tools.inl"

HWY_INLINE double total_of(Vector vector) { return hn::GetLane(hn::SumOfLanes(Tag(), vector)); }

constexpr double room = 2 * most_weights, level = room * 0x1p-53;

/// Moves the multiples of the last bit of `large` from x to the sum. Those of 1024 values add up without rounding
/// (S. M. Rump, T. Ogita and S. Oishi, SIAM J. Sci. Comput. 31 (2008) 189).
HWY_INLINE void extract(Vector large, Vector& x, Vector& sum) {
  const Vector part = hn::Sub(hn::Add(large, x), large);
  x = hn::Sub(x, part);
  sum = hn::Add(sum, part);
}

bool sum_exactly(const double* weights, std::size_t count, WeightSums& sums) {
  const std::size_t whole = count / width * width;
  const Vector last = load_rest(weights + whole, count - whole);
  Vector most = hn::Abs(last);
  for (std::size_t i = 0; i < whole; i += width) most = hn::Max(most, hn::Abs(hn::LoadU(Tag(), weights + i)));
  const double greatest = hn::GetLane(hn::MaxOfLanes(Tag(), most));
  if (!(greatest > 1e-100 && greatest < 1e100)) return false;

  const double bound = std::ldexp(2, std::ilogb(greatest));
  const Vector w_0 = all(bound * room), w_1 = hn::Mul(w_0, all(level));
  const Vector s_0 = all(bound * bound * room), s_1 = hn::Mul(s_0, all(level)), s_2 = hn::Mul(s_1, all(level));
  Vector a = all(0), b = a, c = a, d = a, e = a, left_over = a;
  std::size_t negative = 0, positive = 0;
  for (std::size_t i = 0; i <= whole; i += width) {
    Vector x = i < whole ? hn::LoadU(Tag(), weights + i) : last;
    negative += hn::CountTrue(Tag(), hn::Lt(x, all(0)));
    positive += hn::CountTrue(Tag(), hn::Gt(x, all(0)));
    Vector square = hn::Mul(x, x);
    extract(w_0, x, a);
    extract(w_1, x, b);
    extract(s_0, square, c);
    extract(s_1, square, d);
    extract(s_2, square, e);
    left_over = hn::Or(left_over, hn::Or(x, square));
  }
  sums = {{total_of(a), total_of(b)}, {total_of(c), total_of(d), total_of(e)}, negative, count - negative - positive};
  return hn::AllTrue(Tag(), is_false(left_over));
}

void ends_of_four(const double* interleaved, std::size_t count, double* least, double* most) {
  for (std::size_t lane = 0; lane < abreast; lane += width) {
    Vector low = all(HUGE_VAL), high = all(0);
    Mask positive = known(low);
    for (std::size_t row = 0; row < count; ++row) {
      const Vector x = hn::LoadU(Tag(), interleaved + abreast * row + lane);
      low = hn::Min(low, x);
      high = hn::Max(high, x);
      positive = hn::And(positive, hn::Gt(x, all(0)));
    }
    hn::StoreU(hn::IfThenElseZero(positive, low), Tag(), least + lane);
    hn::StoreU(high, Tag(), most + lane);
  }
}

/// What the last extraction leaves of each value is so small that it too adds up without rounding.
template <bool Wide>
HWY_INLINE void sum_lanes(const Products& products, ProductSums& sums) {
  for (std::size_t lane = 0; lane < abreast; lane += width) {
    const Vector bound = hn::LoadU(Tag(), products.bounds + lane), w_0 = hn::Mul(bound, all(room));
    const Vector s_0 = hn::Mul(bound, w_0), s_1 = hn::Mul(s_0, all(level));
    Vector a = all(0), b = a, c = a, d = a, e = a;
    for (std::size_t i = 0; i < products.count; ++i) {
      Vector x =
          hn::Mul(all(products.weights[i]), hn::LoadU(Tag(), products.factors + abreast * products.rows[i] + lane));
      Vector square = hn::Mul(x, x);
      extract(w_0, x, a);
      extract(s_0, square, c);
      if constexpr (Wide) extract(s_1, square, d);
      b = hn::Add(b, x);
      (Wide ? e : d) = hn::Add(Wide ? e : d, square);
    }
    const auto add = [lane](Vector sum, double* to)
                         HWY_ATTR { hn::StoreU(hn::Add(sum, hn::LoadU(Tag(), to + lane)), Tag(), to + lane); };
    add(a, sums.w[0]);
    add(b, sums.w[1]);
    add(c, sums.w2[0]);
    add(d, sums.w2[1]);
    add(e, sums.w2[2]);
  }
}

void sum_four(const Products& products, ProductSums& sums) {
  products.spread > 0x1p15 ? sum_lanes<true>(products, sums) : sum_lanes<false>(products, sums);
}

}  // namespace cutflow::graph::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace cutflow::graph::simd {

HWY_EXPORT(sum_exactly);
HWY_EXPORT(ends_of_four);
HWY_EXPORT(sum_four);

bool sum_weights(std::span<const double> weights, WeightSums& sums) {
  return HWY_DYNAMIC_DISPATCH(sum_exactly)(weights.data(), weights.size(), sums);
}

void find_ends(const double* interleaved, std::size_t count, double* least, double* most) {
  HWY_DYNAMIC_DISPATCH(ends_of_four)(interleaved, count, least, most);
}

void sum_products(const Products& products, ProductSums& sums) { HWY_DYNAMIC_DISPATCH(sum_four)(products, sums); }

}  // namespace cutflow::graph::simd
#endif
