// A shortcut for the commonest problem: two one-step legs, with masses that are not tiny beside the momenta. It takes
// the steps of search.inl on a cubic that is multiplied out, and leaves out every safeguard on the way. One-step
// regions only grow, so the result can be proved afterwards: the legs are apart just below it, and overlap just above.
// What it cannot prove goes to the search.

/// What a shortcut gives where it has no proof.
constexpr double unproved = -1;

/// Lighter legs take many rounds, and often meet at a mass too small for the coarse bound on rounding below.
inline bool suits_shortcut(const Problem& problem) {
  const Leg &a = problem.a, &b = problem.b;
  const double masses = (a.visible.mass + a.hidden_mass) + (b.visible.mass + b.hidden_mass);
  return !a.is_two_step && !b.is_two_step && 64 * masses > std::abs(problem.met_x) + std::abs(problem.met_y);
}

template <class T>
struct Shortcut {
  Cubic<T> cubic;  ///< Its first coefficient is zero at x = 0, where leg a is born.
  T start;         ///< t at x = 0.
  T noise;         ///< Bounds the rounding of the middle coefficients at x = 0.
  T x, k;
  Quadratic<T> det;  ///< The cubic at k.
  T fall;            ///< Minus its slope at x.
  Window<T> window;
  T middle, root;  ///< Passed from one stage of a round to the next.
  T mass;
  Mask<T> inside;
};

/// A one-step leg where G = V.H has the value g.
template <class T>
struct PlainLeg {
  T x, y, mass2, hidden2, pt2, et2, g;

  PlainLeg(const Mask<T>& first, const LegInput<T>& a, const LegInput<T>& b)
      : x(select(first, a.vx, b.vx)), y(select(first, a.vy, b.vy)) {
    const T mass = select(first, a.vm, b.vm), hidden = select(first, a.hm, b.hm);
    mass2 = mass * mass;
    hidden2 = hidden * hidden;
    pt2 = x * x + y * y;
    et2 = mass2 + pt2;
    g = mass * hidden;
  }
};

/// No term of the middle coefficients is above ET_a^2 ET_b^2 (MET^2 + M_Ha^2 + M_Hb^2) + ET_b^2 G_a^2 + ET_a^2 G_b^2,
/// and together they are below five times that. This allows for a dozen roundings of each.
constexpr double shortcut_rounding = 0x1p-47;

template <class T>
void open_shortcut(const Input<T>& in, Shortcut<T>& to) {
  const T first = in.a.vm + in.a.hm, second = in.b.vm + in.b.hm, &met_x = in.met_x, &met_y = in.met_y;
  const T heavy = larger(second, first), light = smaller(first, second);
  const PlainLeg<T> a(second > first, in.b, in.a), b(second > first, in.a, in.b);
  to.start = heavy * heavy;
  const T age = T(0.5) * (to.start - light * light), b_g = b.g + age, radius2 = age * (b_g + b.g);
  const T a_rate = a.g + a.g, b_rate = b_g + b_g, met2 = met_x * met_x + met_y * met_y;
  const T along = a.x * b.x + a.y * b.y, across = a.x * b.y - a.y * b.x, across2 = across * across;
  const T a_along = b.mass2 * (a.x * met_x + a.y * met_y), a_across = a.x * met_y - a.y * met_x;
  const T b_along = a.mass2 * (b.x * met_x + b.y * met_y), b_across = b.x * met_y - b.y * met_x;
  const T a_turn = a_across * across, b_turn = b_across * across, pull = a_along + b_along;

  // cubic_of(), beginning with what the middle coefficients share.
  const T masses = b.mass2 * (a.mass2 * met2 + a.hidden2 * a.pt2) + a.mass2 * (b.hidden2 * b.pt2 - radius2);
  const T constant = (masses + along * (a_rate * b_g)) - (a_rate * a_along + b_rate * b_along);
  const T linear = along * (a_rate + b_rate) - ((b.mass2 * a_rate + a.mass2 * b_rate) + (pull + pull));
  const T square = (along + along) - (a.mass2 + b.mass2), a_scale = -b.et2, b_scale = -a.et2;
  Cubic<T>& c = to.cubic;
  c[0] = {T(0), a_scale * a_rate, a_scale};
  c[3] = {b_scale * radius2, b_scale * b_rate, b_scale};
  c[1] = {constant + ((a.hidden2 * across2 + a.mass2 * (b_across * b_across)) + a_rate * b_turn),
          linear + (c[0].c1 + (b_turn + b_turn)), square + a_scale};
  c[2] = {constant + ((b.hidden2 * across2 + b.mass2 * (a_across * a_across)) + (c[3].c0 - b_rate * a_turn)),
          linear + (c[3].c1 - (a_turn + a_turn)), square + b_scale};
  to.root = sqrt(abs(c[2].c0 * c[2].c0 - T(3) * c[1].c0 * c[3].c0));

  // Bad input, or a unit so odd that the products might overflow, makes the noise NaN, and so nothing is proved.
  const T extent = extent_of<false>(in.a) + extent_of<false>(in.b) + (abs(met_x) + abs(met_y));
  const T size = a.et2 * (b.et2 * (met2 + a.hidden2 + b.hidden2) + b_g * b_g) + b.et2 * (a.g * a.g);
  const Mask<T> is_safe = is_sound<false, false>(in, extent) && extent < T(0x1p30);
  to.noise = select(is_safe, T(shortcut_rounding) * size + T(least_coefficient), T(not_a_number));
  to.inside = c[1].c0 < -to.noise;
  to.mass = T(unproved);
}

