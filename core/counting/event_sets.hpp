#pragma once

#include <bit>

#include "cutflow/core/counting/plan.hpp"
#include "cutflow/core/graph/evaluator.hpp"

namespace cutflow::counting {

/// The members of a plan's sets in the batch that an evaluator works on. An event is known by its place in the batch.
class EventSets {
 public:
  EventSets(const Plan& plan, graph::Evaluator& evaluator) : plan_(plan), evaluator_(evaluator) {}

  /// Call it once the evaluator has started a batch, or a slice of one.
  void start();
  /// Call it after each slice of a batch. After the last, the sets hold the events of all slices.
  void end_slice(bool is_last);
  void fill(SetId id);
  /// Makes the evaluator drop the events that no counter after this round can count.
  void narrow(std::size_t round);

  bool holds(SetId set, std::size_t event) const {
    return (bits(set)[event / word_bits] >> event % word_bits & 1U) != 0;
  }
  std::size_t size(SetId set) const { return size_of(bits(set)); }
  bool overlap(SetId a, SetId b) const;
  /// In rising order. The list holds until the next call for another set, or of narrow().
  std::span<const std::uint32_t> events_in(SetId set);
  /// Where the evaluator has the values of a living event.
  graph::Row row_of(std::size_t event) const { return row_of_.data()[event]; }

 private:
  using Word = std::uint64_t;
  static constexpr std::size_t word_bits = 64;

  std::span<const Word> bits(SetId set) const { return std::span(bits_).subspan(set * words_, words_); }
  static std::size_t size_of(std::span<const Word> set);
  template <class Visit>
  static void for_each_event(std::span<const Word> set, const Visit& visit) {
    for (std::size_t word = 0; word < set.size(); ++word) {
      for (Word rest = set[word]; rest != 0; rest &= rest - 1) visit(word * word_bits + std::countr_zero(rest));
    }
  }

  const Plan& plan_;
  graph::Evaluator& evaluator_;
  std::size_t words_ = 0;
  std::vector<Word> bits_, kept_;     ///< A bit for each event of the batch, set after set.
  std::vector<Word> earlier_slices_;  ///< As `bits_`.
  graph::AlignedBuffer<graph::Row> row_of_, kept_rows_;
  /// The counters of one set come in a row, so the last list is kept.
  std::optional<SetId> listed_;
  graph::AlignedBuffer<std::uint32_t> listed_room_;
  std::span<const std::uint32_t> listed_events_;
};

}  // namespace cutflow::counting
