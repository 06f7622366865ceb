// Highway includes this file once for each instruction set, and picks one at run time.

#include <limits>
#include <numbers>

#include "cutflow/objects/partner_simd.hpp"

// The loops are too short for wider vectors.
#define HWY_DISABLED_TARGETS (~(HWY_AVX2 | HWY_NEON | HWY_EMU128 | HWY_SCALAR))
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "cutflow/objects/partner_simd.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace cutflow::objects::HWY_NAMESPACE {  // NOLINT(readability-identifier-naming): Highway names it.

namespace hn = hwy::HWY_NAMESPACE;

Partner search_points(const PointColumns& points, std::size_t own, std::size_t begin, std::size_t end,
                      double squared_radius, double beam_measure) {
  constexpr std::size_t block = PointColumns::block;
  const hn::CappedTag<double, block> tag;
  const double *rapidity = points.rapidity.data(), *phi = points.phi.data(), *weight = points.weight.data();
  const auto own_rapidity = hn::Set(tag, rapidity[own]), own_phi = hn::Set(tag, phi[own]);
  const auto own_weight = hn::Set(tag, weight[own]), own_place = hn::Set(tag, static_cast<double>(own));
  const auto never = hn::Set(tag, std::numeric_limits<double>::infinity());
  auto least = hn::Set(tag, beam_measure), partner = own_place;
  auto place = hn::Add(hn::Iota(tag, 0), hn::Set(tag, static_cast<double>(begin)));
  end = begin + (end - begin + block - 1) / block * block;
  for (std::size_t i = begin; i < end; i += hn::Lanes(tag)) {
    const auto along = hn::Sub(own_rapidity, hn::LoadU(tag, rapidity + i));
    const auto apart = hn::Abs(hn::Sub(own_phi, hn::LoadU(tag, phi + i)));
    const auto around = hn::Min(apart, hn::Sub(hn::Set(tag, 2 * std::numbers::pi), apart));
    const auto distance2 = hn::Add(hn::Mul(along, along), hn::Mul(around, around));
    const auto counts = hn::AndNot(hn::Eq(place, own_place), hn::Lt(distance2, hn::Set(tag, squared_radius)));
    const auto measure =
        hn::IfThenElse(counts, hn::Mul(hn::Min(own_weight, hn::LoadU(tag, weight + i)), distance2), never);
    partner = hn::IfThenElse(hn::Lt(measure, least), place, partner);
    least = hn::Min(least, measure);
    place = hn::Add(place, hn::Set(tag, static_cast<double>(hn::Lanes(tag))));
  }
  const auto least_of_all = hn::MinOfLanes(tag, least);
  partner = hn::MinOfLanes(tag, hn::IfThenElse(hn::Gt(least, least_of_all), never, partner));
  return {hn::GetLane(least_of_all), static_cast<std::size_t>(static_cast<std::ptrdiff_t>(hn::GetLane(partner)))};
}

}  // namespace cutflow::objects::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace cutflow::objects {

HWY_EXPORT(search_points);

Partner best_partner(const PointColumns& points, std::size_t own, std::size_t begin, std::size_t end,
                     double squared_radius, double beam_measure) {
  return HWY_DYNAMIC_DISPATCH(search_points)(points, own, begin, end, squared_radius, beam_measure);
}

}  // namespace cutflow::objects
#endif
