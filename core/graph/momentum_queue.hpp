#pragma once

#include <array>

#include "cutflow/core/object.hpp"

namespace cutflow::graph {

/// Works out many four-momenta with vector instructions, each to the bits of momentum_of() at a finite eta.
class MomentumQueue {
 public:
  /// Until finish(), the result has the pT for its energy, and means nothing else.
  void add(double pt, double eta, double phi, double mass, FourVector& result) {
    if (!trigonometry::is_in_reach(eta) || !trigonometry::is_in_reach(phi)) [[unlikely]]
      return static_cast<void>(result = FourVector::from_pt_eta_phi_mass(pt, eta, phi, mass));
    result.e = pt;
    pt_[count_] = pt;
    eta_[count_] = eta;
    phi_[count_] = phi;
    mass_[count_] = mass;
    waiting_[count_] = &result;
    if (++count_ == most) finish();
  }
  void finish();

 private:
  static constexpr std::size_t most =
      248;  ///< Not a power of two, at which the columns would share lines of the cache.
  using Column = std::array<double, most>;

  std::size_t count_ = 0;
  Column pt_{}, eta_{}, phi_{}, mass_{};
  std::array<FourVector*, most> waiting_{};
};

}  // namespace cutflow::graph
