// Highway includes this file once for each instruction set, and picks one at run time.

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <numbers>

#include "cutflow/core/graph/simd.hpp"
#include "cutflow/core/trigonometry.hpp"

// Memory bounds these loops, so that further sets would only add to the time to compile.
#define HWY_DISABLED_TARGETS (~(HWY_AVX2 | HWY_NEON | HWY_EMU128 | HWY_SCALAR))
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "cutflow/core/graph/arithmetic_simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace cutflow::graph::simd::HWY_NAMESPACE {  // NOLINT(readability-identifier-naming): Highway names it.

#include "cutflow/core/graph/simd_tools.inl"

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

struct Loaded {
  const double* values;
  HWY_INLINE Vector operator()(std::size_t row) const { return hn::LoadU(Tag(), values + row); }
};
struct Repeated {
  double value;
  HWY_INLINE Vector operator()(std::size_t /*row*/) const { return all(value); }
};

template <Arithmetic Kind = Arithmetic::add>
void apply_kind(Arithmetic arithmetic, Operand a, Operand b, double* out, std::size_t count) {
  if constexpr (Kind != Arithmetic::is_defined) {
    constexpr auto next = static_cast<Arithmetic>(static_cast<int>(Kind) + 1);
    if (arithmetic != Kind) return apply_kind<next>(arithmetic, a, b, out, count);
  }
  const std::size_t whole = count / width * width;
  const auto for_whole_vectors = [&](const auto& first, const auto& second) HWY_ATTR __attribute__((always_inline)) {
    for (std::size_t i = 0; i < whole; i += width) hn::StoreU(result_of<Kind>(first(i), second(i)), Tag(), out + i);
  };
  a.is_constant   ? for_whole_vectors(Repeated{a.values[0]}, Loaded{b.values})
  : b.is_constant ? for_whole_vectors(Loaded{a.values}, Repeated{b.values[0]})
                  : for_whole_vectors(Loaded{a.values}, Loaded{b.values});
  for (std::size_t i = whole; i < count; ++i) out[i] = hn::GetLane(result_of<Kind>(all(a[i]), all(b[i])));
}

