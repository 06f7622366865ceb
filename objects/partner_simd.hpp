#pragma once

#include <cstddef>
#include <vector>

namespace cutflow::objects {

/// The columns of a clustering's points. One that has gone has an infinite rapidity, as have the last `block`.
struct PointColumns {
  static constexpr std::size_t block = 4;

  std::vector<double> rapidity, phi, weight;
};

struct Partner {
  double measure;
  std::size_t place;
};

/// Of the other points that lie within the radius of the one at `own`, the first with the least measure, which is the
/// lesser weight times the squared distance. It gives `own` unless that is below `beam_measure`. It looks from `begin`
/// in whole blocks until it has reached `end`, so every instruction set finds the same.
Partner best_partner(const PointColumns& points, std::size_t own, std::size_t begin, std::size_t end,
                     double squared_radius, double beam_measure);

}  // namespace cutflow::objects
