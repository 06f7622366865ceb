// The opening for two one-step legs that have no shortcut, such as two leptons with massless hidden particles. It is
// cubic_of() with the heavier leg first and the shared terms taken once, which gives the same bits sooner.

/// A one-step leg at the start.
template <class T>
struct GrowingLeg {
  T vx, vy, vm2, hm2, pt2, et2;
  T g;               ///< G = V.H.
  T radius2, slope;  ///< The squared radius is radius2 + slope x + x^2.
};

template <class T>
T birth_of(const LegInput<T>& in) {
  return (in.vm + in.hm) * (in.vm + in.hm);
}

/// `age` is (start - birth) / 2.
template <class T>
GrowingLeg<T> growing_leg(const LegInput<T>& in, const T& age) {
  const T vm2 = in.vm * in.vm, pt2 = in.vx * in.vx + in.vy * in.vy, g = in.vm * in.hm, rate = (g + g) + age;
  return {in.vx, in.vy, vm2, in.hm * in.hm, pt2, vm2 + pt2, g + age, age * rate, age + rate};
}

template <class T>
GrowingLeg<Size<T>> size_of(const GrowingLeg<T>& leg) {
  return {{abs(leg.vx)}, {abs(leg.vy)}, {leg.vm2},     {leg.hm2},  {leg.pt2},
          {leg.et2},     {leg.g},       {leg.radius2}, {leg.slope}};
}

/// mixed_invariant() of two such legs.
template <class T>
Quadratic<T> growing_invariant(const GrowingLeg<T>& a, const GrowingLeg<T>& b, const T& met_x, const T& met_y) {
  const T dot = a.vx * b.vx + a.vy * b.vy, a_met = a.vx * met_x + a.vy * met_y, b_met = b.vx * met_x + b.vy * met_y;
  const T cross = a.vy * b.vx - a.vx * b.vy, across = b.vx * met_y - b.vy * met_x, met2 = met_x * met_x + met_y * met_y;
  const T twice_g = a.g + a.g, twice_vm2 = b.vm2 + b.vm2;
  const T q2 = (a.hm2 * a.pt2 - (a.radius2 + a.radius2)) + (a.vm2 * met2 - a_met * twice_g);
  const T across2 = (a.hm2 * cross * cross - b.pt2 * a.radius2) + across * (a.vm2 * across - cross * twice_g);
  const T pull = ((a.vm2 + a.vm2) * b_met - dot * twice_g) + a.vm2 * b.g, drift = (dot + dot) - a.vm2;
  return {((b.vm2 * q2 + across2) - b.g * pull) + a.vm2 * b.et2 * b.hm2,
          (b.g * drift - pull) - (twice_vm2 * (a.slope + a_met) + (b.pt2 * a.slope + across * (cross + cross))),
          drift - (twice_vm2 + b.pt2)};
}

/// With all four masses zero both legs are born as rays, and every coefficient has a factor x.
template <class T>
void divide_by_x(const Mask<T>& where, Quadratic<T>& c) {
  c.c0 = select(where, c.c1, c.c0);
  c.c1 = select(where, c.c2, c.c1);
  c.c2 = select(where, T(0), c.c2);
}

template <class T>
void divide_by_x(const Mask<T>& where, Cubic<T>& cubic) {
  // A loop would keep the whole pencil out of the registers.
  divide_by_x(where, cubic[0]);
  divide_by_x(where, cubic[1]);
  divide_by_x(where, cubic[2]);
  divide_by_x(where, cubic[3]);
}

/// Fills the two lowest coefficients of the pencil, or on side 1, where a and b are exchanged, the two highest.
/// Returns the middle one of them with its noise left in.
template <class T>
Quadratic<T> fill_side(const GrowingLeg<T>& a, const GrowingLeg<T>& b, const T& met_x, const T& met_y,
                       const T& rounding, std::size_t side, Pencil<T>& pencil) {
  const Quadratic<T> outer = (-b.et2) * Quadratic<T>{a.radius2, a.slope, T(1)}, outer_noise = (-rounding) * outer;
  assign(pencil.noise[3 * side], outer_noise);
  assign(pencil.low[3 * side], outer - outer_noise);
  const Quadratic<T> middle = growing_invariant(a, b, met_x, met_y);
  // Two one-step legs only grow, so the error of an age is no more than that of t.
  const Quadratic<T> noise = noise_of(growing_invariant(size_of(a), size_of(b), {abs(met_x)}, {abs(met_y)}), rounding);
  assign(pencil.noise[1 + side], noise);
  assign(pencil.low[1 + side], middle - noise);
  return middle;
}

/// Makes the leg that is born later play A. Returns the two middle coefficients with their noise left in.
template <class T>
std::array<Quadratic<T>, 2> fill_pencil(const Input<T>& in, const T& rounding, Pencil<T>& pencil) {
  LegInput<T> a{.vx = in.a.vx, .vy = in.a.vy, .vm = in.a.vm, .hm = in.a.hm};
  LegInput<T> b{.vx = in.b.vx, .vy = in.b.vy, .vm = in.b.vm, .hm = in.b.hm};
  T a_birth = birth_of(a), b_birth = birth_of(b);
  const Mask<T> b_leads = b_birth > a_birth;
  exchange(b_leads, a.vx, b.vx);
  exchange(b_leads, a.vy, b.vy);
  exchange(b_leads, a.vm, b.vm);
  exchange(b_leads, a.hm, b.hm);
  exchange(b_leads, a_birth, b_birth);
  pencil.start = a_birth;
  const std::array legs{growing_leg(a, T(0)), growing_leg(b, T(0.5) * (a_birth - b_birth))};
  std::array<Quadratic<T>, 2> middle;
  // One side at a time fits the registers.
  for (std::size_t side = 0; side < 2; ++side) {
    assign(middle[side], fill_side(legs[side], legs[1 - side], in.met_x, in.met_y, rounding, side, pencil));
  }
  return middle;
}

/// The inputs must be scaled to order one.
template <class T>
void open_one_step(const Input<T>& in, const Precision& precision, Opening<T>& opening) {
  Pencil<T>& pencil = opening.pencil;
  const auto middle = fill_pencil(in, T(precision.rounding), pencil);
  pencil.fade = T(0);
  T gap = middle[0].c0;  // Negative where the heavier leg is born inside its partner.
  const Mask<T> rays = !((in.a.vm + in.a.hm) + (in.b.vm + in.b.hm) > T(0));
  if (any(rays)) [[unlikely]] {
    const Mask<T> b_leads = rays && middle[1].c1 > middle[0].c1;
    divide_by_x(rays, pencil.low);
    divide_by_x(rays, pencil.noise);
    reverse(b_leads, pencil.low);
    reverse(b_leads, pencil.noise);
    gap = select(rays, select(b_leads, middle[1].c1, middle[0].c1), gap);
  }
  const T margin = pencil.noise[1].c0 + T(least_coefficient);
  opening.inside = -margin > gap;
  opening.apart = gap > margin;
  opening.disjoint = rays && !rays;
}
