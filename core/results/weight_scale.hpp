#pragma once

#include "cutflow/core/results/cross_section.hpp"

namespace cutflow {

/// What turns the weights of a sample, all of whose events are in the tally, into cross sections.
inline double pb_per_weight(const CrossSection& cross_section, const Tally& all) {
  const double sum = all.sum_w.value();
  return sum != 0 ? cross_section.pb / sum : cross_section.absolute_pb / all.sum_abs_w();
}

}  // namespace cutflow
