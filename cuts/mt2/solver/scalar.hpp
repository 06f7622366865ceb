#pragma once

#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <limits>
#include <optional>
#include <span>

#include "cutflow/cuts/mt2/solver/mt2.hpp"
#include "cutflow/cuts/mt2/solver/pair.hpp"

/// The formulas, for one problem at a time.
namespace cutflow::mt2::scalar {

using std::abs;
using std::sqrt;

template <class T>
using Mask = bool;

inline bool any(bool mask) { return mask; }

template <class T>
T select(bool first, const T& a, const T& b) {
  return first ? a : b;
}

constexpr std::int64_t exponent_bits = 0x7FF0'0000'0000'0000, inverse_bits = 0x7FE0'0000'0000'0000;

template <class T>
T floor_power_of_two(const T& value) {
  return std::bit_cast<double>(std::bit_cast<std::int64_t>(static_cast<double>(value)) & exponent_bits);
}

/// The inverse of a power of two, which takes no division.
template <class T>
T inverse_power_of_two(const T& power) {
  return std::bit_cast<double>(inverse_bits - std::bit_cast<std::int64_t>(static_cast<double>(power)));
}

#include "cutflow/cuts/mt2/solver/formulas.inl"

inline Quadratic<double> lane_of(const Quadratic<Pair>& q, int lane) {
  return {q.c0.lanes[lane], q.c1.lanes[lane], q.c2.lanes[lane]};
}

inline LegInput<Pair> side_by_side(const Input<double>& in) {
  return {.vx = {in.a.vx, in.b.vx}, .vy = {in.a.vy, in.b.vy}, .vm = {in.a.vm, in.b.vm}, .hm = {in.a.hm, in.b.hm}};
}

/// A problem on its own scales both legs at once. All else waits for this.
template <>
inline double normalise<false, false>(Input<double>& in) {
  LegInput<Pair> legs = side_by_side(in);
  const Pair met{in.met_x, in.met_y}, extent = extent_of<false>(legs);
  const Pair sum = (extent + extent.swapped()) + (abs(met) + abs(met).swapped());
  const Pair::Bits unit = Pair::Bits(sum.lanes) & exponent_bits;
  Pair factor = Pair::Lanes(inverse_bits - unit);
  if (!is_sound<false, false>(in, sum.lanes[0])) [[unlikely]]
    factor = not_a_number;
  scale<false>(legs, factor);
  const auto leg = [&](int lane) {
    return LegInput<double>{
        .vx = legs.vx.lanes[lane], .vy = legs.vy.lanes[lane], .vm = legs.vm.lanes[lane], .hm = legs.hm.lanes[lane]};
  };
  in = {leg(0), leg(1), (factor * met).lanes[0], (factor * met).lanes[1]};
  return Pair::Lanes(unit)[0];
}

/// A problem on its own fills both sides at once.
template <>
inline std::array<Quadratic<double>, 2> fill_pencil(const Input<double>& in, const double& rounding,
                                                    Pencil<double>& pencil) {
  LegInput<Pair> legs = side_by_side(in);
  const Pair birth = birth_of(legs);
  legs.vx = legs.vx.sorted_by(birth), legs.vy = legs.vy.sorted_by(birth);
  legs.vm = legs.vm.sorted_by(birth), legs.hm = legs.hm.sorted_by(birth);
  pencil.start = larger(birth.lanes[1], birth.lanes[0]);
  const GrowingLeg<Pair> a = growing_leg(legs, {0, 0.5 * abs(birth.lanes[0] - birth.lanes[1])});
  const GrowingLeg<Pair> b{a.vx.swapped(),  a.vy.swapped(), a.vm2.swapped(),     a.hm2.swapped(),  a.pt2.swapped(),
                           a.et2.swapped(), a.g.swapped(),  a.radius2.swapped(), a.slope.swapped()};
  Pencil<Pair> both;
  const Quadratic<Pair> middle = fill_side<Pair>(a, b, in.met_x, in.met_y, rounding, 0, both);
  const auto &low = both.low, &noise = both.noise;
  pencil.low = {lane_of(low[0], 0), lane_of(low[1], 0), lane_of(low[1], 1), lane_of(low[0], 1)};
  pencil.noise = {lane_of(noise[0], 0), lane_of(noise[1], 0), lane_of(noise[1], 1), lane_of(noise[0], 1)};
  return {lane_of(middle, 0), lane_of(middle, 1)};
}

template <class T>
LegInput<T> input_of(const Leg& leg) {
  const Particle &v = leg.visible, &s = leg.secondary;
  return {v.px, v.py, v.pz, v.mass, leg.hidden_mass, s.px, s.py, s.pz, s.mass, leg.mediator_mass};
}

/// Nothing where rounding leaves the answer in doubt, or the input is bad. Every contact is called balanced.
template <bool a_two_step, bool b_two_step, class T>
std::optional<Result> search_legs(Input<T> in, const Precision& precision) {
  const T unit = normalise<a_two_step, b_two_step>(in);
  Opening<T> opening;
  open<a_two_step, b_two_step>(in, precision, opening);
  const Pencil<T>& pencil = opening.pencil;
  if (opening.disjoint) return Result{.reason = Reason::disjoint_masses};
  if (opening.inside) return Result{static_cast<double>(unit * sqrt(pencil.start)), Kind::unbalanced_1};
  if (!opening.apart) return std::nullopt;
  Search<T> search;
  begin_search(opening, search);
  advance<!a_two_step>(pencil, search);
  for (int round = 0; round < precision.rounds && search.running; ++round) {
    choose_k(pencil.low, window_of(pencil.low, search), search);
    advance<!a_two_step>(pencil, search);
    if (has_settled(search, precision) && window_closes<!a_two_step>(pencil, search.x, precision)) {
      return Result{static_cast<double>(unit * mass_at(pencil.start, search.x)), Kind::balanced};
    }
  }
  if (search.escaped) return Result{.reason = Reason::no_contact};
  return std::nullopt;
}

template <class T>
std::optional<Result> search_problem(const Problem& problem, const Precision& precision) {
  const bool swap = problem.b.is_two_step && !problem.a.is_two_step;
  const Leg &a = swap ? problem.b : problem.a, &b = swap ? problem.a : problem.b;
  const Input<T> in{input_of<T>(a), input_of<T>(b), problem.met_x, problem.met_y};
  if (b.is_two_step) return search_legs<true, true>(in, precision);
  return a.is_two_step ? search_legs<true, false>(in, precision) : search_legs<false, false>(in, precision);
}

}  // namespace cutflow::mt2::scalar
