#include <array>

#include "cutflow/cuts/modules.hpp"

namespace cutflow::cuts {
namespace {

/// The pT vectors of some objects as undirected lines, in order of azimuth. Turning an axis through half a circle
/// flips their projections one at a time, so one sweep visits every signed sum that can be extreme.
class Fan {
 public:
  /// Returns the scalar sum of pT.
  double fill(ObjectList objects) {
    rays_.clear();
    double scalar_sum = 0;
    for (const Object* object : objects) {
      const double pt = pt_of(*object);
      if (!(pt > 0)) continue;
      const double sign = object->p.py < 0 ? -1 : 1, x = sign * object->p.px, y = sign * object->p.py;
      rays_.push_back({x, y, pt, -x / (std::abs(x) + y)});
      scalar_sum += pt;
    }
    std::ranges::sort(rays_, {}, &Ray::order);
    return scalar_sum;
  }

  /// The greatest sum of |pT.n| over unit vectors n.
  double major() const { return longest_sum().pt(); }

  /// The sum of |pT x n| for that n.
  double minor() const {
    const FourVector axis = longest_sum();
    double sum = 0;
    for (const Ray& ray : rays_) sum += std::abs(ray.x * axis.py - ray.y * axis.px);
    return sum / axis.pt();
  }

  /// The least sum of |pT x n|. It is concave between the objects, so n lies along one of them.
  double least_across() const {
    double least = std::numeric_limits<double>::infinity();
    sweep(
        [&](const Ray& ray, double x, double y) { least = std::min(least, std::abs(ray.x * y - ray.y * x) / ray.pt); });
    return least;
  }

 private:
  struct Ray {
    double x, y, pt;
    double order;  ///< Rises with the azimuth, and needs no arctangent.
  };

  /// Visits each ray with the sum of the later rays less it and the earlier ones.
  template <class Visit>
  void sweep(Visit visit) const {
    double x = 0, y = 0;
    for (const Ray& ray : rays_) {
      x += ray.x;
      y += ray.y;
    }
    for (const Ray& ray : rays_) {
      x -= 2 * ray.x;
      y -= 2 * ray.y;
      visit(ray, x, y);
    }
  }

  FourVector longest_sum() const {
    FourVector longest;
    sweep([&](const Ray&, double x, double y) {
      if (x * x + y * y > longest.pt2()) longest = {0, x, y, 0};
    });
    return longest;
  }

