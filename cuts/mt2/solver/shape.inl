// One leg's region of hidden transverse momentum p, in the longitudinal rest frame of its visible particle V.
// With G = V.H, which grows by one as the squared parent mass t grows by two, the region's conic is
//
//   one-step:  C(p) = E^2 (M_H^2 + p^2) - (G + v.p)^2 <= 0,  where E^2 = M_V^2 + v^2
//   two-step:  (S.H - r G + lambda.p)^2 + omega C(p) = 0
//
// These are the paper's coefficients a to g, up to a factor.

template <class T>
struct LegInput {
  T vx, vy, vz, vm, hm, sx, sy, sz, sm, xm;
};

template <class T>
struct Input {
  LegInput<T> a, b;
  T met_x, met_y;
};

template <bool two_step, class T>
void scale(LegInput<T>& leg, const T& by) {
  leg.vx = by * leg.vx;
  leg.vy = by * leg.vy;
  leg.vm = by * leg.vm;
  leg.hm = by * leg.hm;
  if constexpr (two_step) {
    leg.vz = by * leg.vz;
    leg.sx = by * leg.sx;
    leg.sy = by * leg.sy;
    leg.sz = by * leg.sz;
    leg.sm = by * leg.sm;
    leg.xm = by * leg.xm;
  }
}

template <class T>
struct Shape {
  T vx, vy, vm2, hm2, et2;
  T birth, g_birth;  ///< t and G where the leg is born.
  T growth;          ///< At y = G - g_birth, the squared radius is y (growth + y), or y (growth - M_S^2 y).
  T weight;          ///< The adjugate of the conic has this factor: E^2, or omega.
  T delta;           ///< The rest of the conic discriminant: M_V^2, or (V.S)^2 - M_V^2 M_S^2.
  // Two-step legs only.
  T sx, sy, sm2, vs, sh, r, lambda_x, lambda_y;
  T wedge;      ///< E times the longitudinal momentum of S, without the thickness.
  T condition;  ///< How many times the rounding of the inputs is magnified in the numbers above.
};

/// S.H - M_S M_H, which is zero where the mediator decays at its threshold.
template <class T>
T excess_of(const LegInput<T>& in) {
  return T(0.5) * ((in.xm - larger(in.hm, in.sm)) - smaller(in.hm, in.sm)) * (in.xm + in.hm + in.sm);
}

/// `thickness` is a rapidity, too small to matter, that is put between V and S to keep a segment an ellipse.
template <bool two_step, class T>
Shape<T> shape_of(const LegInput<T>& in, const T& thickness) {
  Shape<T> leg{};
  leg.vx = in.vx;
  leg.vy = in.vy;
  leg.vm2 = in.vm * in.vm;
  leg.hm2 = in.hm * in.hm;
  leg.et2 = leg.vm2 + (in.vx * in.vx + in.vy * in.vy);
  if constexpr (!two_step) {
    leg.birth = (in.vm + in.hm) * (in.vm + in.hm);
    leg.g_birth = in.vm * in.hm;
    leg.growth = leg.g_birth + leg.g_birth;
    leg.weight = leg.et2;
    leg.delta = leg.vm2;
    leg.condition = T(1);
    return leg;
  }
  leg.sx = in.sx;
  leg.sy = in.sy;
  leg.sm2 = in.sm * in.sm;
  const T st2 = leg.sm2 + (in.sx * in.sx + in.sy * in.sy), vz2 = in.vz * in.vz, sz2 = in.sz * in.sz;
  const T forward = sqrt(leg.et2 + vz2) * in.sz, backward = sqrt(st2 + sz2) * in.vz;
  // E_V S_z - E_S V_z, which would cancel if formed so when both point to the same end of the detector.
  const auto same_end = in.vz * in.sz > T(0);
  const T wedge = select(same_end, (leg.et2 * sz2 - st2 * vz2) / (forward + backward), forward - backward);
  const T inverse_et2 = T(1) / leg.et2, wedge2 = wedge * wedge + (thickness * thickness) * (leg.et2 * st2);
  const T energies = sqrt(leg.et2 * st2 + wedge2);
  leg.wedge = wedge;
  leg.r = energies * inverse_et2;
  leg.weight = wedge2 * inverse_et2 * inverse_et2;
  leg.lambda_x = in.sx - leg.r * in.vx;
  leg.lambda_y = in.sy - leg.r * in.vy;
  const T along = leg.lambda_x * in.vx + leg.lambda_y * in.vy;
  leg.vs = energies - (in.vx * in.sx + in.vy * in.sy);
  leg.delta =
      along * along + leg.vm2 * (leg.lambda_x * leg.lambda_x + leg.lambda_y * leg.lambda_y + wedge2 * inverse_et2);
  // Rounding can leave nothing of V.S, or make it negative.
  leg.condition = energies * (abs(leg.vs) + T(critical_margin) * energies) / leg.delta;

  const T excess = excess_of(in), masses = in.hm * in.sm;
  leg.sh = excess + masses;
  const T root = sqrt(leg.delta * excess * (leg.sh + masses));
  leg.growth = root + root;
  leg.g_birth = (leg.vm2 * leg.sh * leg.sh + leg.hm2 * leg.delta) / (leg.vs * leg.sh + root);
  leg.birth = leg.vm2 + in.xm * in.xm + T(2) * (leg.vs + leg.g_birth);
  return leg;
}

