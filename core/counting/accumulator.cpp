#include "cutflow/core/counting/accumulator.hpp"

#include <algorithm>
#include <array>

namespace cutflow::counting {
namespace {

using graph::simd::WeightSums;

void add_sums(Tally& tally, std::size_t count, const WeightSums& all, const WeightSums& negative) {
  const auto add = [](ExactSum& sum, std::span<const double> parts) {
    for (const double part : parts) {
      if (part != 0) sum.add(part);
    }
  };
  tally.events += count;
  tally.negative += all.negative;
  tally.zero += all.zero;
  add(tally.sum_w, all.w);
  add(tally.sum_w2, all.w2);
  if (all.negative == 0) return;
  add(tally.sum_negative_w, negative.w);
  add(tally.sum_negative_w2, negative.w2);
}

bool add_with_simd(Tally& tally, std::span<const double> weights) {
  WeightSums all, negative;
  constexpr std::size_t few = 12;
  if (weights.size() < few || !sum_weights(weights, all)) return false;
  if (all.negative > 0) {
    std::array<double, graph::simd::most_weights + 1> below_zero;
    std::size_t count = 0;
    for (const double weight : weights) {
      below_zero[count] = weight;
      count += static_cast<std::size_t>(weight < 0);
    }
    if (!sum_weights({below_zero.data(), count}, negative)) return false;
  }
  add_sums(tally, weights.size(), all, negative);
  return true;
}

void add_weights(Tally& tally, std::span<const double> weights) {
  for (std::size_t first = 0; first < weights.size(); first += graph::simd::most_weights) {
    const std::span<const double> some =
        weights.subspan(first, std::min(weights.size() - first, graph::simd::most_weights));
    if (add_with_simd(tally, some)) continue;
    for (const double weight : some) tally.add(weight);
  }
}

}  // namespace

std::uint64_t* Accumulator::unweighted() {
  unweighted_.resize(packed_.size());
  return unweighted_.data();
}

void Accumulator::expect_weights() {
  if (!waiting_counts_.empty()) return;
  weighted_.resize(packed_.size());
  waiting_counts_.resize(packed_.size());
  waiting_.resize(packed_.size() * room_);
}

void Accumulator::add(std::span<const double> weights) {
  if (2 * weights.size() >= room_) return add_weights(weighted_[0], weights);
  if (waiting_counts_[0] + weights.size() > room_) sum_waiting(0);
  std::ranges::copy(weights, waiting_.data() + waiting_counts_[0]);
  waiting_counts_[0] += weights.size();
}

void Accumulator::add(std::size_t tally, std::size_t count, const WeightSums& all, const WeightSums& negative) {
  weighted_.resize(packed_.size());
  add_sums(weighted_[tally], count, all, negative);
}

void Accumulator::sum_waiting(std::size_t tally) {
  add_weights(weighted_[tally], waiting_for(tally));
  waiting_counts_[tally] = 0;
}

Tally Accumulator::unpacked_part(std::size_t tally) const {
  Tally sum = weighted_.empty() ? Tally() : weighted_[tally];
  if (!waiting_counts_.empty()) add_weights(sum, waiting_for(tally));
  if (!unweighted_.empty()) sum.add_unweighted(unweighted_[tally]);
  return sum;
}

Tallies Accumulator::totals() const {
  if (weighted_.empty() && unweighted_.empty()) return packed_;
  Tallies::Builder builder;
  for (std::size_t tally = 0; tally < packed_.size(); ++tally) {
    if (!weighted_.empty() || unweighted_[tally] > 0) builder.add(tally, unpacked_part(tally));
  }
  return builder.finish(packed_.size()) += packed_;
}

}  // namespace cutflow::counting