  std::vector<Ray> rays_;
};

/// A stage from `double(const Fan&, double ht)`.
template <class Shape>
Stage on_fan(const Arguments& arguments, Shape shape) {
  return each_event(arguments, [source = arguments.objects(), ht = arguments.value("ht"), fan = Fan(),
                                shape](const Event& event) mutable {
    const double own = fan.fill(source(event)), given = event.value(ht);
    return own > 0 ? shape(fan, is_defined(given) ? std::max(0.0, given) : own) : undefined;
  });
}

std::vector<Parameter> objects_and_norm() {
  return object_parameters({ht_parameter("The HT to divide by. By default, or where undefined, that of the objects.")});
}

/// The smaller eigenvalue over the larger, of the sum of pT_i pT_j, each term divided by |pT| if linearised.
template <bool linearised>
double eigenvalue_ratio(ObjectList objects) {
  double xx = 0, xy = 0, yy = 0;
  for (const Object* object : objects) {
    if (!(pt_of(*object) > 0)) continue;
    const FourVector& p = object->p;
    const double weight = linearised ? 1 / object->pt : 1;
    xx += weight * p.px * p.px;
    xy += weight * p.px * p.py;
    yy += weight * p.py * p.py;
  }
  const double trace = xx + yy;
  if (!(trace > 0)) return undefined;
  const double difference = (xx - yy) / trace, mixing = 2 * xy / trace;
  const double gap = std::min(1.0, std::sqrt(difference * difference + mixing * mixing));
  return (1 - gap) / (1 + gap);
}

double transverse_sphericity(ObjectList objects) {
  const double smaller_over_larger = eigenvalue_ratio<false>(objects);
  return 2 * smaller_over_larger / (1 + smaller_over_larger);
}

/// Jacobi's rotations, which unlike the roots of the cubic keep their digits where two eigenvalues meet.
double least_eigenvalue(std::array<double, 3> diagonal, std::array<double, 3> opposite) {
  for (std::size_t turn = 0; turn < 30; ++turn) {
    const std::size_t k = turn % 3, i = (k + 1) % 3, j = (k + 2) % 3;
    if (std::abs(opposite[k]) < 1e-17) continue;
    const double cotangent = (diagonal[j] - diagonal[i]) / (2 * opposite[k]);
    const double tangent = std::copysign(1 / (std::abs(cotangent) + std::sqrt(cotangent * cotangent + 1)), cotangent);
    const double cosine = 1 / std::sqrt(tangent * tangent + 1), with_i = opposite[j], with_j = opposite[i];
    diagonal[i] -= tangent * opposite[k];
    diagonal[j] += tangent * opposite[k];
    opposite[k] = 0;
    opposite[j] = cosine * (with_i - tangent * with_j);
    opposite[i] = cosine * (with_j + tangent * with_i);
  }
  return std::ranges::min(diagonal);
}

double aplanarity_of(ObjectList objects) {
  double xx = 0, yy = 0, zz = 0, yz = 0, zx = 0, xy = 0;
  for (const Object* object : objects) {
    const FourVector& p = object->p;
    xx += p.px * p.px;
    yy += p.py * p.py;
    zz += p.pz * p.pz;
    yz += p.py * p.pz;
    zx += p.pz * p.px;
    xy += p.px * p.py;
  }
  const double trace = xx + yy + zz;
  if (!(trace > 0)) return undefined;
  const double least = least_eigenvalue({xx / trace, yy / trace, zz / trace}, {yz / trace, zx / trace, xy / trace});
  return least < 1e-14 ? 0 : std::min(1.5 * least, 0.5);  // Rounding must not lift a plane above zero.
}

constexpr std::string_view event_shape_reference = "As in Banfi, Salam and Zanderighi, arXiv:1001.4082.";

}  // namespace

Module thrust() {
  return {.key = "TTS",
          .name = "one_minus_thrust",
          .help = "One minus the transverse thrust: 0 for a pencil-like event.",
          .formula = "1 - max over unit transverse n of (sum |pT_i.n|) / HT. Undefined without objects.",
          .reference = event_shape_reference,
          .parameters = objects_and_norm(),
          .display = Display::pure("1 - T", undefined, 1),
          .statistic = [](Arguments& arguments) {
            return on_fan(arguments, [](const Fan& fan, double ht) {
              const double value = 1 - ratio(fan.major(), ht);
              return std::abs(value) < 1e-14 ? 0 : value;  // Rounding must not take a pencil below zero.
            });
          }};
}

Module thrust_minor() {
  return {.key = "TMS",
          .name = "thrust_minor",
          .help = "The transverse momentum across the thrust axis.",
          .formula = "(sum |pT_i x n|) / HT, where n is the transverse thrust axis. Undefined without objects.",
          .reference = event_shape_reference,
          .parameters = objects_and_norm(),
          .display = Display::pure("T_minor", 0),
          .statistic = [](Arguments& arguments) {
            return on_fan(arguments, [](const Fan& fan, double ht) { return ratio(fan.minor(), ht); });
          }};
}

Module spherocity() {
  return {.key = "TOS",
          .name = "spherocity",
          .help = "The transverse spherocity: 0 for a pencil-like event, 1 for an isotropic one.",
          .formula = "(pi^2 / 4) min over unit transverse n of ((sum |pT_i x n|) / HT)^2. Undefined without objects.",
          .reference = event_shape_reference,
          .parameters = objects_and_norm(),
          .display = Display::pure("S0", 0),
          .statistic = [](Arguments& arguments) {
            return on_fan(arguments, [](const Fan& fan, double ht) {
              const double root = std::numbers::pi / 2 * ratio(fan.least_across(), ht);
              return root * root;
            });
          }};
}

Module sphericity() {
  return {.key = "TSS",
          .name = "sphericity",
          .help = "The transverse sphericity: 0 for a pencil-like event, 1 for an isotropic one.",
          .formula =
              "2 L2 / (L1 + L2), where L1 >= L2 are the eigenvalues of the sum of the outer products pT_i pT_i. This "
              "is not the sphericity in three dimensions, which SimpleAnalysis gives under this name. "
              "Undefined without objects.",
          .reference = event_shape_reference,
          .parameters = object_parameters(),
          .display = Display::pure("ST", 0, 1),
          .statistic = statistic_of<transverse_sphericity>};
}

Module f_parameter() {
  return {.key = "TFS",
          .name = "f_parameter",
          .help = "The F parameter, a sphericity that is linear in the momenta.",
          .formula =
              "L2 / L1, where L1 >= L2 are the eigenvalues of the sum of the outer products pT_i pT_i / |pT_i|. "
              "Undefined without objects.",
          .reference = event_shape_reference,
          .parameters = object_parameters(),
          .display = Display::pure("F", 0, 1),
          .statistic = statistic_of<eigenvalue_ratio<true>>};
}

Module aplanarity() {
  return {.key = "APL",
          .name = "aplanarity",
          .help = "The aplanarity: 0 if the momenta lie in one plane, 1/2 if they are isotropic.",
          .formula =
              "3/2 of the least eigenvalue of (sum of the outer products p_i p_i) / (sum |p_i|^2), of the "
              "three-momenta in the laboratory. Undefined without objects.",
          .parameters = object_parameters(),
          .display = Display::pure("aplanarity", 0, 0.5),
          .statistic = statistic_of<aplanarity_of>};
}

}  // namespace cutflow::cuts
