#pragma once

#include <optional>

#include "cutflow/cuts/mt2/solver/mt2.hpp"

namespace cutflow::mt2 {

/// The search in doubles, which a problem takes if it has no shortcut. Nothing where it cannot vouch for its answer.
std::optional<Result> solve_quickly(const Problem& problem) noexcept;

/// Decides what solve_quickly() leaves open: the same search in double-doubles, and failing that solve_exactly().
/// A caller that is flattened would take all of it in, and compile for many minutes.
[[gnu::noinline]] Result solve_carefully(const Problem& problem) noexcept;

}  // namespace cutflow::mt2
