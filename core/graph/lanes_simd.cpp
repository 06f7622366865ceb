// Highway includes this file once for each instruction set, and picks one at run time.

#include <cmath>
#include <limits>
#include <numbers>

#include "cutflow/core/graph/lanes.hpp"

// Memory bounds these loops, so that further sets would only add to the time to compile.
#define HWY_DISABLED_TARGETS (~(HWY_AVX2 | HWY_NEON | HWY_EMU128 | HWY_SCALAR))
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "cutflow/core/graph/lanes_simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace cutflow::graph::lanes::HWY_NAMESPACE {  // NOLINT(readability-identifier-naming): Highway names it.
namespace hn = hwy::HWY_NAMESPACE;

using Tag = hn::CappedTag<double, 4>;
using Vector = hn::Vec<Tag>;
using Mask = hn::Mask<Tag>;
constexpr std::size_t width = hn::MaxLanes(Tag());

HWY_INLINE Vector all(double value) { return hn::Set(Tag(), value); }
HWY_INLINE Vector none() { return all(std::numeric_limits<double>::quiet_NaN()); }
HWY_INLINE Mask known(Vector x) { return hn::Eq(x, x); }
HWY_INLINE Mask known(Vector x, Vector y) { return hn::And(known(x), known(y)); }
HWY_INLINE Mask is_false(Vector x) { return hn::Eq(x, all(0)); }
HWY_INLINE Mask is_true(Vector x) { return hn::Gt(hn::Abs(x), all(0)); }
HWY_INLINE Vector truth(Mask holds, Mask is_known) {
  return hn::IfThenElse(is_known, hn::IfThenElseZero(holds, all(1)), none());
}

/// The last few values of a column, and zeros after them.
HWY_INLINE Vector load_rest(const double* values, std::size_t count) {
  double padded[width] = {};
  for (std::size_t i = 0; i < count; ++i) padded[i] = values[i];
  return hn::LoadU(Tag(), padded);
}

HWY_INLINE void store_rest(Vector vector, double* values, std::size_t count) {
  double padded[width];
  hn::StoreU(vector, Tag(), padded);
  for (std::size_t i = 0; i < count; ++i) values[i] = padded[i];
}

template <Arithmetic Kind>
HWY_INLINE Vector result_of(Vector x, Vector y) {
  using enum Arithmetic;
  if constexpr (Kind == add) return hn::Add(x, y);
  if constexpr (Kind == subtract) return hn::Sub(x, y);
  if constexpr (Kind == multiply) return hn::Mul(x, y);
  if constexpr (Kind == divide) return hn::IfThenElse(is_false(y), none(), hn::Div(x, y));
  if constexpr (Kind == less) return truth(hn::Lt(x, y), known(x, y));
  if constexpr (Kind == less_equal) return truth(hn::Le(x, y), known(x, y));
  if constexpr (Kind == equal) return truth(hn::Eq(x, y), known(x, y));
  if constexpr (Kind == not_equal) return truth(hn::Not(hn::Eq(x, y)), known(x, y));
  // In three-valued logic, one known operand can settle the result.
  if constexpr (Kind == both) {
    const Mask fails = hn::Or(is_false(x), is_false(y));
    return truth(hn::Not(fails), hn::Or(fails, known(x, y)));
  }
  if constexpr (Kind == either) {
    const Mask holds = hn::Or(is_true(x), is_true(y));
    return truth(holds, hn::Or(holds, known(x, y)));
  }
  if constexpr (Kind == least) return hn::IfThenElse(known(y), hn::IfThenElse(hn::Lt(y, x), y, x), y);
  if constexpr (Kind == greatest) return hn::IfThenElse(known(y), hn::IfThenElse(hn::Gt(y, x), y, x), y);
  if constexpr (Kind == fallback) return hn::IfThenElse(known(x), x, y);
  if constexpr (Kind == delta_phi) {
    const Vector turn = all(2 * std::numbers::pi), apart = hn::Abs(hn::Sub(x, y));
    const Vector one_way = hn::IfThenElse(hn::Gt(apart, turn), hn::Sub(apart, turn), apart);
    const Vector other_way = hn::Sub(turn, one_way);
    return hn::IfThenElse(hn::Lt(other_way, one_way), other_way, one_way);
  }
  if constexpr (Kind == hypotenuse) return hn::Sqrt(hn::Add(hn::Mul(x, x), hn::Mul(y, y)));
  if constexpr (Kind == negate) return hn::Neg(x);
  if constexpr (Kind == magnitude) return hn::Abs(x);
  if constexpr (Kind == root) return hn::Sqrt(x);
  if constexpr (Kind == is_zero) return truth(is_false(x), known(x));
  if constexpr (Kind == is_defined) return hn::IfThenElseZero(known(x), all(1));
}

template <Arithmetic Kind = Arithmetic::add>
void apply_kind(Arithmetic arithmetic, const double* a, const double* b, double* out, std::size_t count) {
  if constexpr (Kind != Arithmetic::is_defined) {
    constexpr auto next = static_cast<Arithmetic>(static_cast<int>(Kind) + 1);
    if (arithmetic != Kind) return apply_kind<next>(arithmetic, a, b, out, count);
  }
  std::size_t i = 0;
  for (; i + width <= count; i += width) {
    hn::StoreU(result_of<Kind>(hn::LoadU(Tag(), a + i), hn::LoadU(Tag(), b + i)), Tag(), out + i);
  }
  store_rest(result_of<Kind>(load_rest(a + i, count - i), load_rest(b + i, count - i)), out + i, count - i);
}

