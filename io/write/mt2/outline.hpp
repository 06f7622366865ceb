#pragma once

#include <vector>

#include "cutflow/cuts/mt2/solver/mt2.hpp"

namespace cutflow::mt2 {

struct Point {
  double x = 0, y = 0;
};

/// The edge of a leg's region of hidden transverse momentum as a closed polygon, or empty if the leg is not alive
/// at that mass. An edge that runs off to infinity is cut short at about `reach` from the origin.
std::vector<Point> outline(const Leg& leg, const LegDetails& details, double parent_mass, double reach);

/// The edge of the region that holds a two-step leg at every mass.
std::vector<Point> shepherd_outline(const Leg& leg, double reach);

}  // namespace cutflow::mt2
