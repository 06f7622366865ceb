#pragma once

#include <mutex>

#include "cutflow/core/counting/split_weights.hpp"
#include "cutflow/core/tallies.hpp"

namespace cutflow::counting {

/// The tallies of a histogram that all threads fill. The sums are exact, so the order of the threads leaves no trace.
class SharedHistogram {
 public:
  /// Without the squares, a tally has only its events and its sum_w.
  SharedHistogram(std::size_t tallies, bool has_squares) : format_{.has_squares = has_squares}, packed_(tallies) {}

  void add(std::span<const BinEntry> entries, SplitWeights& weights);
  /// Entries of weight 1 are only counted, which is far quicker.
  void add_unweighted(std::span<const BinEntry> entries);
  /// Returns what has been added, and starts again.
  Tallies take();

 private:
  struct Loose {
    std::uint32_t bin = 0;
    double weight = 0;
  };

  void pack_cells();
  void pack_loose();
  void pack_unweighted();
  /// Takes from a tally what cells without squares lack, so that no figure depends on the way that a weight took.
  Tally as_wanted(Tally tally) const;

  std::mutex mutex_;
  CellFormat format_;
  std::vector<std::int64_t> cells_;        ///< Empty until there are more entries than tallies.
  std::size_t terms_ = 0;                  ///< The count of entries in `cells_`.
  std::vector<Loose> loose_;               ///< The entries before that, and those whose weights fit no format.
  std::vector<std::uint64_t> unweighted_;  ///< A count for each tally, or none.
  Tallies packed_;
};

}  // namespace cutflow::counting
