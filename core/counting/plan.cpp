#include "cutflow/core/counting/plan.hpp"

#include <algorithm>
#include <set>

#include "cutflow/core/counting/plan_builder.hpp"
#include "cutflow/core/graph/arithmetic.hpp"
#include "cutflow/core/graph/file_reads.hpp"
#include "cutflow/core/size_limits.hpp"
#include "cutflow/core/text.hpp"

namespace cutflow::counting {
namespace {

/// One round for each step of the longest flow, one for its survivors, and one for what is written of them.
std::size_t rounds_for(const Pipelines& pipelines) {
  std::size_t longest = 0;
  for (const Pipeline* pipeline : pipelines) {
    for (std::size_t flow = 0; flow <= pipeline->regions.size(); ++flow)
      longest = std::max(longest, pipeline->steps_of(flow).size());
  }
  return longest + 2;
}

/// Decides what a run counts of its cards.
class Planner : PlanBuilder {
  using enum EventSet::Kind;

 public:
  Planner(Plan& plan, const RunMode& mode, std::size_t rounds) : PlanBuilder(plan, rounds), plan_(plan), mode_(mode) {}

  void run(const Pipelines& pipelines) {
    plan_.file_weight = graph::file_weight(plan_.graph);
    for (const Pipeline* pipeline : pipelines) {
      pipeline_ = pipeline;
      card_ = &plan_.cards.emplace_back();
      names_of_plots_.clear();
      for (const Plot& plot : pipeline->plots) names_of_plots_.push_back("the histogram " + text::quoted(plot.name));
      add_card(nullptr);
      for (const VariedCard& varied : pipeline->variations) add_card(&varied);
      if (mode_.columns || pipeline->detected_event != graph::nothing) add_outputs();
    }
    if (pipelines.front()->skim) add_skim(pipelines, *pipelines.front()->skim);
    schedule();
  }

 private:
  /// One region under one variation. The weights and the sets start with the step of all events.
  struct Walk {
    std::vector<const Cut*> cuts;
    std::vector<Node> effects, weights;
    std::vector<SetId> passed;
  };

  /// The events that the first row counts.
  SetId selected() {
    if (pipeline_->selection == graph::nothing) return 0;
    use(0, pipeline_->selection, 0, "the split of the sample");
    return events_that_pass(pipeline_->selection, 0);
  }

  SetId passing_step(const Walk& walk, std::size_t place) {
    return walk.cuts[place]->is_weight ? 0 : events_that_pass(walk.effects[place], place);
  }

  /// A factor is computed for all events. With a check of its own, it may fail in those that end no region.
  void use_factor(const VariedCard& varied, const std::string& user) {
    if (varied.factor_check == graph::nothing) return use(0, varied.factor, 0, user);
    compute(varied.factor, 0);
    compute(plan_.graph[varied.factor_check].inputs.front(), 0);
  }

  Node times(Node a, Node b) { return apply(plan_.graph, Arithmetic::multiply, a, b); }

  void add_card(const VariedCard* varied) {
    std::vector<FlowCounters>& flows = card_->flows.emplace_back();
    for (std::size_t flow = 0; flow <= pipeline_->regions.size(); ++flow) {
      Walk walk{pipeline_->steps_of(flow), pipeline_->effects_of(flow, varied)};
      FlowCounters& counters = flows.emplace_back(add_flow(walk, flow, varied));
      counters.survivors = walk.passed.back();
      if (varied != nullptr) continue;
      counters.weight = walk.weights.back();
      counters.passed = walk.passed;
      if (mode_.n_minus_one || mode_.distributions) add_near_misses(walk, counters);
      add_cross_sums(walk, counters);
      if (mode_.overlaps && flow == 0) add_tiers(walk);
    }
  }

