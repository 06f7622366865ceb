#include "cutflow/core/counting/shared_histogram.hpp"

#include <algorithm>
#include <utility>

namespace cutflow::counting {

void SharedHistogram::add(std::span<const BinEntry> entries, SplitWeights& weights) {
  const std::lock_guard lock(mutex_);
  const std::size_t tallies = packed_.size();
  const bool is_sparse = cells_.empty() && loose_.size() + entries.size() < tallies;
  const std::optional<CellFormat> format = weights.fitted(format_);
  if (is_sparse || !format || entries.size() > CellFormat::most_terms) {
    for (const BinEntry& entry : entries) loose_.push_back({entry.bin, weights.weights()[entry.weight]});
    if (loose_.size() > 8 * tallies) pack_loose();
    return;
  }
  if (*format != format_ || cells_.empty() || terms_ + entries.size() > CellFormat::most_terms) {
    pack_cells();
    format_ = *format;
    cells_.assign(tallies * format_.tally_width(), 0);
  }
  weights.add_to(cells_.data(), format_, entries);
  terms_ += entries.size();
}

void SharedHistogram::add_unweighted(std::span<const BinEntry> entries) {
  const std::lock_guard lock(mutex_);
  unweighted_.resize(packed_.size());
  for (const BinEntry& entry : entries) ++unweighted_[entry.bin];
}

Tallies SharedHistogram::take() {
  const std::lock_guard lock(mutex_);
  pack_cells();
  pack_loose();
  pack_unweighted();
  return std::exchange(packed_, Tallies(packed_.size()));
}

void SharedHistogram::pack_cells() {
  const std::vector<std::int64_t> cells = std::exchange(cells_, {});
  terms_ = 0;
  if (cells.empty()) return;
  Tallies::Builder builder;
  for (std::size_t bin = 0; bin < packed_.size(); ++bin)
    builder.add(bin, format_.tally_of(&cells[bin * format_.tally_width()]));
  packed_ += builder.finish(packed_.size());
}

void SharedHistogram::pack_loose() {
  std::vector<Loose> loose = std::exchange(loose_, {});
  std::ranges::sort(loose, {}, &Loose::bin);
  Tallies::Builder builder;
  for (auto entry = loose.begin(); entry != loose.end();) {
    const std::uint32_t bin = entry->bin;
    Tally tally;
    for (; entry != loose.end() && entry->bin == bin; ++entry) tally.add(entry->weight);
    builder.add(bin, as_wanted(std::move(tally)));
  }
  packed_ += builder.finish(packed_.size());
}

void SharedHistogram::pack_unweighted() {
  const std::vector<std::uint64_t> counts = std::exchange(unweighted_, {});
  Tallies::Builder builder;
  for (std::size_t bin = 0; bin < counts.size(); ++bin) {
    if (counts[bin] == 0) continue;
    Tally tally;
    tally.add_unweighted(counts[bin]);
    builder.add(bin, as_wanted(std::move(tally)));
  }
  packed_ += builder.finish(packed_.size());
}

Tally SharedHistogram::as_wanted(Tally tally) const {
  if (format_.has_squares) return tally;
  return {.events = tally.events, .sum_w = std::move(tally.sum_w)};
}

}  // namespace cutflow::counting
