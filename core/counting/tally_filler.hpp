#pragma once

#include <deque>

#include "cutflow/core/counting/event_sets.hpp"
#include "cutflow/core/counting/factors.hpp"
#include "cutflow/core/counting/shared_histogram.hpp"

namespace cutflow::counting {

/// One for each counter, if the plan shares its histograms.
using SharedHistograms = std::deque<SharedHistogram>;
SharedHistograms shared_histograms_of(const Plan& plan);

/// Works the counters of a plan: adds the weights of their events to their tallies, batch after batch.
class TallyFiller {
 public:
  TallyFiller(const Plan& plan, SharedHistograms& shared, graph::Evaluator& evaluator, EventSets& sets);

  /// Call it for each batch, once the nodes of round 0 are computed.
  void start();
  /// A weight that is undefined or too large is an EventError.
  void count(const Round& round);
  /// For each counter. The first thread to ask takes over what the shared histograms hold.
  std::span<const Accumulator> accumulators();

 private:
  bool is_unweighted(const Counter& counter) const {
    return counter.weight == plan_.file_weight && !weighted_ && counter.factor == 0;
  }
  /// That of a histogram's entries.
  Node domain_of(const Counter& counter) const {
    return plan_.graph.is_constant(counter.bin) ? graph::events : plan_.graph.domain_of(counter.bin);
  }
  /// Takes one group of Round::counters.
  void count_group(std::span<const CounterId> group);
  void count_one(CounterId id);
  void count_shared(std::span<const CounterId> histograms);
  /// They are listed once for all the weights of the counter's set.
  std::span<const BinEntry> shared_entries_of(const Counter& counter);
  /// As weights_of(), with the counter's own factor, and all within size_limits::magnitude.
  std::span<const double> checked_weights_of(const Counter& counter);
  /// One for each event of the counter's set. Factors count from 1, and 0 is none.
  std::span<const double> weights_of(const Counter& counter, std::size_t factor);
  /// Calls visit(bin, place) for each entry of a histogram. The place is that of its event in the counter's set.
  template <class Visit>
  void for_each_entry(const Counter& counter, const Visit& visit, bool needs_places);

  const Plan& plan_;
  SharedHistograms& shared_;
  graph::Evaluator& evaluator_;
  EventSets& sets_;
  std::vector<Accumulator> accumulators_;
  Factors factors_;

  bool weighted_ = false;                          ///< Whether the file gives weights in this batch.
  std::uint32_t first_event_ = 0;                  ///< `factors_` counts the events from this one.
  std::optional<std::pair<SetId, Node>> weighed_;  ///< What `weights_` holds.
  graph::AlignedBuffer<double> weights_, varied_weights_;
  std::vector<Factors::Entry> entries_;
  std::vector<Accumulator*> targets_;

  SplitWeights split_;
  UnsetVector<BinEntry> shared_entries_;
  /// By Counter::bin and Counter::bins: the first of its entries in `shared_entries_`, and their count.
  std::map<std::pair<Node, std::size_t>, std::pair<std::size_t, std::size_t>> entry_ranges_;
};

}  // namespace cutflow::counting
