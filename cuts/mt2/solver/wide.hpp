#pragma once

#include <array>
#include <cstdint>

namespace cutflow::mt2 {

/// A floating-point number of about 2000 bits that neither overflows nor allocates. It truncates, and has no
/// infinity or NaN: a quotient by zero and the root of a negative number are zero.
class Wide {
 public:
  Wide() = default;
  Wide(double value);
  explicit operator double() const;

  int sign() const { return sign_; }
  /// Of the magnitude, which must not be zero. This and exp2() have the precision of a double.
  double log2() const;
  static Wide exp2(double power);

  friend Wide operator-(Wide a) {
    a.sign_ = -a.sign_;
    return a;
  }
  friend Wide abs(Wide a) {
    a.sign_ *= a.sign_;
    return a;
  }
  friend Wide operator+(const Wide& a, const Wide& b) { return sum(a, b, b.sign_); }
  friend Wide operator-(const Wide& a, const Wide& b) { return sum(a, b, -b.sign_); }
  friend Wide operator*(const Wide& a, const Wide& b);
  friend Wide operator/(const Wide& a, const Wide& b);
  friend Wide sqrt(const Wide& a);
  friend bool operator<(const Wide& a, const Wide& b) { return (a - b).sign_ < 0; }
  friend bool operator>(const Wide& a, const Wide& b) { return b < a; }

 private:
  static constexpr int size = 32;
  using Buffer = std::array<std::uint64_t, size + 2>;

  static Wide sum(const Wide& a, const Wide& b, int b_sign);
  static Wide packed(int sign, std::int64_t exponent, const Buffer& digits);
  /// The digits alone, as a number from 1 to 2^64.
  double leading() const;

  // The value is sign_ times the sum of digits_[i] 2^(64 (exponent_ - i)). digits_[0] is zero only for zero.
  std::array<std::uint64_t, size> digits_{};
  std::int64_t exponent_ = 0;
  int sign_ = 0;
};

}  // namespace cutflow::mt2