template <class T>
Shape<Size<T>> size_of(const Shape<T>& leg) {
  return {.vx = {abs(leg.vx)},
          .vy = {abs(leg.vy)},
          .vm2 = {leg.vm2},
          .hm2 = {leg.hm2},
          .et2 = {leg.et2},
          .birth = {leg.birth},
          .g_birth = {leg.g_birth},
          .growth = {leg.growth},
          .weight = {leg.weight},
          .delta = {leg.delta},
          .sx = {abs(leg.sx)},
          .sy = {abs(leg.sy)},
          .sm2 = {leg.sm2},
          .vs = {leg.vs},
          .sh = {leg.sh},
          .r = {leg.r},
          .lambda_x = {abs(leg.lambda_x)},
          .lambda_y = {abs(leg.lambda_y)}};
}

/// A leg as a function of x = (t - start) / 2. The methods give its dual conic, the adjugate over `weight`, which
/// is written out because it stays regular in every critical limit. It tells the lines w.p + h = 0 that touch the
/// leg: delta h^2 + 2 h centre(w) + spread(w) = 0.
template <bool two_step, class T>
struct Track {
  const Shape<T>& leg;
  Linear<T> g;
  Quadratic<T> radius2;

  /// `age` is (start - birth) / 2.
  Track(const Shape<T>& shape, const T& age) : leg(shape), g{shape.g_birth + age, T{1}} {
    const Linear<T> y{age, T{1}};
    if constexpr (two_step) {
      radius2 = y * (leg.growth - leg.sm2 * y);
    } else {
      radius2 = y * Linear<T>{leg.growth + age, T{1}};
    }
  }

  /// The conic's determinant over minus the square of its weight.
  Quadratic<T> size() const { return two_step ? leg.et2 * radius2 : radius2; }

  Linear<T> centre(const T& wx, const T& wy) const {
    const T v = leg.vx * wx + leg.vy * wy;
    if constexpr (!two_step) return v * g;
    const T s = leg.sx * wx + leg.sy * wy;
    return leg.sh * (leg.vs * v - leg.vm2 * s) - (leg.sm2 * v - leg.vs * s) * g;
  }

  /// spread(w) + radius2 w^2, given v.w and s.w.
  Quadratic<T> stretch(const T& v, const T& s) const {
    const Linear<T> mixed = leg.sh * v - s * g;
    Quadratic<T> sum = mixed * mixed;
    sum.c0 = sum.c0 + leg.hm2 * (v * ((leg.vs + leg.vs) * s - leg.sm2 * v) - leg.vm2 * s * s);
    return sum;
  }

  Quadratic<T> spread(const T& wx, const T& wy) const {
    const T v = leg.vx * wx + leg.vy * wy;
    const Quadratic<T> round = (wx * wx + wy * wy) * radius2;
    if constexpr (two_step) return stretch(v, leg.sx * wx + leg.sy * wy) - round;
    return {leg.hm2 * v * v - round.c0, -round.c1, -round.c2};
  }

  /// spread(1, 0) + spread(0, 1).
  Quadratic<T> spread_trace() const {
    const Quadratic<T> round = radius2 + radius2;
    if constexpr (two_step) return stretch(leg.vx, leg.sx) + stretch(leg.vy, leg.sy) - round;
    return {leg.hm2 * (leg.vx * leg.vx + leg.vy * leg.vy) - round.c0, -round.c1, -round.c2};
  }
};
