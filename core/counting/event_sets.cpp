#include "cutflow/core/counting/event_sets.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "cutflow/core/graph/search_simd.hpp"
#include "cutflow/core/graph/strides.hpp"

namespace cutflow::counting {

void EventSets::start() {
  const std::size_t events = evaluator_.input().events.size();
  words_ = (events + word_bits - 1) / word_bits;
  bits_.assign(plan_.sets.size() * words_, 0);
  const std::span<const std::uint32_t> alive = evaluator_.alive();
  const std::size_t first = alive.empty() ? 0 : alive.front();
  if (first == 0) earlier_slices_.clear();
  if (alive.size() == events) {
    std::fill_n(bits_.begin(), words_, ~Word{0});
    if (const std::size_t surplus = words_ * word_bits - events; surplus > 0) bits_[words_ - 1] >>= surplus;
  } else {
    for (const std::uint32_t event : alive) bits_[event / word_bits] |= Word{1} << event % word_bits;
  }
  listed_ = std::nullopt;
  graph::write_run<1>(row_of_.reserve(events + graph::usual_stride) + first, alive.size(), graph::Row{0});
}

void EventSets::end_slice(bool is_last) {
  earlier_slices_.resize(bits_.size());
  std::ranges::transform(earlier_slices_, bits_, earlier_slices_.begin(), std::bit_or());
  if (is_last) bits_.swap(earlier_slices_);
  listed_ = std::nullopt;
}

void EventSets::fill(SetId id) {
  using enum EventSet::Kind;
  const EventSet& set = plan_.sets[id];
  const std::span<Word> out = std::span(bits_).subspan(id * words_, words_);
  if (set.kind == passing) {
    const std::span<const std::uint32_t> alive = evaluator_.alive();
    const double* passes = evaluator_.values(set.first, alive.size());
    graph::Row* passed = evaluator_.scratch(alive.size());
    Word word = 0;
    std::size_t latest = 0;
    for (const graph::Row row : std::span(passed, graph::simd::select_true({passes, alive.size()}, passed))) {
      const std::size_t place = alive[row] / word_bits;
      word &= -static_cast<Word>(std::exchange(latest, place) == place);
      out[place] = word |= Word{1} << alive[row] % word_bits;
    }
    return;
  }
  const std::span<const Word> a = bits(set.first), b = bits(set.second);
  for (std::size_t i = 0; i < out.size(); ++i)
    out[i] = set.kind == both ? a[i] & b[i] : set.kind == either ? a[i] | b[i] : a[i] & ~b[i];
}

void EventSets::narrow(std::size_t round) {
  kept_.assign(words_, 0);
  for (const SetId set : plan_.rounds[round].kept)
    std::ranges::transform(kept_, bits(set), kept_.begin(), std::bit_or());
  if (size_of(kept_) == evaluator_.alive().size()) return;
  graph::Row *first = kept_rows_.reserve(evaluator_.input().events.size()), *end = first;
  for_each_event(kept_, [&](std::size_t event) { *end++ = row_of(event); });
  evaluator_.narrow({first, end}, [&](Node node) { return plan_.last_round[node] > round; });
  const std::span<const std::uint32_t> alive = evaluator_.alive();
  for (graph::Row row = 0; row < alive.size(); ++row) row_of_.data()[alive[row]] = row;
}

bool EventSets::overlap(SetId a, SetId b) const {
  const std::span<const Word> first = bits(a), second = bits(b);
  return std::transform_reduce(first.begin(), first.end(), second.begin(), Word{0}, std::bit_or(), std::bit_and()) != 0;
}

std::span<const std::uint32_t> EventSets::events_in(SetId set) {
  if (listed_ != set && evaluator_.are_all_alive() && size(set) == evaluator_.alive().size()) return evaluator_.alive();
  if (std::exchange(listed_, set) != set) {
    std::uint32_t *first = listed_room_.reserve(evaluator_.input().events.size()), *end = first;
    for_each_event(bits(set), [&](std::size_t event) { *end++ = static_cast<std::uint32_t>(event); });
    listed_events_ = {first, end};
  }
  return listed_events_;
}

std::size_t EventSets::size_of(std::span<const Word> set) {
  return std::transform_reduce(set.begin(), set.end(), std::size_t{0}, std::plus(), std::popcount<Word>);
}

}  // namespace cutflow::counting
