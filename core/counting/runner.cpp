#include "cutflow/core/counting/runner.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <numeric>
#include <utility>

#include "cutflow/core/counting/factors.hpp"
#include "cutflow/core/counting/tallies.hpp"
#include "cutflow/core/graph/lanes.hpp"
#include "cutflow/core/graph/machine.hpp"
#include "cutflow/core/limits.hpp"

namespace cutflow {

using counting::SetId;

class Runner::Work {
 public:
  Work(const Pipeline& pipeline, const RunMode& mode)
      : pipeline_(pipeline),
        writes_columns_(mode.columns),
        plan_(pipeline, mode),
        machine_(plan_.graph),
        survivors_(1, pipeline.weight_slot().index + 1, 0),
        shared_(pipeline.regions.size() + 1) {
    std::size_t tallies = 0;
    for (const counting::Counter& counter : plan_.counters) tallies += counter.bins + 1;
    constexpr std::size_t all_room = 1 << 20, least = 32, most = 256;
    const std::size_t room = tallies * least > all_room ? 0 : std::min(all_room / tallies, most);
    for (const counting::Counter& counter : plan_.counters) found_.emplace_back(counter.bins + 1, room);
    for (std::size_t flow = 0; flow < shared_.size(); ++flow) shared_[flow].resize(flow);
  }

  Batch& run(EventBatch& input) {
    machine_.start(input);
    weighted_ = std::ranges::any_of(input.events, &EventRecord::weighted);
    words_ = (input.events.size() + word_bits - 1) / word_bits;
    bits_.assign(plan_.sets.size() * words_, 0);
    std::fill_n(bits_.begin(), words_, ~Word{0});
    if (const std::size_t surplus = words_ * word_bits - input.events.size(); surplus > 0)
      bits_[words_ - 1] >>= surplus;
    survivors_.start(input, writes_columns_ ? machine_.alive() : std::span<const std::uint32_t>());
    find_rows();
    for (std::size_t round = 0; round < plan_.rounds.size() && !machine_.alive().empty(); ++round) play(round);
    find_shared_events();
    return survivors();
  }

  Counts counts() {
    factors_.flush();
    Counts counts = counting::counts_from(pipeline_, plan_, found_);
    counts.notices.assign(machine_.notices.begin(), machine_.notices.begin() + std::ssize(pipeline_.notices));
    for (std::size_t flow = 0; flow < shared_.size(); ++flow) {
      std::vector<std::uint32_t>& others = counts.flows[flow].shares_events_with.emplace();
      for (std::uint32_t other = 0; other < flow; ++other) {
        if (shared_[flow][other]) others.push_back(other);
      }
    }
    return counts;
  }

 private:
  using Word = std::uint64_t;
  static constexpr std::size_t word_bits = 64;

  std::span<Word> bits(SetId set) { return std::span(bits_).subspan(set * words_, words_); }
  bool holds(SetId set, std::size_t event) {
    return (bits_[set * words_ + event / word_bits] >> event % word_bits & 1U) != 0;
  }

  template <class Visit>
  static void for_each_event(std::span<const Word> set, const Visit& visit) {
    for (std::size_t word = 0; word < set.size(); ++word) {
      for (Word rest = set[word]; rest != 0; rest &= rest - 1) visit(word * word_bits + std::countr_zero(rest));
    }
  }

  void find_rows() {
    row_of_.resize(machine_.input().events.size());
    for (graph::Row row = 0; row < machine_.alive().size(); ++row) row_of_[machine_.alive()[row]] = row;
    listed_ = std::nullopt;
  }

  /// The rows of `events` that a set has.
  std::span<const graph::Row> rows_in(std::span<const Word> set) {
    graph::Row *first = rows_.reserve(row_of_.size()), *end = first;
    for_each_event(set, [&](std::size_t event) { *end++ = row_of_[event]; });
    return {first, end};
  }

