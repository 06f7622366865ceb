#pragma once

#include "cutflow/core/four_vector.hpp"

namespace cutflow::cuts {

/// The masses and the resolutions in topness, in GeV.
struct TopnessModel {
  double top_mass, w_mass, top_resolution, w_resolution, pair_resolution;
};

/// Where S can reach zero, the search ends at this ln S.
inline constexpr double least_topness = -20;

/// The least S of arXiv:1212.4495, where `near` is the b jet beside the lepton and `far` the one beside the lost W.
double least_mismatch(const TopnessModel& model, const FourVector& lepton, const FourVector& near,
                      const FourVector& far, const FourVector& missing);

/// The same with only the terms of the leptonic W and of the lost top.
double least_modified_mismatch(const TopnessModel& model, const FourVector& lepton, const FourVector& far,
                               const FourVector& missing);

}  // namespace cutflow::cuts
