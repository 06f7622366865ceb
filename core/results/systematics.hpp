#pragma once

#include <functional>

#include "cutflow/core/results/statistics.hpp"
#include "cutflow/core/results/terms.hpp"

namespace cutflow::tables {

/// How far one source of uncertainty moves a figure. Of a pair, `up` is the change under the variation of that name,
/// whatever its sign. Of a set of weights, `up` is never negative and `down` never positive.
struct Shift {
  std::string source;
  double up = 0, down = 0;
  /// The change under each of the source's independent variations. The cosine of the angle between the directions of
  /// two figures is their correlation under this source.
  std::vector<double> direction;
};

/// Stands for no variation.
inline constexpr std::size_t nominal = SIZE_MAX;

/// A sum of weights of a sample, under the variation at that place in its list.
using WeightOf = std::function<double(const SampleResult&, std::size_t variation)>;

struct ScaledTerm {
  const Term* term = nullptr;
  double scale = 1;
};

/// For the sum of the terms, each times its scale. A source moves all of them together.
std::vector<Shift> shifts_of(std::span<const ScaledTerm> terms, const WeightOf& weight_of);

/// Sets the systematic errors: the rises in quadrature, and the falls in quadrature.
Estimate with_shifts(Estimate estimate, std::span<const Shift> shifts);

}  // namespace cutflow::tables
