// The cubic det(A + kB) of the two legs' conics, with the weights that vanish in critical limits divided out.

/// The trace of a's dual conic times b's conic, where b's hidden momentum is q = met - p.
template <bool a_two_step, bool b_two_step, class T>
Quadratic<T> mixed_invariant(const Track<a_two_step, T>& a, const Track<b_two_step, T>& b, const T& met_x,
                             const T& met_y) {
  const Shape<T>& leg = b.leg;
  const T delta = a.leg.delta, two{2};
  // E^2 q^2 - (v.q)^2 is taken as M_V^2 q^2 + (v x q)^2, so that a small M_V is not lost.
  const T across = leg.vx * met_y - leg.vy * met_x;
  const Quadratic<T> q2 = a.spread_trace() + (delta * (met_x * met_x + met_y * met_y) - two * a.centre(met_x, met_y));
  const Quadratic<T> across2 = a.spread(-leg.vy, leg.vx) + across * (delta * across - two * a.centre(-leg.vy, leg.vx));
  const Linear<T> along = delta * (leg.vx * met_x + leg.vy * met_y) - a.centre(leg.vx, leg.vy);
  Quadratic<T> one_step = leg.vm2 * q2 + across2 - b.g * (two * along + delta * b.g);
  one_step.c0 = one_step.c0 + delta * leg.et2 * leg.hm2;
  if constexpr (!b_two_step) return one_step;
  const Linear<T> h = (leg.sh + leg.lambda_x * met_x + leg.lambda_y * met_y) - leg.r * b.g;
  return leg.weight * one_step + a.spread(leg.lambda_x, leg.lambda_y) +
         h * (delta * h + (-two) * a.centre(leg.lambda_x, leg.lambda_y));
}

template <bool a_two_step, bool b_two_step, class T>
Cubic<T> cubic_of(const Track<a_two_step, T>& a, const Track<b_two_step, T>& b, const T& met_x, const T& met_y) {
  return {(-b.leg.weight) * a.size(), mixed_invariant(a, b, met_x, met_y), mixed_invariant(b, a, met_x, met_y),
          (-a.leg.weight) * b.size()};
}

/// A number type's rounding, and what is asked of it. All are relative.
struct Precision {
  double rounding;
  double thickness;  ///< See shape_of().
  double settled;    ///< After a step this small, x is as good as rounding allows.
  double tolerance;  ///< A result is kept if it is shown to be this close in t.
  int rounds;
};

/// The cubic of a problem from the birth of its heavier leg on, which plays A. The sign of k is chosen so that the
/// legs are apart while the cubic is positive in a window of positive k.
template <class T>
struct Pencil {
  Cubic<T> low;    ///< The cubic less its noise, so a lower bound where k and x are positive.
  Cubic<T> noise;  ///< Estimates the rounding error of each coefficient.
  T start;         ///< t at x = 0.
  T fade;          ///< 1 / x just past the first death; zero if neither leg dies.
};

template <class T>
struct Opening {
  Pencil<T> pencil;
  Mask<T> disjoint;  ///< One leg is dead before the start.
  Mask<T> inside;    ///< The heavier leg is born inside a one-step partner.
  Mask<T> apart;     ///< The legs are apart at the start. Where none of the three holds, rounding leaves it open.
};

/// Far below this, squares of the coefficients underflow.
constexpr double least_coefficient = 0x1p-400;

template <class T>
void reverse(const Mask<T>& where, Cubic<T>& c) {
  exchange(where, c[0], c[3]);
  exchange(where, c[1], c[2]);
}

template <class T>
Quadratic<T> noise_of(const Quadratic<Size<T>>& size, const T& rounding) {
  return rounding * Quadratic<T>{size.c0.value, size.c1.value, size.c2.value};
}

/// Takes the death of a two-step leg into the opening. Returns where the leg is surely alive at the start.
template <class T>
Mask<T> meet_death(const Shape<T>& leg, const T& age, const T& rounding, Opening<T>& opening) {
  const T left = leg.growth - leg.sm2 * age, doubt = T(4) * rounding * (leg.growth + leg.sm2 * opening.pencil.start);
  opening.disjoint = opening.disjoint || left < -doubt;
  opening.pencil.fade = larger(leg.sm2 / (left + doubt), opening.pencil.fade);
  return left > doubt;
}

/// Whether a two-step leg is clear of the critical limits that this precision cannot follow.
template <class T>
Mask<T> is_regular(const LegInput<T>& in, const Shape<T>& leg, const Precision& precision) {
  const Mask<T> above_threshold = in.xm * T(1 - critical_margin) > in.hm + in.sm && leg.growth > T(0x1p-200);
  if (precision.thickness > 0) return above_threshold;
  return above_threshold && leg.weight > T(0x1p-80) * leg.r * leg.r;
}

