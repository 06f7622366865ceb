#pragma once

#include "cutflow/core/results/segment.hpp"

namespace cutflow {

/// Applies a side file's declaration to the segments of a file. It overrides the file's own header, but must agree
/// with a cross section that the weights give.
std::vector<Segment> reconciled(std::span<const Segment> segments, const std::optional<Declaration>& beside,
                                std::vector<std::string>& warnings);

struct CrossSection {
  double pb = undefined;
  double absolute_pb = undefined;  ///< With every weight taken as positive.
  double error_pb = undefined;
  std::vector<CrossSectionSource> sources;  ///< Each once. Empty if there are no events.
  std::vector<std::string> warnings;
  double luminosity = undefined;  ///< Per pb. Defined only for a skim.
};

/// The cross section of a sample whose segments add their luminosities N / sigma. Undefined if that of any is.
CrossSection combine(std::span<const Segment> parts);

}  // namespace cutflow
