#pragma once

#include <cstdint>
#include <string>
#include <utility>
#include <vector>

namespace cutflow {

/// Names with their texts, in the order given.
using Settings = std::vector<std::pair<std::string, std::string>>;

/// A named change to the card, which is filled in the same pass as the card itself.
struct Variation {
  /// How it enters the uncertainty from its source. A point of a scan enters none.
  enum class Kind : std::uint8_t { up, down, envelope, rms, hessian, scan };

  std::string name;    ///< Such as "jes_up" or "scale_3".
  std::string source;  ///< Such as "jes" or "scale".
  Kind kind = Kind::up;
  bool normalise = false;  ///< Yields are divided by its own sum over all events, so that only the acceptance varies.
  Settings settings;       ///< The parameters that it changes.

  bool operator==(const Variation&) const = default;
};

}  // namespace cutflow
