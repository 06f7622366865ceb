#include "cutflow/core/results/scan.hpp"

namespace cutflow::tables {

Scan::Scan(const Analysis& analysis) : analysis_(analysis) {
  for (const SampleResult& sample : analysis.result.samples) {
    for (const Variation& variation : sample.variations) {
      if (variation.kind == Variation::Kind::scan) points.push_back(&variation);
    }
    if (!points.empty()) break;
  }
  if (analysis.background) background_ = amounts(*analysis.background);
}

std::vector<Estimate> Scan::amounts(const Process& process) const {
  const std::size_t regions = analysis_.regions().size();
  std::vector<Estimate> found(points.size() * regions);
  if (points.empty() || !process.summable()) return found;
  std::map<const SampleResult*, std::map<std::string_view, std::size_t>> places;
  for (const SampleResult* sample : process.samples()) {
    for (std::size_t i = 0; i < sample->variations.size(); ++i) places[sample][sample->variations[i].name] = i;
  }
  for (std::size_t point = 0; point < points.size(); ++point) {
    const std::string& name = points[point]->name;
    const auto lacks_it = [&](const SampleResult* sample) {
      return sample->all().events > 0 && !places[sample].contains(name);
    };
    if (std::ranges::any_of(process.samples(), lacks_it)) continue;
    for (std::size_t region = 0; region < regions; ++region) {
      found[point * regions + region] = process.amount([&](const SampleResult& sample) -> const Tally& {
        const FlowStep& last = sample.flows[region].steps.back();
        return sample.all().events == 0 ? last.passed : last.varied[places[&sample][name]];
      });
    }
  }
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
    const Estimate& behind = background_[all.size()];
    all.push_back({all.size() / regions, all.size() % regions, kept, behind,
                   analysis_.merit(kept.value, behind.value, behind.error * behind.error)});
  }
  return all;
}

std::vector<ScanEntry> Scan::ranking(const Process& signal, std::size_t most) const {
  std::vector<ScanEntry> ranked = entries(signal);
  std::erase_if(ranked, [](const ScanEntry& entry) { return !is_defined(entry.merit); });
  std::ranges::stable_sort(ranked, std::greater(), &ScanEntry::merit);
  ranked.resize(std::min(ranked.size(), most));
  return ranked;
}

}  // namespace cutflow::tables
