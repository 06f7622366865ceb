#include "cutflow/core/counting/tallies.hpp"

#include <algorithm>

namespace cutflow {
namespace counting {
namespace {

/// An efficiency is counted in two dimensions, with two bins in y: the entries that fail, and those that pass. This
/// gives the histogram in x alone. The entries without a value in x count as failing.
Histogram projected(const Histogram& both, bool only_passed) {
  Histogram histogram(both.edges);
  const auto project = [&](const Tallies& from, std::size_t size) {
    return from.regrouped(size, [&](std::size_t bin) { return bin % 2 == 1 || !only_passed ? bin / 2 : size; });
  };
  histogram.bins = project(both.bins, histogram.bins.size());
  if (!only_passed) histogram.without_value = both.without_value;
  for (const Tallies& varied : both.varied)
    histogram.varied.push_back(project(varied, varied.size() == 0 ? 0 : histogram.bins.size() + 1));
  return histogram;
}

/// The row of a step, without its figures.
FlowStep row_for(const Cut& cut, const FlowStep& before) {
  const Display& display = cut.variable.display;
  return {.name = cut.name,
          .label = cut.label,
          .variable = display.symbol,
          .unit = display.unit,
          .range = cut.range,
          .inverted = cut.inverted,
          .latex = cut.latex,
          .is_weight = cut.is_weight,
          .variable_latex = display.latex,
          .weighs_data = cut.weighs_data,
          .is_blind = cut.is_blind || before.is_blind};
}

class Assembly {
 public:
  Assembly(const Pipeline& pipeline, const Plan& plan, const CardCounters& card,
           std::span<const Accumulator> accumulators)
      : pipeline_(pipeline), plan_(plan), card_(card), accumulators_(accumulators) {}

  Flow flow(std::size_t place) const {
    const std::vector<const Cut*> cuts = pipeline_.steps_of(place);
    Flow flow{"main", {{"all", "All events"}}};
    if (place > 0) {
      const Region& region = pipeline_.regions[place - 1];
      flow.name = region.name;
      flow.observed = region.observed;
      flow.background = region.background;
      flow.label = region.label;
      flow.latex = region.latex;
    }
    flow.steps.reserve(cuts.size() + 1);
    for (const Cut* cut : cuts) flow.steps.push_back(row_for(*cut, flow.steps.back()));
    for (FlowStep& step : flow.steps) step.varied.reserve(card_.flows.size() - 1);
    for (std::size_t card = 0; card < card_.flows.size(); ++card) {
      Tally passed;
      for (std::size_t step = flow.steps.size(); step-- > 0;) {
        if (step < cuts.size() && cuts[step]->is_weight) passed = {};
        passed += tally(card_.flows[card][place].stopping[step]);
        (card == 0 ? flow.steps[step].passed : flow.steps[step].varied.emplace_back()) = passed;
      }
    }
    if (flow.steps.front().passed.events > 0) note_constant_factors(flow, cuts);
    add_extras(flow, cuts, card_.flows.front()[place]);
    for (std::size_t index = 0; index < pipeline_.plots.size(); ++index) {
      if (!pipeline_.plots[index].is_filled_in(place)) continue;
      flow.plots.push_back(plot(place, index));
      const PlotPlaces& places = pipeline_.plots[index].places;
      if (!places.empty() && places.at(place) < cuts.size())
        flow.plots.back().after = flow.steps[places.at(place)].name;
    }
    return flow;
  }

  Overlap overlap(const TierCounters& tier) const {
    Overlap overlap{tier.first_cut, tier.size};
    for (const CounterId counter : tier.both_fail) {
      const Tally failed = tally(counter);
      ExactSum& sum = overlap.both_fail.emplace_back(failed.sum_w);
      for (const double part : failed.sum_negative_w.parts()) sum.add(-2 * part);
    }
    return overlap;
  }

 private:
  Tally tally(CounterId counter) const { return accumulators_[counter].total(); }

  void note_constant_factors(Flow& flow, const std::vector<const Cut*>& cuts) const {
    for (std::size_t place = 0; place < cuts.size(); ++place) {
      const Cut& cut = *cuts[place];
      if (cut.is_weight && plan_.graph.is_constant(cut.effect))
        flow.steps[place + 1].constant_factor = plan_.graph[cut.effect].constant;
    }
  }

