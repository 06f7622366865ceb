// Polynomials in the trial mass, over any number type. See formulas.inl for how this file is included.

template <class T>
struct Linear {
  T c0, c1;
};

template <class T>
struct Quadratic {
  T c0, c1, c2;

  T at(const T& x) const { return c0 + x * (c1 + x * c2); }
  T slope_at(const T& x) const { return c1 + (x + x) * c2; }
};

template <class T>
Linear<T> operator+(const Linear<T>& a, const Linear<T>& b) {
  return {a.c0 + b.c0, a.c1 + b.c1};
}

template <class T>
Linear<T> operator-(const T& a, const Linear<T>& b) {
  return {a - b.c0, -b.c1};
}

template <class T>
Linear<T> operator*(const T& a, const Linear<T>& b) {
  return {a * b.c0, a * b.c1};
}

template <class T>
Quadratic<T> operator*(const Linear<T>& a, const Linear<T>& b) {
  return {a.c0 * b.c0, a.c0 * b.c1 + a.c1 * b.c0, a.c1 * b.c1};
}

template <class T>
Quadratic<T> operator+(const Quadratic<T>& a, const Quadratic<T>& b) {
  return {a.c0 + b.c0, a.c1 + b.c1, a.c2 + b.c2};
}

template <class T>
Quadratic<T> operator-(const Quadratic<T>& a, const Quadratic<T>& b) {
  return {a.c0 - b.c0, a.c1 - b.c1, a.c2 - b.c2};
}

template <class T>
Quadratic<T> operator-(const Quadratic<T>& a) {
  return {-a.c0, -a.c1, -a.c2};
}

template <class T>
Quadratic<T> operator+(const Quadratic<T>& a, const Linear<T>& b) {
  return {a.c0 + b.c0, a.c1 + b.c1, a.c2};
}

template <class T>
Quadratic<T> operator*(const T& a, const Quadratic<T>& b) {
  return {a * b.c0, a * b.c1, a * b.c2};
}

/// A cubic in k whose coefficients are quadratics in x.
template <class T>
using Cubic = std::array<Quadratic<T>, 4>;

template <class T>
Quadratic<T> at_k(const Cubic<T>& c, const T& k) {
  return (c[0] + k * c[1]) + (k * k) * (c[2] + k * c[3]);
}

template <class T>
std::array<T, 4> at_x(const Cubic<T>& c, const T& x) {
  return {c[0].at(x), c[1].at(x), c[2].at(x), c[3].at(x)};
}

/// The Hessian of a cubic, a quadratic in k. Its roots are real where two of the cubic's are not.
template <class T>
Quadratic<T> hessian(const std::array<T, 4>& c) {
  const T low = T(-3) * c[0], high = T(-3) * c[3];
  return {c[1] * c[1] + low * c[2], c[1] * c[2] - low * high, c[2] * c[2] + high * c[1]};
}

/// A number in which nothing cancels. A formula run on these gives the size of its terms, and so of its rounding.
template <class T>
struct Size {
  T value;
};

template <class T>
Size<T> operator+(const Size<T>& a, const Size<T>& b) {
  return {a.value + b.value};
}

template <class T>
Size<T> operator-(const Size<T>& a, const Size<T>& b) {
  return {a.value + b.value};
}

template <class T>
Size<T> operator-(const Size<T>& a) {
  return a;
}

template <class T>
Size<T> operator*(const Size<T>& a, const Size<T>& b) {
  return {a.value * b.value};
}

template <class T>
T larger(const T& a, const T& b) {
  return select(a > b, a, b);
}

template <class T>
T smaller(const T& a, const T& b) {
  return select(a < b, a, b);
}

template <class T>
Quadratic<T> either(const Mask<T>& first, const Quadratic<T>& a, const Quadratic<T>& b) {
  return {select(first, a.c0, b.c0), select(first, a.c1, b.c1), select(first, a.c2, b.c2)};
}

template <class T>
void exchange(const Mask<T>& where, T& a, T& b) {
  const T first = select(where, b, a);
  b = select(where, a, b);
  a = first;
}

template <class T>
void exchange(const Mask<T>& where, Quadratic<T>& a, Quadratic<T>& b) {
  exchange(where, a.c0, b.c0);
  exchange(where, a.c1, b.c1);
  exchange(where, a.c2, b.c2);
}

/// With `=`, g++ copies a struct of vectors in halves, and the next load of a whole one stalls.
template <class T>
void assign(Quadratic<T>& to, const Quadratic<T>& from) {
  to.c0 = from.c0;
  to.c1 = from.c1;
  to.c2 = from.c2;
}
