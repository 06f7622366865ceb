#include "cutflow/cuts/mt2/solver/mt2.hpp"

#include "cutflow/cuts/mt2/solver/paths.hpp"
#include "cutflow/cuts/mt2/solver/scalar.hpp"

namespace cutflow::mt2 {
namespace {

/// The search for two one-step legs, in a function of its own so that its numbers stay in registers.
[[gnu::flatten, gnu::noinline]] Result solve_one_step(const Problem& problem) {
  using namespace scalar;
  const Input<double> in{input_of<double>(problem.a), input_of<double>(problem.b), problem.met_x, problem.met_y};
  const std::optional<Result> result = search_legs<false, false>(in, double_precision);
  return result ? Result{result->value, result->kind} : solve_carefully(problem);
}

struct NoLookahead {
  void fetch() {}
};

/// Searches where the shortcut has no proof.
[[gnu::flatten, gnu::noinline]] Result solve_by_shortcut(const Problem& problem) {
  using namespace scalar;
  Shortcut<double> shortcut;
  open_shortcut({input_of<double>(problem.a), input_of<double>(problem.b), problem.met_x, problem.met_y}, shortcut);
  if (shortcut.inside) return {std::sqrt(shortcut.start), Kind::unbalanced_1};
  std::array alone{&shortcut};
  NoLookahead none;
  take_shortcuts(std::span(alone), none);
  for (int round = 0; shortcut.mass == unproved; ++round) {
    if (round == further_rounds) return solve_one_step(problem);
    narrow_shortcuts(std::span(alone), none);
    prove(shortcut);
  }
  return {shortcut.mass, Kind::balanced};
}

}  // namespace

Particle Particle::from(const FourVector& p) noexcept {
  if (!std::isfinite(p.e)) return {p.px, p.py, p.pz, p.e};
  // A power of two keeps the squares in range, and changes no digit.
  const double largest = std::max({std::abs(p.e), std::abs(p.px), std::abs(p.py), std::abs(p.pz)});
  const double unit = std::max(scalar::floor_power_of_two(largest), std::numeric_limits<double>::min());
  const FourVector q = (1 / unit) * p;
  if (q.e < 0.99 * q.p()) return {p.px, p.py, p.pz, unit * (q.e - q.p())};
  return {p.px, p.py, p.pz, q.mass2() > scalar::critical_margin * q.e * q.e ? unit * q.mass() : 0};
}

[[gnu::flatten]] std::optional<Result> solve_quickly(const Problem& problem) noexcept {
  return scalar::search_problem<double>(problem, scalar::double_precision);
}

Result solve(const Problem& problem) noexcept {
  if (scalar::suits_shortcut(problem)) return solve_by_shortcut(problem);
  if (!problem.a.is_two_step && !problem.b.is_two_step) return solve_one_step(problem);
  const std::optional<Result> result = solve_quickly(problem);
  return result ? *result : solve_carefully(problem);
}

std::string_view name(Kind kind) noexcept {
  constexpr std::array names{"undefined", "balanced", "unbalanced_1", "unbalanced_2", "unbalanced_3"};
  return names[static_cast<std::size_t>(kind)];
}

std::string_view name(Reason reason) noexcept {
  constexpr std::array names{"none",      "not_finite", "negative_mass", "off_shell_mediator", "disjoint_masses",
                             "no_contact"};
  return names[static_cast<std::size_t>(reason)];
}

}  // namespace cutflow::mt2
