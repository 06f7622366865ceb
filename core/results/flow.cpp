#include "cutflow/core/results/flow.hpp"

#include <algorithm>
#include <iterator>
#include <span>

#include "cutflow/core/error.hpp"

namespace cutflow {
namespace {

void add_step(FlowStep& step, const FlowStep& more) {
  step.passed += more.passed;
  if (step.without) *step.without += *more.without;
  // A cut's variable may be a column in one file and a default in the next, with another unit and so other bins.
  if (step.distribution && step.distribution->edges != more.distribution->edges) {
    throw UserError("the distribution of the step '" + step.name +
                    "' has other bins in some files than in others; give its variable a 'unit' under 'values'");
  }
  if (step.distribution) *step.distribution += *more.distribution;
  if (step.cross) {
    step.cross->with_first += more.cross->with_first;
    step.cross->with_previous += more.cross->with_previous;
    step.cross->without_with_first += more.cross->without_with_first;
  }
  for (std::size_t i = 0; i < step.varied.size(); ++i) step.varied[i] += more.varied[i];
}

/// A step may be a constant for one file and a column in the next. Only files with events have a say.
void join_constant_factors(std::span<FlowStep> steps, std::span<const FlowStep> more) {
  if (more.front().passed.events == 0) return;
  const bool had_events = steps.front().passed.events > 0;
  for (std::size_t i = 0; i < steps.size(); ++i) {
    const bool differs = had_events && steps[i].constant_factor != more[i].constant_factor;
    steps[i].constant_factor = differs ? undefined : more[i].constant_factor;
  }
}

}  // namespace

bool Flow::is_blind(const FlowPlot& plot) const {
  const auto step = std::ranges::find(steps, plot.after, &FlowStep::name);
  return step == steps.end() ? is_blind() : step->is_blind;
}

bool Flow::has_n_minus_one() const {
  return std::ranges::any_of(steps, [](const FlowStep& step) { return step.without.has_value(); });
}

bool Flow::is_reweighted(std::size_t step) const {
  return steps[step].cross && std::ranges::any_of(std::span(steps).first(step + 1), &FlowStep::is_weight);
}

Flow& Flow::operator+=(const Flow& other) {
  join_constant_factors(steps, other.steps);
  for (std::size_t i = 0; i < steps.size(); ++i) add_step(steps[i], other.steps[i]);
  for (std::size_t i = 0; i < plots.size(); ++i) {
    plots[i].histogram += other.plots[i].histogram;
    if (plots[i].passed) *plots[i].passed += other.plots[i].passed.value();
  }
  std::optional<std::vector<std::uint32_t>> either;
  if (shares_events_with && other.shares_events_with) {
    std::ranges::set_union(*shares_events_with, *other.shares_events_with, std::back_inserter(either.emplace()));
  }
  shares_events_with = std::move(either);
  overlaps_blind |= other.overlaps_blind;
  return *this;
}

std::vector<std::string> names_of(std::span<const Flow> flows) {
  std::vector<std::string> names;
  for (const Flow& flow : flows) names.push_back(flow.name);
  return names;
}

bool lacks_blind_events(std::span<const Flow> flows, std::size_t region) {
  if (flows[region].overlaps_blind) return true;
  if (region > 0) return flows[region].is_blind();
  return std::ranges::any_of(flows, [](const Flow& flow) { return flow.is_blind(); });
}

void add_flows(std::vector<Flow>& flows, std::vector<Variation>& variations, const std::vector<Flow>& more,
               const std::vector<Variation>& more_variations) {
  if (variations == more_variations) {
    for (std::size_t i = 0; i < flows.size(); ++i) flows[i] += more[i];
  } else if (flows.front().steps.front().passed.events == 0) {
    flows = more;
    variations = more_variations;
  } else if (more.front().steps.front().passed.events > 0) {
    const auto [own, other] = std::ranges::mismatch(variations, more_variations);
    const bool own_goes_on = own != variations.end() && own != variations.begin() && own->source == own[-1].source;
    throw UserError("the variation '" + (own_goes_on || other == more_variations.end() ? own : other)->source +
                    "' has other weights in some events than in others; list such files as separate samples");
  }
}

}  // namespace cutflow