  void add_extras(Flow& flow, const std::vector<const Cut*>& cuts, const FlowCounters& counters) const {
    for (const auto& [step, counter] : counters.without) flow.steps[step].without = tally(counter);
    for (const auto& [step, counter] : counters.distributions) {
      const Cut& cut = *cuts[step - 1];
      Histogram& histogram =
          flow.steps[step].distribution.emplace(edges_around(cut.binning_range, cut.variable.display));
      histogram.set_nominal(accumulators_[counter].totals());
    }
    for (std::size_t step = 0; step < flow.steps.size() && !counters.with_first.empty(); ++step) {
      const auto sum = [&](const std::map<std::size_t, CounterId>& by_step) {
        return by_step.contains(step) ? tally(by_step.at(step)).sum_w : ExactSum();
      };
      flow.steps[step].cross = {sum(counters.with_first), sum(counters.with_previous),
                                sum(counters.without_with_first)};
    }
  }

  void fill_plot(Histogram& histogram, std::size_t flow, std::size_t place) const {
    histogram.set_nominal(accumulators_[card_.flows.front()[flow].plots.at(place)].totals());
    histogram.varied.reserve(card_.flows.size() - 1);
    for (std::size_t card = 1; card < card_.flows.size(); ++card) {
      const std::map<std::size_t, CounterId>& plots = card_.flows[card][flow].plots;
      histogram.varied.push_back(plots.empty() ? Tallies() : accumulators_[plots.at(place)].totals());
    }
  }

  FlowPlot plot(std::size_t flow, std::size_t place) const {
    const Plot& asked = pipeline_.plots[place];
    const graph::Node domain = plan_.graph.domain_of(asked.bin);
    FlowPlot plot{.name = asked.name,
                  .variable = asked.x.symbol,
                  .unit = asked.x.unit,
                  .histogram = Histogram(asked.edges, asked.y_edges),
                  .per_object = domain != graph::events && domain != graph::constants,
                  .latex = asked.x.latex};
    if (card_.flows.front()[flow].plots.contains(place)) fill_plot(plot.histogram, flow, place);
    if (asked.is_efficiency) {
      plot.pass = asked.y.symbol;
      plot.pass_latex = asked.y.latex;
      plot.passed = projected(plot.histogram, /*only_passed=*/true);
      plot.histogram = projected(plot.histogram, /*only_passed=*/false);
    } else {
      plot.y_variable = asked.y.symbol;
      plot.y_unit = asked.y.unit;
      plot.y_latex = asked.y.latex;
    }
    return plot;
  }

  const Pipeline& pipeline_;
  const Plan& plan_;
  const CardCounters& card_;
  std::span<const Accumulator> accumulators_;
};

}  // namespace

Counts counts_from(const Pipeline& pipeline, const Plan& plan, const CardCounters& card,
                   std::span<const Accumulator> accumulators) {
  const Assembly assembly(pipeline, plan, card, accumulators);
  Counts counts;
  counts.flows.reserve(pipeline.regions.size() + 1);
  for (std::size_t flow = 0; flow <= pipeline.regions.size(); ++flow) counts.flows.push_back(assembly.flow(flow));
  for (const VariedCard& varied : pipeline.variations) counts.variations.push_back(varied.variation);
  for (const TierCounters& tier : card.tiers) counts.overlaps.push_back(assembly.overlap(tier));
  return counts;
}

}  // namespace counting

Counts& Counts::operator+=(const Counts& other) {
  add_flows(flows, variations, other.flows, other.variations);
  for (std::size_t i = 0; i < notices.size() && i < other.notices.size(); ++i) notices[i] += other.notices[i];
  for (std::size_t i = 0; i < overlaps.size(); ++i) {
    std::vector<ExactSum>& cells = overlaps[i].both_fail;
    for (std::size_t cell = 0; cell < cells.size(); ++cell) cells[cell] += other.overlaps[i].both_fail[cell];
  }
  return *this;
}

}  // namespace cutflow