void apply_any(Arithmetic arithmetic, Operand a, Operand b, double* out, std::size_t count) {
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

/// With 0 for any number of terms.
template <std::size_t Terms>
HWY_INLINE void add_terms(std::span<const Summand> given, std::size_t count, double* out) {
  std::array<Summand, Terms> copies;
  std::copy_n(given.begin(), Terms, copies.begin());
  const std::span<const Summand> terms = Terms == 0 ? given : copies;
  const std::size_t size = Terms == 0 ? given.size() : Terms;
  const auto add = [&](std::size_t row, double* to) HWY_ATTR __attribute__((always_inline)) {
#pragma GCC unroll 4
    for (std::size_t lane = 0; lane < 4; lane += width) {
      Vector sum = hn::LoadU(Tag(), terms[0].vectors + 4 * std::size_t{terms[0].rows[row]} + lane);
#pragma GCC unroll 2
      for (std::size_t i = 1; i < size; ++i)
        sum = hn::Add(sum, hn::LoadU(Tag(), terms[i].vectors + 4 * std::size_t{terms[i].rows[row]} + lane));
      hn::StoreU(sum, Tag(), to + lane);
    }
  };
  HWY_ALIGN double sums[4 * width];
  std::size_t row = 0;
  for (; row + width <= count; row += width) {
#pragma GCC unroll 4
    for (std::size_t i = 0; i < width; ++i) add(row + i, sums + 4 * i);
    Vector first, second, third, fourth;
    hn::LoadInterleaved4(Tag(), sums, first, second, third, fourth);
    hn::StoreU(first, Tag(), out + row);
    hn::StoreU(second, Tag(), out + count + row);
    hn::StoreU(third, Tag(), out + 2 * count + row);
    hn::StoreU(fourth, Tag(), out + 3 * count + row);
  }
  for (; row < count; ++row) {
    add(row, sums);
    for (std::size_t i = 0; i < 4; ++i) out[i * count + row] = sums[i];
  }
}

void add_each(std::span<const Summand> terms, std::size_t count, double* out) {
  terms.size() == 2   ? add_terms<2>(terms, count, out)
  : terms.size() == 3 ? add_terms<3>(terms, count, out)
                      : add_terms<0>(terms, count, out);
}

/// The compiler makes the vector code, so that one definition of each series serves single momenta too.
void each_to_cartesian(double* HWY_RESTRICT pt, double* HWY_RESTRICT eta, double* HWY_RESTRICT phi,
                       double* HWY_RESTRICT mass, std::size_t count) {
#pragma omp simd
  for (std::size_t i = 0; i < count; ++i) eta[i] = pt[i] * trigonometry::series_sinh(eta[i]);
#pragma omp simd
  for (std::size_t i = 0; i < count; ++i) {
    const auto [sine, cosine] = trigonometry::series_sin_cos(phi[i]);
    const double transverse = pt[i], pz = eta[i];
    pt[i] = std::sqrt(transverse * transverse + pz * pz + mass[i] * mass[i]);
    eta[i] = transverse * cosine;
    phi[i] = transverse * sine;
    mass[i] = pz;
  }
}

void mass_each(const double* e, const double* px, const double* py, const double* pz, double* out, std::size_t count) {
  const auto mass = [](Vector t, Vector x, Vector y, Vector z) HWY_ATTR {
    const Vector p2 = hn::Add(hn::Add(hn::Mul(x, x), hn::Mul(y, y)), hn::Mul(z, z));
    return hn::Sqrt(result_of<Arithmetic::greatest>(hn::Sub(hn::Mul(t, t), p2), all(0)));
  };
  std::size_t i = 0;
  for (; i + width <= count; i += width) {
    hn::StoreU(
        mass(hn::LoadU(Tag(), e + i), hn::LoadU(Tag(), px + i), hn::LoadU(Tag(), py + i), hn::LoadU(Tag(), pz + i)),
        Tag(), out + i);
  }
  const std::size_t low_part = count - i;
  store_rest(mass(load_rest(e + i, low_part), load_rest(px + i, low_part), load_rest(py + i, low_part),
                  load_rest(pz + i, low_part)),
             out + i, low_part);
}

void interleave_four(const double* const* columns, std::size_t count, double* out) {
  std::size_t i = 0;
  for (; i + width <= count; i += width) {
    hn::StoreInterleaved4(hn::LoadU(Tag(), columns[0] + i), hn::LoadU(Tag(), columns[1] + i),
                          hn::LoadU(Tag(), columns[2] + i), hn::LoadU(Tag(), columns[3] + i), Tag(), out + 4 * i);
  }
  for (std::size_t at = 4 * i; at < 4 * count; ++at) out[at] = columns[at % 4][at / 4];
}

bool guess_each(const double* values, std::size_t count, double low, double density, double last, double* out) {
  Mask sure = known(all(0));
  const auto guess = [&](Vector x) HWY_ATTR {
    const Vector rough = hn::Add(all(1), hn::Mul(hn::Sub(x, all(low)), all(density)));
    const Vector within = hn::Min(hn::IfThenElse(hn::Gt(rough, all(0.5)), rough, all(0.5)), all(last + 0.5)),
                 bin = hn::Floor(within);
    sure = hn::And(hn::And(sure, known(rough)),
                   hn::Lt(hn::Abs(hn::Sub(hn::Sub(within, bin), all(0.5))), all(0.5 - edge_margin)));
    return bin;
  };
  std::size_t i = 0;
  for (; i + width <= count; i += width) hn::StoreU(guess(hn::LoadU(Tag(), values + i)), Tag(), out + i);
  for (; i < count; ++i) out[i] = hn::GetLane(guess(all(values[i])));
  return hn::AllTrue(Tag(), sure);
}

}  // namespace cutflow::graph::simd::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace cutflow::graph::simd {

HWY_EXPORT(apply_any);
HWY_EXPORT(choose_each);
HWY_EXPORT(add_each);
HWY_EXPORT(each_to_cartesian);
HWY_EXPORT(mass_each);
HWY_EXPORT(interleave_four);
HWY_EXPORT(guess_each);

void apply(Arithmetic arithmetic, Operand a, Operand b, double* out, std::size_t count) {
  HWY_DYNAMIC_DISPATCH(apply_any)(arithmetic, a, b, out, count);
}

void choose(const double* condition, const double* yes, const double* no, double* out, std::size_t count) {
  HWY_DYNAMIC_DISPATCH(choose_each)(condition, yes, no, out, count);
}

void add_vectors(std::span<const Summand> terms, std::size_t count, double* out) {
  HWY_DYNAMIC_DISPATCH(add_each)(terms, count, out);
}

void to_cartesian(double* pt, double* eta, double* phi, double* mass, std::size_t count) {
  HWY_DYNAMIC_DISPATCH(each_to_cartesian)(pt, eta, phi, mass, count);
}

void masses(const double* e, const double* px, const double* py, const double* pz, double* out, std::size_t count) {
  HWY_DYNAMIC_DISPATCH(mass_each)(e, px, py, pz, out, count);
}

void interleave(const double* const* columns, std::size_t count, double* out) {
  HWY_DYNAMIC_DISPATCH(interleave_four)(columns, count, out);
}

bool guess_bins(std::span<const double> values, double low, double bins_per_unit, double last, double* out) {
  return HWY_DYNAMIC_DISPATCH(guess_each)(values.data(), values.size(), low, bins_per_unit, last, out);
}

}  // namespace cutflow::graph::simd
#endif
