#include "cutflow/core/results/place.hpp"

#include <array>

namespace cutflow::tables {
namespace {

/// The last step whose weight factor applies to the events at a place.
std::size_t weighed_up_to(const Flow& flow, const Place& place) {
  return place.without ? flow.steps.size() - 1 : place.step;
}

std::optional<Products> products_of(const SampleResult& sample, const Place& passed, const Place& tried) {
  const Flow& flow = sample.flows[passed.region];
  if (!flow.is_reweighted(weighed_up_to(flow, passed))) return std::nullopt;
  const auto with_first = [&](const Place& place) {
    const FlowStep& step = flow.steps[place.step];
    if (!flow.is_reweighted(weighed_up_to(flow, place))) return step.passed.sum_w2.value();
    return (place.without ? step.cross->without_with_first : step.cross->with_first).value();
  };
  const FlowStep& step = flow.steps[passed.step];
  const double passed_tried = tried.step == 0                    ? with_first(passed)
                              : step.is_weight && !tried.without ? step.cross->with_previous.value()
                                                                 : step.passed.sum_w2.value();
  return Products{passed_tried, with_first(passed), with_first(tried)};
}

/// The mean factor of a weight step. If no event gets there, that is known only of a constant, and else taken as 1.
double mean_factor(const SampleResult& sample, const Place& step) {
  const double of_events = efficiency(std::array{trial_of(sample, step, {step.region, step.step - 1}, 1)}).value;
  if (of_events > 0) return of_events;
  const double constant = sample.flows[step.region].steps[step.step].constant_factor;
  return constant > 0 ? constant : 1;
}

}  // namespace

const Tally& tally_at(const SampleResult& sample, const Place& place) {
  const FlowStep& step = sample.flows[place.region].steps[place.step];
  return place.without && step.without ? *step.without : step.passed;
}

Trial trial_of(const SampleResult& sample, const Place& passed, const Place& tried, double scale) {
  return {tally_at(sample, passed), tally_at(sample, tried), sample.all(), scale, products_of(sample, passed, tried)};
}

double efficiency_bound(const SampleResult& sample, const Place& place) {
  const Tally none;
  double bound = efficiency(std::array{Trial{none, sample.all(), sample.all()}}).high;
  const Flow& flow = sample.flows[place.region];
  for (std::size_t step = 1; step <= weighed_up_to(flow, place); ++step) {
    if (flow.steps[step].is_weight) bound *= mean_factor(sample, {place.region, step});
  }
  return bound;
}

}  // namespace cutflow::tables
