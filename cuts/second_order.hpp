#pragma once

#include <array>
#include <cstddef>

namespace cutflow::cuts {

/// A number that carries its first and second derivatives in four variables through arithmetic.
struct SecondOrder {
  static constexpr std::size_t size = 4;
  using Vector = std::array<double, size>;

  double value = 0;
  Vector slope{};
  std::array<Vector, size> curvature{};

  static SecondOrder variable(std::size_t index, double at) {
    SecondOrder x{at};
    x.slope[index] = 1;
    return x;
  }

  /// f(this), given f and its two derivatives here.
  SecondOrder through(double f, double first, double second) const {
    SecondOrder result = first * *this;
    result.value = f;
    for (std::size_t i = 0; i < size; ++i) {
      for (std::size_t j = 0; j < size; ++j) result.curvature[i][j] += second * slope[i] * slope[j];
    }
    return result;
  }

  friend SecondOrder operator+(SecondOrder a, double b) {
    a.value += b;
    return a;
  }

  friend SecondOrder operator+(SecondOrder a, const SecondOrder& b) {
    a.value += b.value;
    for (std::size_t i = 0; i < size; ++i) {
      a.slope[i] += b.slope[i];
      for (std::size_t j = 0; j < size; ++j) a.curvature[i][j] += b.curvature[i][j];
    }
    return a;
  }

  friend SecondOrder operator*(double a, SecondOrder b) {
    b.value *= a;
    for (std::size_t i = 0; i < size; ++i) {
      b.slope[i] *= a;
      for (std::size_t j = 0; j < size; ++j) b.curvature[i][j] *= a;
    }
    return b;
  }

  friend SecondOrder operator*(const SecondOrder& a, const SecondOrder& b) {
    SecondOrder product = a.value * b + b.value * a;
    product.value = a.value * b.value;
    for (std::size_t i = 0; i < size; ++i) {
      for (std::size_t j = 0; j < size; ++j)
        product.curvature[i][j] += a.slope[i] * b.slope[j] + a.slope[j] * b.slope[i];
    }
    return product;
  }
};

}  // namespace cutflow::cuts
