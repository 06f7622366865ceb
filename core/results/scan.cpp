#include "cutflow/core/results/scan.hpp"

namespace cutflow::tables {
namespace {

/// Finds variations by their names, since a point stands at another place in each sample's list.
class VariationIndex {
 public:
  /// Gives `nominal` if the sample has none of this name.
  std::size_t place_of(std::string_view name, const SampleResult& sample) {
    const auto [own, is_new] = places_.try_emplace(&sample);
    for (std::size_t i = 0; is_new && i < sample.variations.size(); ++i) own->second[sample.variations[i].name] = i;
    const auto found = own->second.find(name);
    return found == own->second.end() ? nominal : found->second;
  }

 private:
  std::map<const SampleResult*, std::map<std::string_view, std::size_t>> places_;
};

/// The figures of the signal. Sums are exact, so the same events give the same bits.
std::pair<double, double> signal_of(const ScanEntry& entry) { return {entry.signal.value, entry.signal.error}; }

/// Compares the squared weights and not the yields, as dropping an event of negative weight raises a yield.
bool is_tighter(const ScanEntry& one, const ScanEntry& other) {
  return one.background_events < other.background_events && one.background.error <= other.background.error;
}

/// Gives each entry the highest merit among the looser entries that keep the same signal.
void borrow_merits(std::vector<ScanEntry>& entries) {
  std::map<std::pair<double, double>, std::vector<std::size_t>> ranked_by_signal;
  for (std::size_t index = 0; index < entries.size(); ++index) {
    if (entries[index].merit > 0) ranked_by_signal[signal_of(entries[index])].push_back(index);
  }
  const std::vector<ScanEntry> own = entries;
  for (auto& [signal, ranked] : ranked_by_signal)
    std::ranges::stable_sort(ranked, std::greater(), [&](std::size_t index) { return own[index].merit; });
  for (ScanEntry& entry : entries) {
    if (!is_defined(entry.signal.value) || !is_defined(entry.background.value)) continue;
    const auto peers = ranked_by_signal.find(signal_of(entry));
    if (peers == ranked_by_signal.end()) continue;
    for (const std::size_t index : peers->second) {
      if (own[index].merit <= entry.merit) break;
      if (!is_tighter(entry, own[index])) continue;
      entry.merit = own[index].merit;
      entry.borrowed_from = index;
      break;
    }
  }
}

}  // namespace

bool ScanEntry::has_figures_of(const ScanEntry& other) const {
  return region == other.region && signal_of(*this) == signal_of(other) && background.value == other.background.value &&
         background_events == other.background_events;
}

Scan::Scan(const Analysis& analysis) : analysis_(analysis) {
  for (const SampleResult& sample : analysis.result.samples) {
    for (const Variation& variation : sample.variations) {
      if (variation.kind == Variation::Kind::scan) points.push_back(&variation);
    }
    if (!points.empty()) break;
  }
  if (!analysis.background) return;
  const Process& total = *analysis.background;
  background_ = amounts(total);
  background_events_.resize(background_.size());
  for_each_entry(total, [&](std::size_t index, const LastRowOf& row_of, const Place& end) {
    if (!analysis.has_whole_background(end)) background_[index] = {};
    for (const SampleResult* sample : total.samples()) background_events_[index] += row_of(*sample, end.region).events;
  });
}

void Scan::for_each_entry(const Process& process, const Visit& visit) const {
  const std::size_t regions = analysis_.regions().size();
  if (points.empty() || !process.summable()) return;
  VariationIndex index;
  for (std::size_t point = 0; point < points.size(); ++point) {
    const std::string& name = points[point]->name;
    const auto lacks_it = [&](const SampleResult* sample) {
      return sample->all().events > 0 && index.place_of(name, *sample) == nominal;
    };
    if (std::ranges::any_of(process.samples(), lacks_it)) continue;
    const LastRowOf row_of = [&](const SampleResult& sample, std::size_t region) -> const Tally& {
      return sample.flows[region].steps.back().under(index.place_of(name, sample));
    };
    for (std::size_t region = 0; region < regions; ++region)
      visit(point * regions + region, row_of, analysis_.end_of(region));
  }
}

std::vector<Estimate> Scan::amounts(const Process& process) const {
  std::vector<Estimate> found(points.size() * analysis_.regions().size());
  for_each_entry(process, [&](std::size_t index, const LastRowOf& row_of, const Place& end) {
    found[index] = process.amount_at_point(row_of, end);
  });
  return found;
}

std::vector<const Process*> Scan::signals() const {
  std::vector<const Process*> found = analysis_.signals();
  std::erase_if(found, [&](const Process* signal) {
    return points.empty() || !signal->normalised() || !analysis_.background->normalised();
  });
  return found;
}

std::vector<ScanEntry> Scan::entries(const Process& signal) const {
  const std::size_t regions = analysis_.regions().size();
  std::vector<ScanEntry> all;
  for (const Estimate& kept : amounts(signal)) {
    const std::size_t index = all.size();
    const Estimate& behind = background_[index];
    all.push_back({index / regions, index % regions, kept, behind, background_events_[index],
                   analysis_.merit(kept.value, behind.value, behind.error * behind.error)});
  }
  borrow_merits(all);
  return all;
}

std::vector<ScanEntry> Scan::ranking(const Process& signal, std::size_t most) const {
  std::vector<ScanEntry> ranked = entries(signal);
  std::erase_if(ranked, [](const ScanEntry& entry) { return !is_defined(entry.merit); });
  std::ranges::stable_sort(ranked, {}, [](const ScanEntry& entry) {
    return std::tuple(-entry.merit, entry.background_events, entry.region, entry.background.value);
  });
  ranked.resize(std::min(ranked.size(), most));
  return ranked;
}

std::optional<ScanEntry> Scan::barred_winner(const Process& signal, const ScanEntry& best) const {
  std::optional<ScanEntry> winner;
  for (ScanEntry entry : entries(signal)) {
    if (is_defined(entry.merit) && !entry.borrowed_from) continue;
    const double behind = entry.background_events > 0 ? entry.background.value : entry.background.high;
    entry.merit = analysis_.plain_merit(entry.signal.value, behind);
    if (entry.merit > (winner ? winner->merit : best.merit)) winner = entry;
  }
  return winner && !winner->has_figures_of(best) ? winner : std::nullopt;
}

}  // namespace cutflow::tables
