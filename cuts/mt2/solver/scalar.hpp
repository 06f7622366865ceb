#pragma once

#include <array>
#include <bit>
#include <cmath>
#include <cstdint>
#include <limits>
#include <optional>
#include <span>

#include "cutflow/cuts/mt2/solver/mt2.hpp"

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
