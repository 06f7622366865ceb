// Which figures of data are hidden by a blind region.

#include "cutflow/core/results/process.hpp"

namespace cutflow::tables {

bool Process::is_blind(const Place& place) const {
  if (kind != SampleKind::data) return false;
  // Without one cut, events are still hidden if the cuts before it make up a blind region.
  return samples_.front()->flows[place.region].steps[place.without ? place.step - 1 : place.step].is_blind;
}

bool Process::is_blind(const HistogramOf& histogram_of) const {
  if (kind != SampleKind::data) return false;
  const SampleResult& sample = *samples_.front();
  const Histogram* histogram = &histogram_of(sample);
  for (const Flow& flow : sample.flows) {
    if (!flow.is_blind()) continue;
    for (const FlowPlot& plot : flow.plots) {
      if (&plot.histogram == histogram || (plot.passed && &*plot.passed == histogram)) return flow.is_blind(plot);
    }
    for (const FlowStep& step : flow.steps) {
      if (step.distribution && &*step.distribution == histogram) return true;
    }
  }
  return false;
}

}  // namespace cutflow::tables