void apply_any(Arithmetic arithmetic, const double* a, const double* b, double* out, std::size_t count) {
  apply_kind(arithmetic, a, b, out, count);
}

void choose_each(const double* condition, const double* yes, const double* no, double* out, std::size_t count) {
  std::size_t i = 0;
  for (; i + width <= count; i += width) {
    const Vector test = hn::LoadU(Tag(), condition + i);
    const Vector chosen = hn::IfThenElse(is_false(test), hn::LoadU(Tag(), no + i), hn::LoadU(Tag(), yes + i));
    hn::StoreU(hn::IfThenElse(known(test), chosen, test), Tag(), out + i);
  }
  for (; i < count; ++i) out[i] = std::isnan(condition[i]) ? condition[i] : condition[i] == 0 ? no[i] : yes[i];
}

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

void interleave_four(const double* const* columns, std::size_t count, double* out, double* least, double* most) {
  std::size_t i = 0;
  for (; i + width <= count; i += width) {
    hn::StoreInterleaved4(hn::LoadU(Tag(), columns[0] + i), hn::LoadU(Tag(), columns[1] + i),
                          hn::LoadU(Tag(), columns[2] + i), hn::LoadU(Tag(), columns[3] + i), Tag(), out + abreast * i);
  }
  for (std::size_t at = abreast * i; at < abreast * count; ++at) out[at] = columns[at % abreast][at / abreast];
  for (std::size_t lane = 0; lane < abreast; lane += width) {
    Vector low = all(HUGE_VAL), high = all(0);
    Mask positive = known(low);
    for (std::size_t row = 0; row < count; ++row) {
      const Vector x = hn::LoadU(Tag(), out + abreast * row + lane);
      low = hn::Min(low, x), high = hn::Max(high, x), positive = hn::And(positive, hn::Gt(x, all(0)));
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
    add(a, sums.w[0]), add(b, sums.w[1]), add(c, sums.w2[0]), add(d, sums.w2[1]), add(e, sums.w2[2]);
  }
}

void sum_four(const Products& products, ProductSums& sums) {
  products.spread > 0x1p15 ? sum_lanes<true>(products, sums) : sum_lanes<false>(products, sums);
}

bool each_at_most(const double* values, std::size_t count, double magnitude) {
  const std::size_t whole = count / width * width;
  Mask holds = hn::Le(hn::Abs(load_rest(values + whole, count - whole)), all(magnitude));
  for (std::size_t i = 0; i < whole; i += width)
    holds = hn::And(holds, hn::Le(hn::Abs(hn::LoadU(Tag(), values + i)), all(magnitude)));
  return hn::AllTrue(Tag(), holds);
}

void guess_each(const double* values, std::size_t count, double low, double density, double last, double* out) {
  const auto guess = [&](Vector x) HWY_ATTR {
    const Vector rough = hn::Add(all(1), hn::Mul(hn::Sub(x, all(low)), all(density)));
    return hn::Floor(hn::Min(hn::IfThenElseZero(hn::Gt(rough, all(0)), rough), all(last)));
  };
  std::size_t i = 0;
  for (; i + width <= count; i += width) hn::StoreU(guess(hn::LoadU(Tag(), values + i)), Tag(), out + i);
  store_rest(guess(load_rest(values + i, count - i)), out + i, count - i);
}

}  // namespace cutflow::graph::lanes::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace cutflow::graph::lanes {

HWY_EXPORT(apply_any);
HWY_EXPORT(choose_each);
HWY_EXPORT(sum_exactly);
HWY_EXPORT(interleave_four);
HWY_EXPORT(sum_four);
HWY_EXPORT(each_at_most);
HWY_EXPORT(guess_each);

void apply(Arithmetic arithmetic, const double* a, const double* b, double* out, std::size_t count) {
  HWY_DYNAMIC_DISPATCH(apply_any)(arithmetic, a, b, out, count);
}

void choose(const double* condition, const double* yes, const double* no, double* out, std::size_t count) {
  HWY_DYNAMIC_DISPATCH(choose_each)(condition, yes, no, out, count);
}

bool sum_weights(std::span<const double> weights, WeightSums& sums) {
  return HWY_DYNAMIC_DISPATCH(sum_exactly)(weights.data(), weights.size(), sums);
}

void interleave(const double* const* columns, std::size_t count, double* out, double* least, double* most) {
  HWY_DYNAMIC_DISPATCH(interleave_four)(columns, count, out, least, most);
}

void sum_products(const Products& products, ProductSums& sums) { HWY_DYNAMIC_DISPATCH(sum_four)(products, sums); }

bool all_at_most(std::span<const double> values, double magnitude) {
  return HWY_DYNAMIC_DISPATCH(each_at_most)(values.data(), values.size(), magnitude);
}

void guess_bins(std::span<const double> values, double low, double bins_per_unit, double last, double* out) {
  HWY_DYNAMIC_DISPATCH(guess_each)(values.data(), values.size(), low, bins_per_unit, last, out);
}

}  // namespace cutflow::graph::lanes
#endif
