#include "cutflow/core/counting/event_sets.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace cutflow::counting {

void EventSets::start() {
  const std::size_t events = machine_.input().events.size();
  words_ = (events + word_bits - 1) / word_bits;
  bits_.assign(plan_.sets.size() * words_, 0);
  std::fill_n(bits_.begin(), words_, ~Word{0});
  if (const std::size_t surplus = words_ * word_bits - events; surplus > 0) bits_[words_ - 1] >>= surplus;
  row_of_.resize(events);
  listed_ = std::nullopt;
  find_rows();
}

void EventSets::fill(SetId id) {
  using enum EventSet::Kind;
  const EventSet& set = plan_.sets[id];
  const std::span<Word> out = std::span(bits_).subspan(id * words_, words_);
  if (set.kind == passing) {
    const std::span<const std::uint32_t> alive = machine_.alive();
    const double* passes = machine_.values(set.first, alive.size());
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
  for (std::size_t i = 0; i < out.size(); ++i)
    out[i] = set.kind == both ? a[i] & b[i] : set.kind == either ? a[i] | b[i] : a[i] & ~b[i];
}

void EventSets::narrow(std::size_t round) {
  kept_.assign(words_, 0);
  for (const SetId set : plan_.rounds[round].kept)
    std::ranges::transform(kept_, bits(set), kept_.begin(), std::bit_or());
  if (size_of(kept_) == machine_.alive().size()) return;
  graph::Row *first = kept_rows_.reserve(row_of_.size()), *end = first;
  for_each_event(kept_, [&](std::size_t event) { *end++ = row_of_[event]; });
  machine_.narrow({first, end}, [&](Node node) { return plan_.last_round[node] > round; });
  find_rows();
}

bool EventSets::overlap(SetId a, SetId b) const {
  const std::span<const Word> first = bits(a), second = bits(b);
  return std::transform_reduce(first.begin(), first.end(), second.begin(), Word{0}, std::bit_or(), std::bit_and()) != 0;
}

std::span<const std::uint32_t> EventSets::events_in(SetId set) {
  if (std::exchange(listed_, set) != set) {
    std::uint32_t *first = listed_room_.reserve(row_of_.size()), *end = first;
    for_each_event(bits(set), [&](std::size_t event) { *end++ = static_cast<std::uint32_t>(event); });
    listed_events_ = {first, end};
  }
  return listed_events_;
}

std::size_t EventSets::size_of(std::span<const Word> set) {
  return std::transform_reduce(set.begin(), set.end(), std::size_t{0}, std::plus(), std::popcount<Word>);
}

void EventSets::find_rows() {
  const std::span<const std::uint32_t> alive = machine_.alive();
  for (graph::Row row = 0; row < alive.size(); ++row) row_of_[alive[row]] = row;
}

}  // namespace cutflow::counting
