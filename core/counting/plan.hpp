#pragma once

#include <map>

#include "cutflow/core/pipeline.hpp"

/// What to count, and when. All regions and variations take their first step in round 0, their second in round 1, and
/// so on. After each round, the events that none of them can count any more are dropped.
namespace cutflow::counting {

using graph::Node;
using SetId = std::uint32_t;
using CounterId = std::uint32_t;

/// Some events of a batch. Set 0 is all of them.
struct EventSet {
  enum class Kind : std::uint8_t { all, passing, both, either, only_first } kind = Kind::all;
  std::uint32_t first = 0, second = 0;  ///< Earlier sets; or for `passing`, a condition.
  std::size_t round = 0;
};

/// Weighs a set of events: as a whole, or by the bin of a histogram.
struct Counter {
  SetId set = 0;
  Node weight = 0;
  Node bin = 0;
  std::size_t bins = 0;  ///< 0 without a histogram.
  /// Which of Plan::factors multiplies the weight, counted from 1. Variations of the weight so share all its nodes.
  std::size_t factor = 0;
  std::string culprit;        ///< Who is to blame for a weight that is not finite. Empty if another counter checks it.
  bool needs_squares = true;  ///< If not, nothing but Tally::events and Tally::sum_w is read.
};

/// A formula that these events go on to use, so that its failures in them are errors.
struct Use {
  SetId set = 0;
  Node node = 0;
  std::string user;
};

struct Round {
  std::vector<Node> nodes;  ///< To compute, in order.
  std::vector<SetId> sets;
  std::vector<Use> uses;
  std::vector<std::vector<CounterId>> counters;  ///< In groups that differ only in their factors, which rise.
  /// The histograms that all threads share, in place of `counters`. They are in order of their set and their weight.
  std::vector<CounterId> shared_histograms;
  std::vector<SetId> kept;
};

/// The counters of one region under one variation. Steps are counted from that of all events.
struct FlowCounters {
  /// The events that stop after each step. Where a weight step or the end follows, all that get so far.
  std::vector<CounterId> stopping;
  std::map<std::size_t, CounterId> plots;  ///< By the index in Pipeline::plots, for those that are filled here.
  SetId survivors = 0;
  // For the nominal card only.
  std::vector<SetId> passed;  ///< The events that get past each step.
  Node weight = 0;            ///< The survivors'.
  Node own_factor = 0;        ///< With RunMode::regions: the product of the region's own weight steps.
  std::map<std::size_t, CounterId> without, distributions, with_first, with_previous, without_with_first;
};

/// For the cuts of one tier: at [i * size + j], the events that reach it and fail both i and j.
struct TierCounters {
  std::size_t first_cut = 0, size = 0;
  std::vector<CounterId> both_fail;
};

/// The counters of one pipeline.
struct CardCounters {
  /// Of the nominal card, then of each variation. The main flow is first.
  std::vector<std::vector<FlowCounters>> flows;
  std::vector<TierCounters> tiers;
};

/// A thread has its own histograms only while they have no more tallies than this, which take up to 12 MB.
inline constexpr std::size_t most_tallies_of_a_thread = 1 << 15;
/// The same for those under a factor. A thread sums them several at once, which is worth up to 30 MB.
inline constexpr std::size_t most_tallies_under_factors = 1 << 17;

struct Plan {
  Plan(const Pipelines& pipelines, const RunMode& mode);

  bool is_shared(const Counter& counter) const {
    return counter.bins > 0 && (counter.factor == 0 ? shares_histograms : shares_under_factors);
  }

  graph::Graph graph;  ///< The pipelines', and the weights.
  Node file_weight = 0;
  std::vector<Node> factors;  ///< They are computed in round 0, for all events.
  std::vector<EventSet> sets;
  std::vector<Counter> counters;
  std::vector<Round> rounds;                 ///< The last has the columns of the survivors.
  std::vector<std::size_t> last_round;       ///< For each node, the last in which it is read.
  SetId skimmed = 0, skimmed_nominally = 0;  ///< The events of a skim, and those that need no variation to be there.
  /// Whether the histograms without a factor, and those with one, are too large for each thread to have its own.
  bool shares_histograms = false, shares_under_factors = false;
  std::vector<CardCounters> cards;  ///< One for each pipeline.
};

}  // namespace cutflow::counting
