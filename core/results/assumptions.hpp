#pragma once

#include <optional>

namespace cutflow {

/// What turns counts into yields and significances. Changing it needs no new run.
struct Assumptions {
  std::optional<double> luminosity;              ///< In 1/pb.
  std::optional<double> background_uncertainty;  ///< Relative.
};

}  // namespace cutflow
