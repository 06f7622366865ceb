#pragma once

#include "cutflow/cards/syntax/card.hpp"
#include "cutflow/core/pipeline.hpp"
#include "cutflow/core/results/result.hpp"

namespace cutflow {

/// The columns that follow `file` and `event` in a table of the survivors, under names that all differ.
struct ValueTable {
  /// `with_samples` is for a run over a sample list. The luminosity is in 1/pb, as is that of all eras, if any.
  ValueTable(const cards::Card& card, const Pipeline& pipeline, bool with_samples, std::optional<double> luminosity,
             double of_all_eras = 0);

  struct Entry {
    std::string name;
    ValueSlot slot;
  };
  std::vector<Entry> values;  ///< The card's. The slot after each has the low part of a 64-bit integer.
  Entry weight;
  // With a sample list only.
  std::string sample, kind, yield_weight;
  std::vector<Entry> regions;

  bool has_samples() const { return !sample.empty(); }
  /// The factor from `weight` to `yield_weight`, once a sample has been read. If it is undefined, a warning says why.
  double yield_per_weight(const SampleResult& read) const;

 private:
  std::optional<double> luminosity_;
  double of_all_eras_;
};

/// The name under which a table has the file's own `event`, since its `event` is a counter.
inline constexpr std::string_view stored_event = "stored_event";

}  // namespace cutflow
