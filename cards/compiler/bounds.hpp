#pragma once

#include <cmath>
#include <span>
#include <string>

#include "cutflow/core/quantity.hpp"

namespace cutflow::cards {

/// The values that a formula can take, as far as the card alone tells. It errs on the side of too many.
struct Bounds {
  double low = -HUGE_VAL, high = HUGE_VAL;  ///< Both included.
  bool whole = false;
  bool certain = false;   ///< It is never undefined.
  unsigned excluded = 0;  ///< A bit for each whole number from 0 up that lies between the ends, and does not occur.

  static Bounds exactly(double value) {
    return is_defined(value) ? Bounds{value, value, value == std::trunc(value), true} : Bounds();
  }
  static Bounds of(const Display& display);
  static Bounds truth(bool certain = false) { return {0, 1, true, certain}; }

  bool empty() const { return low > high; }
  bool admits(double value) const;
  /// A bit for each of 0 to 3 that it admits.
  unsigned flavours() const;
};

Bounds in_both(Bounds a, const Bounds& b);
Bounds in_either(const Bounds& a, const Bounds& b);
/// The values of `a` for which a comparison such as "<=" with some value of `b` holds.
Bounds where(const Bounds& a, std::string_view comparison, const Bounds& b);
/// ">=" for "<", and so on.
std::string_view opposite(std::string_view comparison);
/// ">" for "<", and so on.
std::string_view mirrored(std::string_view comparison);

/// Of the result of the function with this name.
Bounds bounds_of(std::string_view function, std::span<const Bounds> arguments);

/// Such as "from 0 to 3", "at least 30" or "always 0".
std::string in_words(const Bounds& bounds);

}  // namespace cutflow::cards
