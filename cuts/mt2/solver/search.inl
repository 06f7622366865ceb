// The search for first contact. Two conics are apart exactly when some A + kB is definite (Finsler's theorem), and
// for a fixed k it stays so until det(A + kB), a quadratic in x, vanishes. So each round picks k well inside the
// window where A + kB is definite, and moves x to that root. It cannot step over a contact, however brief.
//
// begin_search() and advance() make the first round. Each later one is window_of(), choose_k(), advance() and
// has_settled(), which are apart so that a batch can run each over many packs and overlap their square roots.

/// A problem with one two-step leg must have it as leg a.
template <bool a_two_step, bool b_two_step, class T>
void open(const Input<T>& in, const Precision& precision, Opening<T>& opening) {
  static_assert(a_two_step || !b_two_step);
  if constexpr (a_two_step) {
    open_two_step<b_two_step>(in, precision, opening);
  } else {
    open_one_step(in, precision, opening);
  }
}

template <class T>
struct Search {
  T x, k;
  T step;  ///< The last change in x.
  T fall;  ///< Minus the slope in x of the cubic at (k, x), where it is zero.
  Mask<T> running, was_running;
  Mask<T> escaped;  ///< The legs stay apart for good.
};

template <bool one_step_only, class T>
void advance(const Pencil<T>& pencil, Search<T>& search) {
  const T& k = search.k;
  const Quadratic<T> det = at_k(pencil.low, k);
  const T zero(0), discriminant = det.c1 * det.c1 - T(4) * det.c0 * det.c2;
  search.was_running = search.running;
  search.fall = sqrt(discriminant);
  const T sum = search.fall + abs(det.c1), value = det.at(search.x);
  const Mask<T> falling = det.c1 < zero;
  const T root = select(falling, det.c0 + det.c0, sum) / select(falling, sum, T(-2) * det.c2);
  const Mask<T> valid = search.running && k > zero && value > T(least_coefficient) && value < T(1 / least_coefficient);
  search.running = valid && discriminant > zero && root > search.x && root < T(0x1p100);
  if constexpr (!one_step_only) {
    const Mask<T> stays_up = !(det.c2 < zero) && (discriminant < zero || det.slope_at(search.x) > zero);
    const Mask<T> gone = valid && (stays_up || (search.running && root * pencil.fade > T(1)));
    search.escaped = search.escaped || gone;
    search.running = search.running && !gone;
  }
  const T x = select(search.running, root, search.x);
  search.step = x - search.x;
  search.x = x;
}

/// The window of a leg that is still a point reaches down to k = 0. advance() sets the rest of the search.
template <class T>
void begin_search(const Opening<T>& opening, Search<T>& search) {
  const Cubic<T>& low = opening.pencil.low;
  const T zero(0), c1 = low[1].c0, c2 = low[2].c0, c3 = low[3].c0;
  search.x = zero;
  search.k = c1 / (sqrt(c2 * c2 - T(3) * c1 * c3) + larger(-c2, zero));
  search.running = opening.apart;
  search.escaped = opening.apart && !opening.apart;
}

/// After a step, k is one end of the window.
template <class T>
struct Window {
  T ratio;      ///< The other end over k.
  T low, high;  ///< The outer terms of the cubic at k.
};

template <class T>
Window<T> window_of(const Cubic<T>& low, const Search<T>& search) {
  const T &x = search.x, &k = search.k, k2 = k * k;
  const T e0 = low[0].at(x), e1 = k * low[1].at(x), e2 = k2 * low[2].at(x), e3 = (k2 * k) * low[3].at(x);
  // The other roots, in units of k, solve e3 j^2 + middle j - e0 = 0. Of two forms, take the one that cancels less.
  const T middle = select(abs(e2) < abs(e1), e2 + e3, -(e0 + e1));
  const T sum = sqrt(middle * middle + T(4) * e0 * e3) + abs(middle);
  const Mask<T> positive = middle > T(0);
  return {select(positive, sum, T(-2) * e0) / select(positive, T(-2) * e3, sum), e0, e3};
}

/// The geometric mean of the window's ends, moved towards the one that closes in more slowly. That makes the
/// convergence about fourth order.
template <class T>
void choose_k(const Cubic<T>& low, const Window<T>& window, Search<T>& search) {
  const T &x = search.x, &j = window.ratio, mean = sqrt(j), end = search.k * j;
  const T end_slope =
      (low[0].slope_at(x) + end * low[1].slope_at(x)) + (end * end) * (low[2].slope_at(x) + end * low[3].slope_at(x));
  // These are in proportion to the slopes of x against log k, at k and at the other end.
  const T here = abs(window.high * j + window.low) * larger(-end_slope, T(0));
  const T there = abs(window.high * j * j + window.low) * (j * search.fall);
  const T base = ((mean + mean) + T(2)) * (there + here), shift = (mean - T(1)) * (there - here);
  search.k = (search.k * mean) * (base + shift) / (base - shift);
}

/// Whether the window has closed by the time x has grown by the tolerance, in spite of rounding.
template <bool one_step_only, class T>
Mask<T> window_closes(const Pencil<T>& pencil, const T& x, const Precision& precision) {
  const T zero(0), ahead = x + T(precision.tolerance) * (T(0.5) * pencil.start + x);
  const std::array<T, 4> low = at_x(pencil.low, ahead), noise = at_x(pencil.noise, ahead);
  const std::array<T, 4> c{low[0] + T(2) * noise[0], low[1] + T(2) * noise[1], low[2] + T(2) * noise[2],
                           low[3] + T(2) * noise[3]};
  const Quadratic<T> h = hessian(c);
  const Mask<T> one_root = T(4) * h.c0 * h.c2 + T(least_coefficient * least_coefficient) < h.c1 * h.c1;
  const Mask<T> side_by_side = c[0] < zero && c[3] < zero && (one_root || (c[1] < zero && c[2] < zero));
  if constexpr (one_step_only) return side_by_side;
  // With one leg within the other the cubic turns positive again at large k. The window lies below its inflection.
  const T inflection = low[2] / (T(-3) * low[3]);
  const Mask<T> negative_so_far = c[0] + inflection * (c[1] + inflection * (c[2] + inflection * c[3])) < zero;
  const Mask<T> nested = one_root && low[2] < zero && low[3] > zero && negative_so_far;
  const Mask<T> began_nested = pencil.low[3].c0 > zero;
  return (began_nested && nested) || (!began_nested && side_by_side);
}

/// Where the last step was so small that it is time to ask window_closes().
template <class T>
Mask<T> has_settled(const Search<T>& search, const Precision& precision) {
  return search.was_running && !search.escaped && search.step < T(precision.settled) * search.x;
}

template <class T>
T mass_at(const T& start, const T& x) {
  return sqrt(start + (x + x));
}

constexpr Precision double_precision{
    .rounding = 0x1p-51, .thickness = 0, .settled = 0x1p-7, .tolerance = 0x1p-34, .rounds = 16};
