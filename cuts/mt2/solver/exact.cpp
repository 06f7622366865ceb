#include "cutflow/cuts/mt2/solver/exact.hpp"

#include <algorithm>
#include <cmath>

#include "cutflow/cuts/mt2/solver/lowest_root.hpp"
#include "cutflow/cuts/mt2/solver/wide_leg.hpp"

namespace cutflow::mt2 {
namespace {

using WideCubic = scalar::Cubic<Wide>;

// These are shares of the event's scale or of its square. Each lies far from both the nudge and any real effect.
constexpr double jitter = 0x1p-192;        ///< Breaks the symmetries that give the discriminant false double roots.
constexpr double negligible_t = 0x1p-100;  ///< A change in t that only the nudge has made.
constexpr double unreachable_t = 0x1p110;  ///< Legs that run side by side meet beyond this, through the nudge alone.
constexpr double unreachable_energy = 0x1p50;  ///< A hidden particle beyond this is at infinity but for the nudge.

struct Contact {
  Reason reason = Reason::none;
  bool inside = false;
  Wide t;
  WidePoint point;  ///< The hidden transverse momentum of leg a.
};

template <bool a_two_step, bool b_two_step>
WideCubic cubic_from(const WideLeg& a, const WideLeg& b, const WidePoint& met, const Wide& start) {
  return scalar::cubic_of(scalar::Track<a_two_step, Wide>(a.shape(), 0.5 * (start - a.birth())),
                          scalar::Track<b_two_step, Wide>(b.shape(), 0.5 * (start - b.birth())), met.x, met.y);
}

WideCubic wide_cubic(const WideLeg& a, const WideLeg& b, const WidePoint& met, const Wide& start) {
  if (!a.is_two_step() && b.is_two_step()) {
    const WideCubic other = wide_cubic(b, a, met, start);
    return {other[3], other[2], other[1], other[0]};
  }
  if (b.is_two_step()) return cubic_from<true, true>(a, b, met, start);
  return a.is_two_step() ? cubic_from<true, false>(a, b, met, start) : cubic_from<false, false>(a, b, met, start);
}

template <std::size_t n>
std::array<Wide, 2 * n - 1> product_less(const std::array<Wide, n>& a, const std::array<Wide, n>& b, double factor,
                                         const std::array<Wide, n>& c, const std::array<Wide, n>& d) {
  std::array<Wide, 2 * n - 1> result;
  for (std::size_t i = 0; i < n; ++i) {
    for (std::size_t j = 0; j < n; ++j) result[i + j] = result[i + j] + (a[i] * b[j] - factor * (c[i] * d[j]));
  }
  return result;
}

Octic discriminant_of(const WideCubic& cubic) {
  std::array<std::array<Wide, 3>, 4> c;
  for (std::size_t i = 0; i < c.size(); ++i) c[i] = {cubic[i].c0, cubic[i].c1, cubic[i].c2};
  const std::array<Wide, 5> middle = product_less(c[1], c[2], 9, c[0], c[3]);
  return product_less(middle, middle, 4, product_less(c[1], c[1], 3, c[0], c[2]),
                      product_less(c[2], c[2], 3, c[1], c[3]));
}

/// The null vector of A + kB at the double root k.
WidePoint point_of_tangency(const WideLeg& a, const WideLeg& b, const WidePoint& met, const Wide& t,
                            const std::array<Wide, 4>& cubic) {
  const scalar::Quadratic<Wide> hessian = scalar::hessian(cubic);
  const Wide k = -(hessian.c1 * a.shape().weight) / (2 * hessian.c2 * b.shape().weight);
  std::array<Wide, 5> m = a.conic(t), other = b.conic(t);
  other[3] = -(other[0] * met.x + other[1] * met.y + other[3]);
  other[4] = -(other[1] * met.x + other[2] * met.y + other[4]);
  for (std::size_t i = 0; i < m.size(); ++i) m[i] = m[i] + k * other[i];
  const Wide inverse = 1 / (m[0] * m[2] - m[1] * m[1]);
  return {(m[1] * m[4] - m[2] * m[3]) * inverse, (m[1] * m[3] - m[0] * m[4]) * inverse};
}

WidePoint rest_of(const WidePoint& met, const WidePoint& p) { return {met.x - p.x, met.y - p.y}; }

Contact first_contact(const WideLeg& a, const WideLeg& b, const WidePoint& met, Wide end, bool wants_point) {
  if (b.birth() > a.birth()) {
    Contact contact = first_contact(b, a, met, end, wants_point);
    contact.point = rest_of(met, contact.point);
    return contact;
  }
  const Wide& start = a.birth();
  for (const std::optional<Wide>& death : {a.death(), b.death()}) {
    if (death && *death < start) return {Reason::disjoint_masses};
    if (death && *death < end) end = *death;
  }
  const WideCubic cubic = wide_cubic(a, b, met, start);
  Contact contact{.inside = !b.is_two_step() && cubic[1].c0.sign() < 0, .t = start};
  if (contact.inside) {
    if (wants_point) contact.point = a.centre(start);
    return contact;
  }
  const std::optional<Wide> x = lowest_root(discriminant_of(cubic), 0.5 * (end - start));
  if (!x) return {Reason::no_contact};
  contact.t = start + 2 * *x;
  if (wants_point) contact.point = point_of_tangency(a, b, met, contact.t, scalar::at_x(cubic, *x));
  return contact;
}

/// The masses between which a leg lives, widened for a comoving one by the rounding of its inputs.
std::pair<Wide, std::optional<Wide>> life_of(const WideLeg& leg) {
  const Wide birth = leg.true_birth();
  if (!leg.phases().comoving) return {birth, leg.death()};
  return {(1 - 4 * scalar::critical_margin) * birth, (1 + 4 * scalar::critical_margin) * birth};
}

bool dies_before(const WideLeg& leg, const WideLeg& other) {
  const std::optional<Wide> death = life_of(leg).second;
  return death && *death < life_of(other).first;
}

}  // namespace

ExactResult solve_exactly(const Problem& problem, bool wants_hidden) noexcept {
  const Wide scale = scale_of(problem), negligible = negligible_t * (scale * scale);
  const WidePoint met{problem.met_x + (0.7213 * jitter) * scale, problem.met_y + (0.4343 * jitter) * scale};
  WideLeg a(problem.a, scale), b(problem.b, scale);
  const Wide birth = scalar::larger(a.true_birth(), b.true_birth());
  const bool has_one_mass = a.phases().comoving || b.phases().comoving;
  Wide end = unreachable_t * (birth + scale * scale);
  bool is_filled = false;
  if (has_one_mass) {
    if (dies_before(a, b) || dies_before(b, a)) return {{.reason = Reason::disjoint_masses}};
    // Against a hollow partner the nudged leg sweeps its region, in an instant. Two filled regions need no sweep.
    is_filled = (a.phases().comoving || !a.is_two_step()) && (b.phases().comoving || !b.is_two_step());
    end = (1 + (is_filled ? 4 * scalar::critical_margin : 0x1p-40)) * birth + negligible;
    if (is_filled) {
      a = a.merged();
      b = b.merged();
    }
  }

  const Contact contact = first_contact(a, b, met, end, wants_hidden);
  if (contact.reason != Reason::none) return {{.reason = contact.reason}};
  const bool at_birth = contact.t < birth + negligible;
  const Wide mass = sqrt(at_birth || has_one_mass ? birth : contact.t);
  if (!std::isfinite(static_cast<double>(mass))) return {{.reason = Reason::not_finite}};
  const bool inside = contact.inside || (at_birth && (!a.is_two_step() || !b.is_two_step()));
  ExactResult exact{{static_cast<double>(mass), inside ? Kind::unbalanced_1 : Kind::balanced}};
  if (!wants_hidden) return exact;

  const Wide t = is_filled ? scalar::larger(birth, contact.t) : contact.t;
  const std::array<FourVector, 2> hidden{a.hidden(t, contact.point), b.hidden(t, rest_of(met, contact.point))};
  const double reach = unreachable_energy * (static_cast<double>(scale + mass) + std::abs(problem.a.visible.pz) +
                                             std::abs(problem.b.visible.pz));
  if (hidden[0].e < reach && hidden[1].e < reach) exact.hidden = hidden;
  return exact;
}

}  // namespace cutflow::mt2