  FlowCounters add_flow(Walk& walk, std::size_t flow, const VariedCard* varied) {
    const std::string under = varied == nullptr ? "" : " under " + text::quoted(varied->variation.name);
    std::string culprit = varied == nullptr ? "the file" : "the variation " + text::quoted(varied->variation.name);
    walk.passed = {selected()};
    walk.weights = {plan_.file_weight};
    std::size_t factor = 0;
    if (varied != nullptr && varied->factor != plan_.graph.constant(1)) {
      use_factor(*varied, culprit);
      if (plan_.factors.empty() || plan_.factors.back() != varied->factor) plan_.factors.push_back(varied->factor);
      factor = plan_.factors.size();
    }
    FlowCounters counters;
    for (std::size_t place = 0; place < walk.cuts.size(); ++place) {
      const bool weighs = walk.cuts[place]->is_weight;
      const SetId reached = walk.passed.back(), passes = passing_step(walk, place);
      const std::string step = "the step " + text::quoted(walk.cuts[place]->name) + under;
      use(reached, walk.effects[place], place, step);
      const SetId stopping = weighs ? reached : combined(only_first, reached, passes);
      counters.stopping.push_back(count({stopping, walk.weights.back(), 0, 0, factor, culprit}, place));
      walk.passed.push_back(combined(both, reached, passes));
      walk.weights.push_back(weighs ? times(walk.weights.back(), walk.effects[place]) : walk.weights.back());
      if (weighs) culprit = step;
      keep(walk.passed.back(), place);
    }
    const std::size_t end = walk.cuts.size();
    if (factor > 0 && varied->factor_check != graph::nothing && (flow > 0 || pipeline_->regions.empty()))
      use(walk.passed.back(), varied->factor_check, end, "the weight of a variation");
    counters.stopping.push_back(count({walk.passed.back(), walk.weights.back(), 0, 0, factor, culprit}, end));
    add_plots(walk, flow, varied, factor, counters);
    return counters;
  }

  void add_plots(const Walk& walk, std::size_t flow, const VariedCard* varied, std::size_t factor,
                 FlowCounters& counters) {
    const std::string under = varied == nullptr ? "" : " under " + text::quoted(varied->variation.name);
    const bool needs_squares = varied == nullptr || mode_.histograms == HistogramDetail::all;
    for (std::size_t i = 0; i < (varied == nullptr ? pipeline_->plots.size() : varied->bins.size()); ++i) {
      const Plot& plot = pipeline_->plots[i];
      if (!plot.is_filled_in(flow)) continue;
      const std::size_t step = plot.places.empty() ? walk.cuts.size() : plot.places.at(flow);
      const Node bin = varied == nullptr ? plot.bin : varied->bins[i];
      // A histogram is computed even if it is not filled, so that errors and notices do not depend on the outputs.
      use(walk.passed[step], bin, step, names_of_plots_[i] + under);
      if (mode_.histograms == HistogramDetail::none) continue;
      const std::size_t bins = (plot.edges.size() + 1) * (plot.y_edges.size() + 1);
      counters.plots[i] = count({walk.passed[step], walk.weights[step], bin, bins, factor, {}, needs_squares}, step);
    }
  }

  /// An event that has failed a cut may well lack what a later weight is made from. That factor is then 1.
  Node forgiving_weight(const Walk& walk) {
    Node weight = plan_.file_weight;
    for (std::size_t place = 0; place < walk.cuts.size(); ++place) {
      if (!walk.cuts[place]->is_weight) continue;
      const Node finite =
          graph::lies_in(plan_.graph, walk.effects[place], {-size_limits::magnitude, size_limits::magnitude});
      weight = times(weight, graph::choose(plan_.graph, finite, walk.effects[place], plan_.graph.constant(1)));
    }
    return weight;
  }

  void add_near_misses(const Walk& walk, FlowCounters& counters) {
    const std::size_t end = walk.cuts.size();
    SetId near = walk.passed.front();
    for (std::size_t place = 0; place < end; ++place) {
      if (!walk.cuts[place]->is_weight)
        near = combined(either, combined(both, near, passing_step(walk, place)), walk.passed[place]);
      keep(near, place);
    }
    const Node weight = forgiving_weight(walk);
    SetId passes_later = 0;
    for (std::size_t place = end; place-- > 0; passes_later = combined(both, passing_step(walk, place), passes_later)) {
      const Cut& cut = *walk.cuts[place];
      if (cut.is_weight) continue;
      const SetId others = combined(both, walk.passed[place], passes_later);
      if (mode_.n_minus_one) counters.without[place + 1] = count({others, weight}, end);
      if (mode_.n_minus_one && std::ranges::any_of(walk.cuts, &Cut::is_weight)) {
        counters.without_with_first[place + 1] = count({others, times(weight, plan_.file_weight)}, end);
      }
      if (!mode_.distributions) continue;
      const std::vector<double> edges = edges_around(cut.binning_range, cut.variable.display);
      const Node bin = graph::bin_of(plan_.graph, cut.variable.value, edges);
      counters.distributions[place + 1] = count({others, weight, bin, edges.size() + 1}, end);
    }
  }

