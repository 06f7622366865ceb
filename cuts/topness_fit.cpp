// S is a sum of four squares in four unknowns. In the components of the momenta its minima lie along narrow, winding
// valleys, so the neutrino is given by its masses with the lepton and with the near jet, which the first two terms pin
// down, and by an angle around them. The lost W takes the rest of the missing momentum, and has a free rapidity.
// Newton's method then runs from starts around that circle.
#include "cutflow/cuts/topness_fit.hpp"

#include <optional>

#include "cutflow/cuts/second_order.hpp"

namespace cutflow::cuts {
namespace {

/// m(neutrino, lepton), m(neutrino, near jet), the angle, and the rapidity of the W less that of the far jet.
using Unknowns = SecondOrder::Vector;
using Curvature = std::array<Unknowns, SecondOrder::size>;

double value_of(double x) { return x; }
double value_of(const SecondOrder& x) { return x.value; }
double through(double /*x*/, double f, double /*first*/, double /*second*/) { return f; }
SecondOrder through(const SecondOrder& x, double f, double first, double second) { return x.through(f, first, second); }

/// Solves (matrix + damping) x = right by elimination. Absent unless that matrix is positive definite.
std::optional<Unknowns> solve_damped(Curvature matrix, const Unknowns& damping, Unknowns right) {
  for (std::size_t i = 0; i < right.size(); ++i) {
    if (!((matrix[i][i] += damping[i]) > 0)) return std::nullopt;
    for (std::size_t row = i + 1; row < right.size(); ++row) {
      const double factor = matrix[row][i] / matrix[i][i];
      for (std::size_t j = i; j < right.size(); ++j) matrix[row][j] -= factor * matrix[i][j];
      right[row] -= factor * right[i];
    }
  }
  for (std::size_t i = right.size(); i-- > 0;) {
    for (std::size_t j = i + 1; j < right.size(); ++j) right[i] -= matrix[i][j] * right[j];
    right[i] /= matrix[i][i];
  }
  return right;
}

class TopnessFit {
 public:
  TopnessFit(const TopnessModel& model, const FourVector& lepton, const FourVector& near, const FourVector& far,
             const FourVector& missing, bool modified)
      : model_(model), lepton_(lepton), pair_(lepton + near), far_(far), missing_(missing), modified_(modified) {
    far_rapidity_ = std::atanh(far.pz / far.e);
    // Two lightlike vectors in the plane of the lepton and the jet, and two vectors across it. Where the two are
    // nearly parallel, they leave the angle to rounding, and another direction stands in for the jet's.
    const double size = lepton.p(), pt = lepton.pt();
    const FourVector along{size, lepton.px, lepton.py, lepton.pz};
    const bool apart = dot(near, along) > 0.02 * near.pt() * pt;
    const FourVector other = apart ? near - near.mass2() / (2 * dot(near, along)) * along
                                   : FourVector{size, -lepton.px, -lepton.py, lepton.pz};
    const double norm = 2 * dot(along, other);
    const auto across = [&](const FourVector& unit) {
      return 1 / std::sqrt(norm) * (unit - 2 * dot(unit, other) / norm * along);
    };
    const double x = lepton.px / pt, y = lepton.py / pt, z = lepton.pz / size;
    basis_ = {1 / norm * other, 1 / norm * along, across({0, -y, x, 0}), across({0, z * x, z * y, -pt / size})};
  }

  /// The terms of S, before they are squared.
  template <class T>
  std::array<T, 4> terms(const std::array<T, 4>& at) const {
    const double cosine = std::cos(value_of(at[2])), sine = std::sin(value_of(at[2]));
    const T both = at[0] * at[1];
    const std::array<T, 4> shares{at[0] * at[0], at[1] * at[1], both * through(at[2], cosine, -sine, -cosine),
                                  both * through(at[2], sine, cosine, -sine)};
    const auto neutrino_dot = [&](const FourVector& p) {
      return dot(basis_[0], p) * shares[0] + dot(basis_[1], p) * shares[1] + dot(basis_[2], p) * shares[2] +
             dot(basis_[3], p) * shares[3];
    };
    const T wx = neutrino_dot({0, 1, 0, 0}) + missing_.px, wy = neutrino_dot({0, 0, 1, 0}) + missing_.py;
    const double top2 = model_.top_mass * model_.top_mass, w2 = model_.w_mass * model_.w_mass;
    const T et2 = wx * wx + wy * wy + w2;
    const double root = std::sqrt(value_of(et2)), rise = std::exp(far_rapidity_ + value_of(at[3])), fall = 1 / rise;
    const T et = through(et2, root, 0.5 / root, -0.25 / (root * root * root));
    // E + pz and E - pz.
    const T w_plus = et * through(at[3], rise, rise, rise), w_minus = et * through(at[3], fall, -fall, fall);
    const auto in_units = [](double resolution, const T& excess) { return 1 / (resolution * resolution) * excess; };

    std::array<T, 4> result{};
    result[0] = in_units(model_.w_resolution, neutrino_dot(2 * lepton_) + (lepton_.mass2() - w2));
    result[1] = in_units(model_.top_resolution, (far_.e - far_.pz) * w_plus + (far_.e + far_.pz) * w_minus +
                                                    -2 * far_.px * wx + -2 * far_.py * wy + (far_.mass2() + w2 - top2));
    if (modified_) return result;
    result[2] = in_units(model_.top_resolution, neutrino_dot(2 * pair_) + (pair_.mass2() - top2));
    const FourVector seen = pair_ + far_;
    const T plus = neutrino_dot({1, 0, 0, -1}) + w_plus + (seen.e + seen.pz);
    const T minus = neutrino_dot({1, 0, 0, 1}) + w_minus + (seen.e - seen.pz);
    result[3] = in_units(model_.pair_resolution, plus * minus + -((seen + missing_).pt2() + 4 * top2));
    return result;
  }

