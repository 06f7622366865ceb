#include "cutflow/io/run/event_keys.hpp"

#include <algorithm>
#include <utility>

#include "cutflow/core/mixing.hpp"

namespace cutflow {

std::size_t EventKeys::Table::slot_of(std::uint64_t number) const {
  std::size_t slot = mixed(0, number) % numbers.size();
  while (states[slot] != State::absent && numbers[slot] != number) slot = slot + 1 == numbers.size() ? 0 : slot + 1;
  return slot;
}

void EventKeys::Table::grow() {
  const std::size_t slots = std::max<std::size_t>(8, numbers.size() * 3 / 2);
  Table larger{std::vector<std::uint64_t>(slots), std::vector<State>(slots), size};
  for (std::size_t old = 0; old < numbers.size(); ++old) {
    if (states[old] == State::absent) continue;
    const std::size_t slot = larger.slot_of(numbers[old]);
    larger.numbers[slot] = numbers[old];
    larger.states[slot] = states[old];
  }
  *this = std::move(larger);
}

EventKeys::Table* EventKeys::table_for(Key leading, bool adds) {
  if (latest_ != nullptr && std::ranges::equal(leading, latest_leading_)) return latest_;
  latest_leading_.assign(leading.begin(), leading.end());
  if (adds) return latest_ = &tables_[latest_leading_];
  const auto found = tables_.find(latest_leading_);
  return latest_ = found == tables_.end() ? nullptr : &found->second;
}

EventKeys::State& EventKeys::state_of(Key key) {
  Table& table = *table_for(key.first(key.size() - 1), /*adds=*/true);
  // Probing is slow in a table that is more than four fifths full.
  if (5 * (table.size + 1) > 4 * table.numbers.size()) table.grow();
  const std::size_t slot = table.slot_of(key.back());
  if (table.states[slot] == State::absent) {
    table.numbers[slot] = key.back();
    table.states[slot] = State::expected;
    ++table.size;
  }
  return table.states[slot];
}

bool EventKeys::see(Key key) { return std::exchange(state_of(key), State::seen) == State::seen; }

bool EventKeys::see_if_expected(Key key) {
  Table* table = table_for(key.first(key.size() - 1), /*adds=*/false);
  if (table == nullptr) return false;
  State& state = table->states[table->slot_of(key.back())];
  return state != State::absent && std::exchange(state, State::seen) == State::seen;
}

}  // namespace cutflow
