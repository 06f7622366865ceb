#pragma once

#include "cutflow/core/results/generated_totals.hpp"

namespace cutflow::tables {

struct Transfer;

/// A sample as a term in a sum of samples.
struct Term {
  /// A sample that takes this one's place under a variation.
  struct Substitute {
    const SampleResult* sample = nullptr;
    double scale = 1;  ///< What its weights are worth in those of the nominal sample.
  };

  const SampleResult* sample = nullptr;
  double pb_per_weight = undefined;  ///< Undefined if it cannot be scaled, and negative if it is subtracted.
  std::vector<Era> eras;
  std::vector<VariedTotal> totals;
  std::vector<Substitute> substitutes;
  const Transfer* transfer = nullptr;  ///< The background from data that it belongs to, if any.

  /// Whether a variation of its sample is a systematic error of it.
  bool is_moved_by(const Variation& variation) const;
};

/// One term for each sample of the result, which must outlive them.
std::vector<Term> terms_of(const Result& result);

}  // namespace cutflow::tables