  double mismatch(const Unknowns& at) const { return squared(terms(at)); }

  /// The unknowns that put the near top on its shell, as far as it can be.
  Unknowns on_circle(double angle, double rapidity) const {
    const double left = model_.top_mass * model_.top_mass - model_.w_mass * model_.w_mass - pair_.mass2();
    return {model_.w_mass, std::sqrt(std::max(left, 0.01 * model_.w_mass * model_.w_mass)), angle, rapidity};
  }

  /// S at the bottom of the basin that holds `at`.
  double descend(Unknowns at) const {
    const double enough = std::exp(least_topness);
    double least = mismatch(at), damping = 1;
    for (int round = 0; round < most_rounds && least > enough; ++round) {
      std::array<SecondOrder, 4> variables;
      for (std::size_t i = 0; i < at.size(); ++i) variables[i] = SecondOrder::variable(i, at[i]);
      const std::array<SecondOrder, 4> local = terms(variables);
      const SecondOrder sum = squared(local);
      for (;; damping *= 4) {
        if (!(damping < 1e12)) return least;
        const double per_angle = damping * least, per_mass = per_angle / (model_.w_mass * model_.w_mass);
        const Unknowns weights{per_mass, per_mass, per_angle, per_angle};
        const std::optional<Unknowns> step = solve_damped(sum.curvature, weights, sum.slope);
        if (!step) continue;
        if (damping < 1e-3 && inner(*step, sum.slope) < 1e-10 * least) return least;
        Unknowns next = less(at, *step);
        const std::array<double, 4> reached = terms(next);
        double there = squared(reached);
        // A second step undoes what the bend of the valley added to the terms.
        Unknowns pull{};
        for (std::size_t term = 0; term < local.size(); ++term) {
          const double bend = reached[term] - local[term].value + inner(*step, local[term].slope);
          for (std::size_t i = 0; i < pull.size(); ++i) pull[i] += 2 * bend * local[term].slope[i];
        }
        const Unknowns bent = less(next, solve_damped(sum.curvature, weights, pull).value_or(Unknowns{}));
        if (const double beyond = mismatch(bent); beyond < there) {
          next = bent;
          there = beyond;
        }
        if (!(there < least)) continue;
        at = next;
        least = there;
        damping = std::max(damping / 8, 1e-9);
        break;
      }
    }
    return least;
  }

 private:
  static constexpr int most_rounds = 300;

  template <class T>
  static T squared(const std::array<T, 4>& x) {
    return x[0] * x[0] + x[1] * x[1] + x[2] * x[2] + x[3] * x[3];
  }
  static double inner(const Unknowns& a, const Unknowns& b) {
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2] + a[3] * b[3];
  }
  static Unknowns less(const Unknowns& a, const Unknowns& b) {
    return {a[0] - b[0], a[1] - b[1], a[2] - b[2], a[3] - b[3]};
  }

  TopnessModel model_;
  FourVector lepton_, pair_, far_, missing_;
  bool modified_;
  double far_rapidity_;
  std::array<FourVector, 4> basis_;  ///< The neutrino is a sum of these.
};

}  // namespace

double least_mismatch(const TopnessModel& model, const FourVector& lepton, const FourVector& near,
                      const FourVector& far, const FourVector& missing) {
  const TopnessFit fit(model, lepton, near, far, missing, false);
  constexpr int starts = 8;
  double least = HUGE_VAL;
  for (int i = 0; i < starts; ++i) {
    least = std::min(least, fit.descend(fit.on_circle(2 * std::numbers::pi * i / starts, i % 2 == 0 ? 1 : -1)));
  }
  return least;
}

/// With the two longitudinal momenta at their best, what is left is convex, so one start is enough.
double least_modified_mismatch(const TopnessModel& model, const FourVector& lepton, const FourVector& far,
                               const FourVector& missing) {
  const TopnessFit fit(model, lepton, {}, far, missing, true);
  return fit.descend({model.w_mass, model.w_mass, 1, 0.5});
}

}  // namespace cutflow::cuts