  /// The places in the batch of a set's events. The counters of one set come in a row, so this keeps the last answer.
  std::span<const std::uint32_t> events_in(SetId set) {
    if (std::exchange(listed_, set) != set) {
      std::uint32_t *first = listed_room_.reserve(row_of_.size()), *end = first;
      for_each_event(bits(set), [&](std::size_t event) { *end++ = static_cast<std::uint32_t>(event); });
      listed_events_ = {first, end};
      weighed_by_ = std::nullopt;
    }
    return listed_events_;
  }

  /// One for each of events_in().
  std::span<const double> weights_of(const counting::Counter& counter, std::size_t factor) {
    const std::span<const std::uint32_t> events = events_in(counter.set);
    double* plain = weights_.reserve(events.size());
    if (std::exchange(weighed_by_, counter.weight) != counter.weight) {
      const double* by_row = event_values(counter.weight);
      for (std::size_t i = 0; i < events.size(); ++i) plain[i] = by_row[row_of_[events[i]]];
    }
    if (factor == 0) return {plain, events.size()};
    double* varied = varied_weights_.reserve(events.size());
    for (std::size_t i = 0; i < events.size(); ++i) varied[i] = plain[i] * factors_.at(factor - 1, events[i]);
    return {varied, events.size()};
  }

  const double* event_values(graph::Node node) { return machine_.values(node, machine_.alive().size()); }

  void play(std::size_t place) {
    const counting::Round& round = plan_.rounds[place];
    for (const graph::Node node : round.nodes) machine_.compute(node);
    if (place == 0) store_factors();
    for (const SetId set : round.sets) fill(set);
    for (const counting::Use& use : machine_.failures.empty() ? std::span<const counting::Use>() : round.uses)
      check(use);
    for (const std::vector<counting::CounterId>& group : round.counters) count(group);
    if (place + 1 == plan_.rounds.size()) return;

    kept_.assign(words_, 0);
    for (const SetId set : round.kept) std::ranges::transform(kept_, bits(set), kept_.begin(), std::bit_or());
    if (size_of(kept_) == machine_.alive().size()) return;
    machine_.narrow(rows_in(kept_), [&](graph::Node node) { return plan_.last_round[node] > place; });
    find_rows();
  }

  void store_factors() {
    std::vector<const double*> columns(plan_.factors.size());
    std::ranges::transform(plan_.factors, columns.begin(), [&](graph::Node factor) { return event_values(factor); });
    factors_.store(std::move(columns), row_of_.size());
  }

  static std::size_t size_of(std::span<const Word> set) {
    return std::transform_reduce(set.begin(), set.end(), std::size_t{0}, std::plus(), std::popcount<Word>);
  }

  void fill(SetId id) {
    using enum counting::EventSet::Kind;
    const counting::EventSet& set = plan_.sets[id];
    const std::span<Word> out = bits(id);
    if (set.kind == passing) {
      const double* passes = event_values(set.first);
      const std::span<const std::uint32_t> alive = machine_.alive();
      for (std::size_t row = 0; row < alive.size();) {
        const std::size_t word = alive[row] / word_bits;
        Word found = 0;
        for (; row < alive.size() && alive[row] / word_bits == word; ++row) {
          found |= static_cast<Word>(std::abs(passes[row]) > 0) << alive[row] % word_bits;
        }
        out[word] = found;
      }
      return;
    }
    const std::span<const Word> a = bits(set.first), b = bits(set.second);
    for (std::size_t i = 0; i < words_; ++i)
      out[i] = set.kind == both ? a[i] & b[i] : set.kind == either ? a[i] | b[i] : a[i] & ~b[i];
  }

  void check(const counting::Use& use) {
    std::vector<bool>& behind = behind_[use.node];
    if (behind.empty()) plan_.graph.mark_behind({&use.node, 1}, /*lazy_too=*/true, behind);
    const graph::Machine::Failure* first = nullptr;
    for (const graph::Machine::Failure& failure : machine_.failures) {
      if (behind[failure.node] && holds(use.set, failure.event) && (first == nullptr || failure.event < first->event))
        first = &failure;
    }
    if (first != nullptr) throw EventError(machine_.input().events[first->event], use.user + ": " + first->cause);
  }

