#pragma once

#include "cutflow/core/results/result.hpp"

namespace cutflow::tables {

/// The regions of a background from data, as indices among the card's.
struct TransferRegions {
  /// Throws a UserError if a region is unknown, or if they do not pair up.
  TransferRegions(const Sample& background, std::span<const std::string> names);

  std::vector<std::optional<std::size_t>> sources;  ///< For each region, the one that it is estimated from, if any.
  std::optional<std::size_t> numerator, denominator;

  /// Those whose data the estimate takes.
  std::vector<std::size_t> inputs() const;
  /// Throws a UserError if the data of one of those lack the events of a blind region.
  void refuse_blind_inputs(const Sample& background, std::span<const Flow> flows) const;
};

}  // namespace cutflow::tables