  void add_cross_sums(const Walk& walk, FlowCounters& counters) {
    const auto first = std::ranges::find_if(walk.cuts, &Cut::is_weight) - walk.cuts.begin();
    for (auto step = static_cast<std::size_t>(first) + 1; step <= walk.cuts.size(); ++step) {
      counters.with_first[step] = count({walk.passed[step], times(walk.weights[step], plan_.file_weight)}, step);
      if (!walk.cuts[step - 1]->is_weight) continue;
      counters.with_previous[step] =
          count({walk.passed[step], times(walk.weights[step], walk.weights[step - 1])}, step);
    }
  }

  void add_tiers(const Walk& walk) {
    const std::vector<Cut>& cuts = pipeline_->cuts;
    for (std::size_t first = 0, end = 1; first < cuts.size(); first = end++) {
      while (end < cuts.size() && !cuts[first].tier.empty() && cuts[end].tier == cuts[first].tier) ++end;
      if (end - first == 1) continue;
      TierCounters& tier = card_->tiers.emplace_back(TierCounters{first, end - first});
      for (std::size_t i = first; i < end; ++i) {
        if (i + 1 < end) keep(walk.passed[first], i);
        for (std::size_t j = first; j < end; ++j) {
          const SetId fails_one = combined(only_first, walk.passed[first], passing_step(walk, std::min(i, j)));
          const SetId fails_both = combined(only_first, fails_one, passing_step(walk, std::max(i, j)));
          tier.both_fail.push_back(count({fails_both, plan_.file_weight}, end - 1));
        }
      }
    }
  }

  void add_outputs() {
    const std::size_t last = plan_.rounds.size() - 1;
    const SetId survivors = card_->flows.front().front().survivors;
    for (std::size_t round = pipeline_->cuts.size(); round < last; ++round) keep(survivors, round);
    if (pipeline_->detected_event != graph::nothing) use(survivors, pipeline_->detected_event, last, "the detector");
    if (!mode_.columns) return;
    compute(card_->flows.front().front().weight, last);
    for (std::size_t region = 0; mode_.regions && region < pipeline_->regions.size(); ++region) {
      Node& factor = card_->flows.front()[region + 1].own_factor = plan_.graph.constant(1);
      for (const Cut& cut : pipeline_->regions[region].cuts)
        factor = cut.is_weight ? times(factor, cut.effect) : factor;
      compute(factor, last);
    }
    for (const Column& column : pipeline_->columns)
      use(survivors, column.value, last, "the value " + text::quoted(column.name));
  }

  /// Several pipelines are the categories of a split, which share one skim.
  void add_skim(const Pipelines& pipelines, const Skim& skim) {
    const std::size_t last = plan_.rounds.size() - 1;
    std::set<SetId> joined;
    const auto join = [&](const std::vector<FlowCounters>& flows) {
      for (const std::size_t flow : skim.flows) {
        const SetId survivors = flows[flow].survivors;
        if (!joined.insert(survivors).second) continue;
        for (std::size_t round = plan_.sets[survivors].round; round < last; ++round) keep(survivors, round);
        plan_.skimmed = joined.size() == 1 ? survivors : combined(either, plan_.skimmed, survivors);
      }
    };
    for (const CardCounters& card : plan_.cards) join(card.flows.front());
    plan_.skimmed_nominally = plan_.skimmed;
    for (const CardCounters& card : plan_.cards) std::ranges::for_each(card.flows, join);
    // An event that passes only under a variation may lack what a formula needs. The value is then undefined.
    for (const ComputedColumn& column : skim.columns) {
      use(plan_.skimmed_nominally, column.value, last, "the skim's column " + text::quoted(column.name));
      if (column.rows != graph::events) compute(column.rows, last);
    }
    for (const Pipeline* pipeline : pipelines) {
      for (const VariedCard& varied : pipeline->variations) {
        if (varied.variation.normalise) compute(varied.factor, last);
      }
    }
  }

  Plan& plan_;
  RunMode mode_;
  const Pipeline* pipeline_ = nullptr;  ///< The one that is being planned.
  CardCounters* card_ = nullptr;
  std::vector<std::string> names_of_plots_;  ///< For messages.
};

}  // namespace

Plan::Plan(const Pipelines& pipelines, const RunMode& mode) : graph(pipelines.back()->graph) {
  Planner(*this, mode, rounds_for(pipelines)).run(pipelines);
}

}  // namespace cutflow::counting