  void count(std::span<const counting::CounterId> group) {
    const auto count_one = [&](counting::CounterId id) { count(plan_.counters[id], found_[id]); };
    if (plan_.counters[group.front()].factor == 0) count_one(group.front()), group = group.subspan(1);
    if (group.size() < 2) return static_cast<void>(std::ranges::for_each(group, count_one));

    const counting::Counter& counter = plan_.counters[group.front()];
    const std::span<const std::uint32_t> events = events_in(counter.set);
    if (events.empty()) return;
    const std::span<const double> weights = weights_of(counter, 0);
    entries_.clear();
    const auto add = [&](std::uint32_t bin, std::size_t place) {
      entries_.push_back({bin, events[place], weights[place]});
    };
    if (counter.bins > 0) for_each_entry(counter, add, /*needs_places=*/true);
    for (std::size_t place = 0; counter.bins == 0 && place < events.size(); ++place) add(0, place);
    targets_.assign(plan_.factors.size(), nullptr);
    for (const counting::CounterId id : group) targets_[plan_.counters[id].factor - 1] = &found_[id];
    factors_.add(entries_, counter.bins + 1, targets_);
    for (const counting::CounterId id : group) {
      if (targets_[plan_.counters[id].factor - 1] != nullptr) count_one(id);
    }
  }

  void count(const counting::Counter& counter, counting::Found& found) {
    if (counter.weight == plan_.file_weight && !weighted_ && counter.factor == 0) {
      std::uint64_t* events = found.unweighted();
      if (counter.bins == 0) return static_cast<void>(*events += size_of(bits(counter.set)));
      return for_each_entry(counter, [events](std::size_t bin, std::size_t /*place*/) { ++events[bin]; });
    }
    if (events_in(counter.set).empty()) return;
    const std::span<const double> weights = weights_of(counter, counter.factor);
    found.expect_weights();
    if (graph::lanes::all_at_most(weights, limits::magnitude)) {
      const auto add = [&](std::size_t bin, std::size_t place) { found.add(bin, weights[place]); };
      return counter.bins == 0 ? found.add(weights) : for_each_entry(counter, add, /*needs_places=*/true);
    }
    const auto bad =
        std::ranges::find_if_not(weights, [](double weight) { return std::abs(weight) <= limits::magnitude; });
    const std::uint32_t event = events_in(counter.set)[static_cast<std::size_t>(bad - weights.begin())];
    throw EventError(machine_.input().events[event],
                     fmt::format("{} makes the weight {}", counter.culprit.empty() ? "the card" : counter.culprit,
                                 is_defined(*bad) ? fmt::format("{}, which is too large", *bad) : "undefined"));
  }

  /// Calls visit(bin, place) for each entry of a histogram. The place is that of its event among events_in().
  template <class Visit>
  void for_each_entry(const counting::Counter& counter, const Visit& visit, bool needs_places = false) {
    const bool is_constant = plan_.graph.is_constant(counter.bin);
    const graph::Node domain = is_constant ? graph::events : plan_.graph.domain_of(counter.bin);
    const std::size_t size = machine_.size(domain);
    const auto bin_at = [bins = machine_.values(counter.bin, size),
                         none = static_cast<double>(counter.bins)](std::size_t row) {
      return static_cast<std::uint32_t>(bins[row] < none ? bins[row] : none);
    };
    if (!needs_places && size_of(bits(counter.set)) == machine_.alive().size()) {
      for (std::size_t row = 0; row < size; ++row) visit(bin_at(row), 0);
      return;
    }
    const std::span<const std::uint32_t> events = events_in(counter.set);
    if (domain == graph::events) {
      for (std::size_t place = 0; place < events.size(); ++place) visit(bin_at(row_of_[events[place]]), place);
      return;
    }
    const graph::Row* owners = machine_.owners(domain, graph::events);
    for (std::size_t place = 0, row = 0; place < events.size(); ++place) {
      for (const graph::Row own = row_of_[events[place]]; row < size && owners[row] <= own; ++row) {
        if (owners[row] == own) visit(bin_at(row), place);
      }
    }
  }

