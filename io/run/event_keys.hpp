#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <vector>

namespace cutflow {

/// An exact set of events, each known by a key of some 64-bit integers. The leading numbers, such as the run and the
/// luminosity block, choose a small hash table of the last ones. So an event takes 11 to 17 bytes, and as files keep a
/// block's events together, the table in use stays in the processor's cache.
class EventKeys {
 public:
  using Key = std::span<const std::uint64_t>;

  /// Adds an event as one that is not yet seen.
  void expect(Key key) { state_of(key); }
  /// Adds the event as seen. Returns whether it had been seen before.
  bool see(Key key);
  /// The same, but only for an event that the set holds, so that it needs no more memory.
  bool see_if_expected(Key key);

 private:
  enum class State : std::uint8_t { absent, expected, seen };

  /// Open addressing with linear probing.
  struct Table {
    std::vector<std::uint64_t> numbers;
    std::vector<State> states;
    std::size_t size = 0;

    /// The slot that has the number, or else the free one where it belongs.
    std::size_t slot_of(std::uint64_t number) const;
    void grow();
  };

  /// Null if there is none, and none is to be added.
  Table* table_for(Key leading, bool adds);
  /// Adds the event if it is absent.
  State& state_of(Key key);

  std::map<std::vector<std::uint64_t>, Table> tables_;
  std::vector<std::uint64_t> latest_leading_;
  Table* latest_ = nullptr;
};

}  // namespace cutflow
