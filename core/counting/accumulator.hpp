#pragma once

#include <span>

#include "cutflow/core/graph/weight_simd.hpp"
#include "cutflow/core/histogram.hpp"
#include "cutflow/core/unset_vector.hpp"

namespace cutflow::counting {

/// What one Counter has found: one tally; or for a histogram, one for each bin and one for an undefined value.
/// Weights wait until there are enough to sum in vector lanes. They must be within size_limits::magnitude.
class Accumulator {
 public:
  /// So many weights may wait for each tally.
  Accumulator(std::size_t tallies, std::size_t room) : packed_(tallies), room_(room) {}

  /// For each tally, the events of weight 1. They are only counted, which is far quicker.
  std::uint64_t* unweighted();
  /// Call it before add().
  void expect_weights();
  void add(std::size_t tally, double weight) {
    if (room_ == 0) return weighted_[tally].add(weight);
    waiting_[tally * room_ + waiting_counts_[tally]] = weight;
    if (++waiting_counts_[tally] == room_) sum_waiting(tally);
  }
  /// To the first tally.
  void add(std::span<const double> weights);

  /// So many weights, already summed in lanes: all of them, and the negative ones among them.
  void add(std::size_t tally, std::size_t count, const graph::simd::WeightSums& all,
           const graph::simd::WeightSums& negative);

  /// Adds a whole histogram.
  void add(const Tallies& tallies) { packed_ += tallies; }

  /// Of a counter without a histogram.
  Tally total() const { return unpacked_part(0); }
  Tallies totals() const;

 private:
  std::span<const double> waiting_for(std::size_t tally) const {
    return {waiting_.data() + tally * room_, waiting_counts_[tally]};
  }
  void sum_waiting(std::size_t tally);
  Tally unpacked_part(std::size_t tally) const;

  Tallies packed_;
  std::vector<Tally> weighted_;  ///< Empty until a weight comes.
  std::vector<std::uint64_t> unweighted_;
  std::size_t room_;
  UnsetVector<double> waiting_;
  std::vector<std::size_t> waiting_counts_;
};

}  // namespace cutflow::counting
