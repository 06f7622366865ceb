#pragma once

#include "cutflow/core/results/result.hpp"

namespace cutflow {

/// What turns the weights of a sample, all of whose events are in the tally, into cross sections.
inline double pb_per_weight(const CrossSection& cross_section, const Tally& all) {
  const double sum = all.sum_w.value();
  return sum != 0 ? cross_section.pb / sum : cross_section.absolute_pb / all.sum_abs_w();
}

/// That of the events kept of a sample, with the k-factor.
inline CrossSection skimmed_cross_section(const SampleResult& sample, const Tally& kept) {
  const Tally& all = sample.flows.front().steps.front().passed;
  const CrossSection whole = sample.cross_section();
  const double k_factor = sample.sample.k_factor;
  // An empty skim has a cross section of 0, and so has a skim of that.
  const double per_weight = k_factor * (all.events == 0 ? whole.pb : pb_per_weight(whole, all));
  const double share = all.events == 0 ? 0 : kept.sum_abs_w() / all.sum_abs_w();
  const double luminosity =
      is_defined(whole.luminosity) ? whole.luminosity : static_cast<double>(all.events - all.zero) / whole.absolute_pb;
  return {.pb = per_weight * kept.sum_w.value(),
          .absolute_pb = std::abs(per_weight) * kept.sum_abs_w(),
          .error_pb = k_factor * whole.error_pb * share,
          .luminosity = luminosity / k_factor};
}

}  // namespace cutflow
