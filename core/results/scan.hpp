#pragma once

#include "cutflow/core/results/analysis.hpp"

namespace cutflow::tables {

/// A signal against the background, in one region at one point of a scan.
struct ScanEntry {
  std::size_t point = 0, region = 0;
  Estimate signal, background;
  std::uint64_t background_events = 0;
  double merit = undefined;  ///< As Analysis::merit() gives it, unless it is borrowed.
  /// The index of a looser entry with the same signal, if that has a higher merit. This entry then takes that merit: it
  /// is at least as good, even if its own background is too poorly known to be ranked.
  std::optional<std::size_t> borrowed_from;

  bool has_figures_of(const ScanEntry& other) const;
};

/// The amounts that pass each region at each point of a scan. The Analysis must outlive it.
class Scan {
 public:
  explicit Scan(const Analysis& analysis);

  std::vector<const Variation*> points;  ///< Empty if there was no scan.

  /// The amounts, indexed by point * regions + region. Undefined for a process that was not scanned.
  std::vector<Estimate> amounts(const Process& process) const;
  /// The signals that can be ranked, which takes a background and cross sections.
  std::vector<const Process*> signals() const;
  /// In the order of amounts().
  std::vector<ScanEntry> entries(const Process& signal) const;
  /// The best entries first, and only those that have a merit. Of equal merits, the tighter comes first, and entries
  /// with equal figures are neighbours.
  std::vector<ScanEntry> ranking(const Process& signal, std::size_t most = SIZE_MAX) const;
  /// The entry that would beat `best` but for the rule that it needs enough background events, if there is one.
  std::optional<ScanEntry> barred_winner(const Process& signal, const ScanEntry& best) const;
  /// Whether that rule held the best entry back, or gave it only a borrowed merit.
  bool is_decided_by_rule(const Process& signal, const ScanEntry& best) const {
    return best.borrowed_from || barred_winner(signal, best);
  }

 private:
  /// Calls `visit` with each entry's index, the rows at its point, and its region's last step.
  using Visit = std::function<void(std::size_t index, const LastRowOf& row_of, const Place& end)>;
  void for_each_entry(const Process& process, const Visit& visit) const;

  const Analysis& analysis_;
  std::vector<Estimate> background_;
  std::vector<std::uint64_t> background_events_;
};

}  // namespace cutflow::tables