  void find_shared_events() {
    const std::vector<counting::FlowCounters>& flows = plan_.flows.front();
    std::vector<std::size_t> filled;
    for (std::size_t flow = 0; flow < flows.size() && flows.size() > 1; ++flow) {
      const std::span<const Word> own = bits(flows[flow].survivors);
      if (size_of(own) == 0) continue;
      for (const std::size_t other : filled) {
        if (shared_[flow][other]) continue;
        const std::span<const Word> others = bits(flows[other].survivors);
        shared_[flow][other] =
            std::transform_reduce(own.begin(), own.end(), others.begin(), Word{0}, std::bit_or(), std::bit_and()) != 0;
      }
      filled.push_back(flow);
    }
  }

  void write_columns(std::span<const std::uint32_t> events) {
    for (const Column& column : pipeline_.columns) {
      const double *values = event_values(column.value), *rests = machine_.rests(column.value);
      const bool is_constant = plan_.graph.is_constant(column.value);
      for (const std::uint32_t event : events) {
        const graph::Row row = is_constant ? 0 : row_of_[event];
        survivors_[event].value(column.slot) = values[row];
        survivors_[event].value({column.slot.index + 1}) = rests == nullptr ? 0 : rests[row];
      }
    }
  }

  Batch& survivors() {
    survivors_.alive.clear();
    for_each_event(bits(plan_.flows.front().front().survivors),
                   [&](std::size_t event) { survivors_.alive.push_back(static_cast<std::uint32_t>(event)); });
    if (!writes_columns_ || survivors_.alive.empty()) return survivors_;
    const double* weights = event_values(plan_.flows.front().front().weight);
    for (const std::uint32_t event : survivors_.alive)
      survivors_[event].value(pipeline_.weight_slot()) = weights[row_of_[event]];
    // A few events at a time, whose rows stay in the cache while every column is written into them.
    constexpr std::size_t few = 32;
    for (std::size_t first = 0; first < survivors_.alive.size(); first += few)
      write_columns(std::span(survivors_.alive).subspan(first, std::min(few, survivors_.alive.size() - first)));
    return survivors_;
  }

  const Pipeline& pipeline_;
  bool writes_columns_;
  counting::Plan plan_;
  graph::Machine machine_;
  Batch survivors_;
  std::vector<counting::Found> found_;
  std::vector<std::vector<bool>> shared_;  ///< For each flow and each earlier one.
  std::map<graph::Node, std::vector<bool>> behind_;

  bool weighted_ = false;
  std::size_t words_ = 0;
  std::vector<Word> bits_, kept_;  ///< A bit for each event of the batch, set after set.
  std::vector<graph::Row> row_of_;
  graph::Room<graph::Row> rows_;
  graph::Room<std::uint32_t> listed_room_;
  std::span<const std::uint32_t> listed_events_;
  std::optional<SetId> listed_;
  std::optional<graph::Node> weighed_by_;
  graph::Room<double> weights_, varied_weights_;
  counting::Factors factors_;
  std::vector<counting::Factors::Entry> entries_;
  std::vector<counting::Found*> targets_;
};

Runner::Runner(const Pipeline& pipeline, const RunMode& mode) : work_(std::make_unique<Work>(pipeline, mode)) {}
Runner::~Runner() = default;
Batch& Runner::run(EventBatch& input) { return work_->run(input); }
Counts Runner::counts() const { return work_->counts(); }

}  // namespace cutflow
