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
  enum class Kind : std::uint8_t {
    up,
    down,
    envelope,
    rms,  ///< About the nominal yield. Only results of earlier releases have it; a card's `rms` gives replicas.
    hessian,
    scan,
    replicas,
    asymmetric_hessian,
  };
  /// Its part in a PDF set.
  enum class Role : std::uint8_t { member, central, alpha_s };

  std::string name;    ///< Such as "jes_up" or "scale_3".
  std::string source;  ///< Such as "jes" or "scale".
  Kind kind = Kind::up;
  bool normalise = false;  ///< Yields are divided by its own sum over all events, so that only the acceptance varies.
  Settings settings;       ///< The parameters that it changes.

  Role role = Role::member;
  std::string weight;  ///< The name of the file's weight, if it has one. Samples are matched by it.
  /// Set if the factor is just one element of an array without names, since a skim may record that element's sum.
  std::string array;
  std::size_t element = 0;
  /// The assumptions about its source, to print under the table. Only a source's first variation has one.
  std::string note;
  bool per_era = false;  ///< It is a source of its own in each era.
  /// If there are any, it moves only these backgrounds from data, and not the sample itself.
  std::vector<std::string> only_in;

  bool is_of_a_set() const { return kind != Kind::up && kind != Kind::down && kind != Kind::scan; }
  /// Named weights compare equal wherever they stand in their files' arrays.
  bool operator==(const Variation& other) const {
    return (name == other.name || !weight.empty()) && source == other.source && kind == other.kind &&
           normalise == other.normalise && settings == other.settings && role == other.role && weight == other.weight &&
           array == other.array && element == other.element && per_era == other.per_era && only_in == other.only_in;
  }
};

}  // namespace cutflow
