#include "cutflow/core/counting/tally_filler.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "cutflow/core/graph/search_simd.hpp"
#include "cutflow/core/size_limits.hpp"

namespace cutflow::counting {

SharedHistograms shared_histograms_of(const Plan& plan) {
  SharedHistograms shared;
  if (!plan.shares_histograms) return shared;
  for (const Counter& counter : plan.counters) shared.emplace_back(counter.bins + 1, counter.needs_squares);
  return shared;
}

TallyFiller::TallyFiller(const Plan& plan, SharedHistograms& shared, graph::Evaluator& evaluator, EventSets& sets)
    : plan_(plan), shared_(shared), evaluator_(evaluator), sets_(sets) {
  std::size_t tallies = 0;
  for (const Counter& counter : plan.counters) tallies += plan.is_shared(counter) ? 0 : counter.bins + 1;
  constexpr std::size_t least = 32, all_room = least * most_tallies_of_a_thread, most = 256;
  const std::size_t room =
      tallies > most_tallies_of_a_thread ? 0 : std::min(all_room / tallies, plan.shares_histograms ? least : most);
  accumulators_.reserve(plan.counters.size());
  for (const Counter& counter : plan.counters) accumulators_.emplace_back(counter.bins + 1, room);
}

void TallyFiller::start() {
  const std::size_t events = evaluator_.alive().size();
  first_event_ = evaluator_.alive().front();
  const auto records = std::span(evaluator_.input().events).subspan(first_event_, events);
  weighted_ = evaluator_.input().may_have_weights && std::ranges::any_of(records, &EventRecord::weighted);
  weighed_ = std::nullopt;
  std::vector<const double*> columns(plan_.factors.size());
  std::ranges::transform(plan_.factors, columns.begin(),
                         [&](Node factor) { return evaluator_.values(factor, events); });
  factors_.store(std::move(columns), events);
}

std::span<const Accumulator> TallyFiller::accumulators() {
  factors_.flush();
  for (std::size_t id = 0; id < shared_.size(); ++id) accumulators_[id].add(shared_[id].take());
  return accumulators_;
}

std::span<const double> TallyFiller::weights_of(const Counter& counter, std::size_t factor) {
  const std::span<const std::uint32_t> events = sets_.events_in(counter.set);
  double* plain = weights_.reserve(events.size());
  if (const std::pair wanted(counter.set, counter.weight); std::exchange(weighed_, wanted) != wanted) {
    const double* by_row = evaluator_.values(counter.weight, evaluator_.alive().size());
    for (std::size_t i = 0; i < events.size(); ++i) plain[i] = by_row[sets_.row_of(events[i])];
  }
  if (factor == 0) return {plain, events.size()};
  double* varied = varied_weights_.reserve(events.size());
  for (std::size_t i = 0; i < events.size(); ++i)
    varied[i] = plain[i] * factors_.at(factor - 1, events[i] - first_event_);
  return {varied, events.size()};
}

template <class Visit>
void TallyFiller::for_each_entry(const Counter& counter, const Visit& visit, bool needs_places) {
  const Node domain = domain_of(counter);
  const std::size_t size = evaluator_.size(domain);
  const auto bin_at = [bins = evaluator_.values(counter.bin, size), none = static_cast<double>(counter.bins)](
                          std::size_t row) { return static_cast<std::uint32_t>(bins[row] < none ? bins[row] : none); };
  if (!needs_places && sets_.size(counter.set) == evaluator_.alive().size()) {
    for (std::size_t row = 0; row < size; ++row) visit(bin_at(row), 0);
    return;
  }
  const std::span<const std::uint32_t> events = sets_.events_in(counter.set);
  if (domain == graph::events) {
    for (std::size_t place = 0; place < events.size(); ++place) visit(bin_at(sets_.row_of(events[place])), place);
    return;
  }
  const graph::Row* parents = evaluator_.parents(domain, graph::events);
  for (std::size_t place = 0, row = 0; place < events.size(); ++place) {
    for (const graph::Row own = sets_.row_of(events[place]); row < size && parents[row] <= own; ++row) {
      if (parents[row] == own) visit(bin_at(row), place);
    }
  }
}

void TallyFiller::count(const Round& round) {
  for (const std::vector<CounterId>& group : round.counters) count_group(group);
  count_shared(round.shared_histograms);
}

void TallyFiller::count_group(std::span<const CounterId> group) {
  if (plan_.counters[group.front()].factor == 0) {
    count_one(group.front());
    group = group.subspan(1);
  }
  if (group.size() == 1) count_one(group.front());
  if (group.size() < 2) return;

  const Counter& counter = plan_.counters[group.front()];
  const std::span<const std::uint32_t> events = sets_.events_in(counter.set);
  if (events.empty()) return;
  const std::span<const double> weights = weights_of(counter, 0);
  entries_.clear();
  const auto add = [&](std::uint32_t bin, std::size_t place) {
    entries_.push_back({bin, events[place] - first_event_, weights[place]});
  };
  if (counter.bins > 0) for_each_entry(counter, add, /*needs_places=*/true);
  for (std::size_t place = 0; counter.bins == 0 && place < events.size(); ++place) add(0, place);
  targets_.assign(plan_.factors.size(), nullptr);
  for (const CounterId id : group) targets_[plan_.counters[id].factor - 1] = &accumulators_[id];
  factors_.add(entries_, counter.bins + 1, targets_);
  for (const CounterId id : group) {
    if (targets_[plan_.counters[id].factor - 1] != nullptr) count_one(id);
  }
}

void TallyFiller::count_one(CounterId id) {
  const Counter& counter = plan_.counters[id];
  Accumulator& accumulator = accumulators_[id];
  if (is_unweighted(counter)) {
    std::uint64_t* events = accumulator.unweighted();
    const auto add = [events](std::size_t bin, std::size_t /*place*/) { ++events[bin]; };
    if (counter.bins > 0) return for_each_entry(counter, add, /*needs_places=*/false);
    *events += sets_.size(counter.set);
    return;
  }
  if (sets_.events_in(counter.set).empty()) return;
  const std::span<const double> weights = checked_weights_of(counter);
  accumulator.expect_weights();
  if (counter.bins == 0) return accumulator.add(weights);
  const auto add = [&](std::size_t bin, std::size_t place) { accumulator.add(bin, weights[place]); };
  for_each_entry(counter, add, /*needs_places=*/true);
}

void TallyFiller::count_shared(std::span<const CounterId> histograms) {
  const Counter* previous = nullptr;
  for (const CounterId id : histograms) {
    const Counter& counter = plan_.counters[id];
    const bool is_new_set = previous == nullptr || counter.set != previous->set;
    if (is_new_set) {
      shared_entries_.clear();
      entry_ranges_.clear();
    }
    if (is_unweighted(counter)) {
      if (!sets_.events_in(counter.set).empty()) shared_[id].add_unweighted(shared_entries_of(counter));
    } else {
      if (is_new_set || counter.weight != previous->weight || counter.factor != previous->factor)
        split_.assign(checked_weights_of(counter));
      if (!split_.weights().empty()) shared_[id].add(shared_entries_of(counter), split_);
    }
    previous = &counter;
  }
}

std::span<const BinEntry> TallyFiller::shared_entries_of(const Counter& counter) {
  const auto [known, is_new] = entry_ranges_.try_emplace({counter.bin, counter.bins});
  auto& [first, count] = known->second;
  if (is_new) {
    first = shared_entries_.size();
    shared_entries_.resize(first + evaluator_.size(domain_of(counter)));
    BinEntry* next = shared_entries_.data() + first;
    const auto add = [&](std::uint32_t bin, std::size_t place) { *next++ = {bin, static_cast<std::uint32_t>(place)}; };
    for_each_entry(counter, add, /*needs_places=*/true);
    count = static_cast<std::size_t>(next - shared_entries_.data()) - first;
    shared_entries_.resize(first + count);
  }
  return std::span(shared_entries_).subspan(first, count);
}

std::span<const double> TallyFiller::checked_weights_of(const Counter& counter) {
  const std::span<const double> weights = weights_of(counter, counter.factor);
  if (graph::simd::all_within(weights, -size_limits::magnitude, size_limits::magnitude)) return weights;
  const auto bad =
      std::ranges::find_if_not(weights, [](double weight) { return std::abs(weight) <= size_limits::magnitude; });
  const std::uint32_t event = sets_.events_in(counter.set)[static_cast<std::size_t>(bad - weights.begin())];
  throw EventError(evaluator_.input().events[event],
                   fmt::format("{} makes the weight {}", counter.culprit.empty() ? "the card" : counter.culprit,
                               is_defined(*bad) ? fmt::format("{}, which is too large", *bad) : "undefined"));
}

}  // namespace cutflow::counting
