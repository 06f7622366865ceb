#pragma once

#include <algorithm>
#include <cmath>
#include <numbers>

#include "cutflow/core/trigonometry.hpp"

namespace cutflow {

/// Energy and momentum in GeV, with the beam along z.
struct FourVector {
  double e = 0, px = 0, py = 0, pz = 0;

  static FourVector from_pt_eta_phi_mass(double pt, double eta, double phi, double mass) {
    return from_pt_pz_phi_mass(pt, pt * trigonometry::sinh(eta), phi, mass);
  }
  static FourVector from_pt_pz_phi_mass(double pt, double pz, double phi, double mass) {
    const auto [sine, cosine] = trigonometry::sin_cos(phi);
    return {std::sqrt(pt * pt + pz * pz + mass * mass), pt * cosine, pt * sine, pz};
  }

  double pt2() const { return px * px + py * py; }
  double p2() const { return pt2() + pz * pz; }
  double mass2() const { return e * e - p2(); }
  double pt() const { return std::sqrt(pt2()); }
  double p() const { return std::sqrt(p2()); }
  /// Zero where rounding has made the vector spacelike.
  double mass() const { return std::sqrt(std::max(0.0, mass2())); }

  FourVector& operator+=(const FourVector& other) {
    return *this = {e + other.e, px + other.px, py + other.py, pz + other.pz};
  }
  FourVector& operator-=(const FourVector& other) {
    return *this = {e - other.e, px - other.px, py - other.py, pz - other.pz};
  }
  friend FourVector operator+(FourVector a, const FourVector& b) { return a += b; }
  friend FourVector operator-(FourVector a, const FourVector& b) { return a -= b; }
  friend FourVector operator*(double factor, const FourVector& a) {
    return {factor * a.e, factor * a.px, factor * a.py, factor * a.pz};
  }
};

/// The Minkowski product, with signature (+, -, -, -).
inline double dot(const FourVector& a, const FourVector& b) {
  return a.e * b.e - a.px * b.px - a.py * b.py - a.pz * b.pz;
}

/// The angle between two azimuths, from 0 to pi.
inline double delta_phi(double a, double b) {
  constexpr double turn = 2 * std::numbers::pi;
  double difference = std::abs(a - b);
  if (difference > turn) difference = std::fmod(difference, turn);
  return std::min(difference, turn - difference);
}

}  // namespace cutflow
