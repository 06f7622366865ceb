#include "cutflow/core/results/turn_on.hpp"

namespace cutflow::tables {

std::vector<Estimate> turn_on_curve(const Process& process, std::size_t region, std::size_t plot) {
  const std::vector<const SampleResult*>& samples = process.samples();
  const bool is_scaled = samples.size() > 1 && process.kind != SampleKind::data;
  std::vector<double> scales;
  scales.reserve(samples.size());
  for (std::size_t i = 0; i < samples.size(); ++i) scales.push_back(is_scaled ? process.scale_of(i) : 1);

  const Tally no_fixed_total;  // Unlike a whole sample, a bin is not normalised.
  std::vector<Estimate> curve;
  for (std::size_t bin = 1; bin < samples.front()->flows[region].plots[plot].histogram.edges.size(); ++bin) {
    std::vector<Trial> trials;
    std::vector<Tally> passed(samples.size()), tried(samples.size());  // The trials refer to these.
    for (std::size_t i = 0; i < samples.size(); ++i) {
      const FlowPlot& counted = samples[i]->flows[region].plots[plot];
      passed[i] = counted.passed.value().at(bin);
      tried[i] = counted.histogram.at(bin);
      trials.push_back({passed[i], tried[i], no_fixed_total, scales[i]});
    }
    curve.push_back(efficiency(trials));
  }
  return curve;
}

}  // namespace cutflow::tables
