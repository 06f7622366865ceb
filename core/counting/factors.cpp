#include "cutflow/core/counting/factors.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "cutflow/core/graph/search_simd.hpp"
#include "cutflow/core/graph/simd.hpp"
#include "cutflow/core/size_limits.hpp"

namespace cutflow::counting {
namespace {

struct Extent {
  double bound = 1;          ///< A power of two above all values.
  double spread = HUGE_VAL;  ///< The bound over the least.
};

/// The product of two values of a finite spread is a sound weight, and has a square that a double holds in full.
Extent extent_of(double least, double most) {
  if (!(least > 1e-50 && 2 * most < std::sqrt(size_limits::magnitude))) return {};
  const double bound = std::ldexp(2, std::ilogb(most));
  return {bound, bound / least};
}

}  // namespace

void Factors::store(std::vector<const double*> columns, std::size_t events) {
  events_ = events;
  while (columns.size() % abreast != 0) columns.push_back(columns.back());
  values_.resize(columns.size() * events);
  blocks_.assign(columns.size() / abreast, {});
  for (std::size_t first = 0; first < columns.size(); first += abreast) {
    std::array<double, abreast> least, most;
    graph::simd::interleave(&columns[first], events, &values_[first * events]);
    graph::simd::find_ends(&values_[first * events], events, least.data(), most.data());
    Block& block = blocks_[first / abreast];
    for (std::size_t lane = 0; lane < abreast; ++lane) {
      const Extent extent = extent_of(least[lane], most[lane]);
      block.bounds[lane] = extent.bound;
      block.spread = std::max(block.spread, extent.spread);
    }
  }
}

void Factors::sort(std::span<const Entry> entries, std::size_t tallies) {
  const auto key = [](const Entry& entry) {
    return 3 * entry.tally + static_cast<unsigned>(entry.weight >= 0) + static_cast<unsigned>(entry.weight > 0);
  };
  next_places_.assign(3 * tallies, 0);
  for (const Entry& entry : entries) ++next_places_[key(entry)];
  runs_.clear();
  for (std::uint32_t i = 0, first = 0; i < next_places_.size(); ++i) {
    const std::uint32_t end = first + std::exchange(next_places_[i], first);
    for (; first < end; first += runs_.back().count)
      runs_.push_back(
          {i / 3, first, std::min<std::uint32_t>(end - first, graph::simd::most_weights), static_cast<int>(i % 3) - 1});
  }
  sorted_events_.resize(entries.size());
  sorted_weights_.resize(entries.size());
  for (const Entry& entry : entries) {
    const std::uint32_t place = next_places_[key(entry)]++;
    sorted_events_[place] = entry.event;
    sorted_weights_[place] = entry.weight;
  }
}

void Factors::add(std::span<const Entry> entries, std::size_t tallies, std::span<Accumulator*> targets) {
  sort(entries, tallies);
  if (!graph::simd::all_within(sorted_weights_, -size_limits::magnitude, size_limits::magnitude)) return;
  double least = HUGE_VAL, most = 0;
  for (const double weight : sorted_weights_) {
    if (weight != 0) {
      least = std::min(least, std::abs(weight));
      most = std::max(most, std::abs(weight));
    }
  }
  const Extent extent = most == 0 ? Extent() : extent_of(least, most);
  const Accumulator* first_target = *std::ranges::find_if(targets, std::identity());
  for (Run& run : runs_)
    run.partials = partials_.try_emplace({first_target, run.tally, run.sign}, blocks_.size()).first->second.data();

  for (std::size_t first = 0; first < targets.size(); first += abreast) {
    const std::span<Accumulator*> some = targets.subspan(first, std::min(abreast, targets.size() - first));
    Block block = blocks_[first / abreast];
    block.spread *= extent.spread;
    if (block.spread > graph::simd::widest_spread || std::ranges::none_of(some, std::identity())) continue;
    for (double& bound : block.bounds) bound *= extent.bound;
    for (const Run& run : runs_) {
      Partial& partial = run.partials[first / abreast];
      // Bounds a little higher than this batch needs will do, and spare the handing over.
      double slack = 1;
      for (std::size_t lane = 0; lane < abreast; ++lane)
        slack = std::max(
            slack, partial.bounds[lane] < block.bounds[lane] ? HUGE_VAL : partial.bounds[lane] / block.bounds[lane]);
      if (partial.count + run.count > graph::simd::most_weights || slack > 8 ||
          slack * block.spread > graph::simd::widest_spread) {
        partial.hand_over(run.tally, run.sign);
        partial.bounds = block.bounds;
        slack = 1;
        std::ranges::copy(some, partial.targets.begin());
      }
      partial.count += run.count;
      sum_products({&sorted_weights_[run.first], &sorted_events_[run.first], run.count, &values_[first * events_],
                    partial.bounds.data(), slack * block.spread},
                   partial.sums);
    }
    std::ranges::fill(some, nullptr);
  }
}

void Factors::flush() {
  for (auto& [key, partials] : partials_) {
    for (Partial& partial : partials) partial.hand_over(std::get<1>(key), std::get<2>(key));
  }
}

void Factors::Partial::hand_over(std::uint32_t tally, int sign) {
  for (std::size_t lane = 0; lane < abreast && count > 0; ++lane) {
    if (targets[lane] == nullptr) continue;
    const graph::simd::WeightSums own{{sums.w[0][lane], sums.w[1][lane]},
                                      {sums.w2[0][lane], sums.w2[1][lane], sums.w2[2][lane]},
                                      sign < 0 ? count : 0,
                                      sign == 0 ? count : 0};
    targets[lane]->add(tally, count, own, own);
  }
  sums = {};
  count = 0;
}

}  // namespace cutflow::counting