template <class T>
T first_coefficient(const Shortcut<T>& of, const T& x) {
  return x * (of.cubic[0].c1 + x * of.cubic[0].c2);
}

// Each loop below ends at a square root or a division, which then runs beside the work on the next problems.

/// Moves x to the root at k.
template <class T, std::size_t count>
void step_shortcuts(std::span<Shortcut<T>*, count> all, auto& lookahead) {
  for (Shortcut<T>* s : all) {
    const Cubic<T>& c = s->cubic;
    const T k = s->k, k2 = k * k;
    s->det = {k * c[1].c0 + k2 * (c[2].c0 + k * c[3].c0), (c[0].c1 + k * c[1].c1) + k2 * (c[2].c1 + k * c[3].c1),
              (c[0].c2 + k * c[1].c2) + k2 * (c[2].c2 + k * c[3].c2)};
    s->fall = sqrt(abs(s->det.c1 * s->det.c1 - T(4) * s->det.c0 * s->det.c2));
    lookahead.fetch();
  }
  for (Shortcut<T>* s : all) s->x = (s->det.c0 + s->det.c0) / (s->fall - s->det.c1);
}

/// window_of(), choose_k() and a step.
template <class T, std::size_t count>
void narrow_shortcuts(std::span<Shortcut<T>*, count> all, auto& lookahead) {
  for (Shortcut<T>* s : all) {
    const T k2 = s->k * s->k, low = first_coefficient(*s, s->x), high = (k2 * s->k) * s->cubic[3].at(s->x);
    s->window.low = low;
    s->window.high = high;
    s->middle = k2 * s->cubic[2].at(s->x) + high;
    s->root = sqrt(abs(s->middle * s->middle + T(4) * low * high));
    lookahead.fetch();
  }
  for (Shortcut<T>* s : all) s->window.ratio = (s->root + s->middle) / (T(-2) * s->window.high);
  for (Shortcut<T>* s : all) s->root = sqrt(abs(s->window.ratio));
  for (Shortcut<T>* s : all) {
    const auto& [j, low, high] = s->window;
    const Cubic<T>& c = s->cubic;
    const T x = s->x, end = s->k * j, mean = s->root, near = mean + T(3), far = T(3) * mean + T(1);
    const T end_slope =
        (c[0].slope_at(x) + end * c[1].slope_at(x)) + (end * end) * (c[2].slope_at(x) + end * c[3].slope_at(x));
    const T here = (high * j + low) * end_slope, there = (high * j * j + low) * (j * s->fall);
    s->k = (s->k * mean) * ((here * near - there * far) / (here * far - there * near));
  }
  step_shortcuts(all, lookahead);
}

/// The first proof stands, so that a lane's result does not depend on how long its neighbours take.
template <class T>
void prove(Shortcut<T>& s) {
  const Cubic<T>& c = s.cubic;
  const T t = s.start + (s.x + s.x), margin = T(0.5 * double_precision.tolerance) * t, ahead = s.x + margin;
  const T low = first_coefficient(s, ahead), growth = ahead * (c[3].c1 + ahead * c[3].c2);
  const T noise = s.noise - T(shortcut_rounding) * (low + growth);
  const Quadratic<T> h = hessian<T>({low, c[1].at(ahead) + noise, c[2].at(ahead) + noise, c[3].c0 + growth});
  const Mask<T> overlap = T(4) * h.c0 * h.c2 + T(least_coefficient * least_coefficient) < h.c1 * h.c1;
  const Mask<T> apart = s.k > T(0) && s.x > margin && s.det.at(s.x - margin) > noise * (s.k + s.k * s.k);
  s.mass = select(s.mass < T(0) && (s.inside || (apart && overlap)), sqrt(abs(select(s.inside, s.start, t))), s.mass);
}

/// The two rounds that nearly every problem needs, on shortcuts that are open.
template <class T, std::size_t count>
void take_shortcuts(std::span<Shortcut<T>*, count> all, auto& lookahead) {
  for (Shortcut<T>* s : all) {
    const T c2 = s->cubic[2].c0;
    s->k = s->cubic[1].c0 / (s->root + T(0.5) * (abs(c2) - c2));
  }
  step_shortcuts(all, lookahead);
  narrow_shortcuts(all, lookahead);
  narrow_shortcuts(all, lookahead);
  for (Shortcut<T>* s : all) {
    prove(*s);
    lookahead.fetch();
  }
}

/// How many more rounds those get that are still unproved.
constexpr int further_rounds = 2;