/// The inputs must be scaled to order one, and leg a must have two steps.
template <bool b_two_step, class T>
void open_two_step(const Input<T>& in, const Precision& precision, Opening<T>& opening) {
  const T zero(0), thickness(precision.thickness);
  const Shape<T> a = shape_of<true>(in.a, thickness), b = shape_of<b_two_step>(in.b, thickness);
  const Mask<T> b_leads = b.birth > a.birth;
  const T start = select(b_leads, b.birth, a.birth);
  const T a_age = T(0.5) * (start - a.birth), b_age = T(0.5) * (start - b.birth);
  const T rounding = T(precision.rounding) * (b_two_step ? larger(a.condition, b.condition) : a.condition);
  opening.pencil.start = start;
  opening.pencil.fade = zero;
  Cubic<T>& cubic = opening.pencil.low;  // Its noise is taken off below.
  Cubic<T>& noise = opening.pencil.noise;
  cubic = cubic_of(Track<true, T>(a, a_age), Track<b_two_step, T>(b, b_age), in.met_x, in.met_y);

  // An age is a difference of births.
  const Shape<Size<T>> a_size = size_of(a), b_size = size_of(b);
  const Cubic<Size<T>> size =
      cubic_of(Track<true, Size<T>>(a_size, {select(b_leads, start, zero)}),
               Track<b_two_step, Size<T>>(b_size, {select(b_leads, zero, start)}), {abs(in.met_x)}, {abs(in.met_y)});
  noise[0] = noise_of(size[0], rounding);
  noise[1] = noise_of(size[1], rounding);
  noise[2] = noise_of(size[2], rounding);
  noise[3] = noise_of(size[3], rounding);
  reverse(b_leads, cubic);
  reverse(b_leads, noise);

  const T margin = noise[1].c0 + T(least_coefficient);
  const Mask<T> within = -margin > cubic[1].c0, without = cubic[1].c0 > margin, never = within && !within;
  cubic[1] = either(within, -cubic[1], cubic[1]);
  cubic[3] = either(within, -cubic[3], cubic[3]);
  for (std::size_t i = 0; i < cubic.size(); ++i) assign(cubic[i], cubic[i] - noise[i]);
  opening.disjoint = never;
  Mask<T> sound = rounding < T(precision.tolerance) && is_regular(in.a, a, precision);
  Mask<T> alive = meet_death(a, a_age, rounding, opening);
  if constexpr (b_two_step) {
    sound = sound && is_regular(in.b, b, precision);
    alive = meet_death(b, b_age, rounding, opening) && alive;
  }
  opening.disjoint = opening.disjoint && sound;
  opening.inside = b_two_step ? never : sound && alive && within && !b_leads;
  opening.apart = sound && alive && (within || without) && !opening.inside;
}

template <bool two_step, class T>
T extent_of(const LegInput<T>& leg) {
  const T sum = (abs(leg.vx) + abs(leg.vy)) + (leg.vm + leg.hm);
  if constexpr (two_step) return sum + (abs(leg.sx) + abs(leg.sy) + leg.xm);
  return sum;
}

/// Negative where a mass is.
template <bool two_step, class T>
T least_mass(const LegInput<T>& leg) {
  const T least = smaller(leg.vm, leg.hm);
  if constexpr (two_step) return smaller(least, smaller(leg.sm, leg.xm));
  return least;
}

/// Whether no mass is negative, and the sum of all extents can be scaled to order one.
template <bool a_two_step, bool b_two_step, class T>
Mask<T> is_sound(const Input<T>& in, const T& sum) {
  const Mask<T> in_range =
      sum + (T(0) * in.a.vz + T(0) * in.b.vz) < T(0x1p500) && !(sum < T(std::numeric_limits<double>::min()));
  const Mask<T> negative = least_mass<a_two_step>(in.a) < T(0) || least_mass<b_two_step>(in.b) < T(0);
  return in_range && !negative;
}

constexpr double not_a_number = std::numeric_limits<double>::quiet_NaN();

/// Divides the inputs by a power of two that brings them to order one, and returns it. Bad input becomes NaN,
/// which fails every test that would let a result stand.
template <bool a_two_step, bool b_two_step, class T>
T normalise(Input<T>& in) {
  const T sum = extent_of<a_two_step>(in.a) + extent_of<b_two_step>(in.b) + (abs(in.met_x) + abs(in.met_y));
  const T unit = floor_power_of_two(sum);
  const T factor = select(is_sound<a_two_step, b_two_step>(in, sum), inverse_power_of_two(unit), T(not_a_number));
  scale<a_two_step>(in.a, factor);
  scale<b_two_step>(in.b, factor);
  in.met_x = factor * in.met_x;
  in.met_y = factor * in.met_y;
  return unit;
}
