#include "cutflow/cards/compile.hpp"

#include "cutflow/cards/analyse/lint.hpp"
#include "cutflow/cards/bind/detector.hpp"
#include "cutflow/cards/lower/card.hpp"
#include "cutflow/cards/lower/prober.hpp"
#include "cutflow/cards/lower/skim.hpp"
#include "cutflow/cards/scan.hpp"
#include "cutflow/cards/shipped.hpp"
#include "cutflow/cards/split.hpp"
#include "cutflow/cards/variations.hpp"
#include "cutflow/core/size_limits.hpp"

namespace cutflow::cards {
namespace {

using bind::BoundCard;

void check_counts(const CompileContext& context) {
  const Card& card = context.card;
  std::set<std::pair<std::string, std::string>> written;
  for (const CutDefinition& cut : card.cuts) written.insert({"", cut.name});
  for (const RegionDefinition& region : card.regions) {
    for (const CutDefinition& cut : region.cuts) {
      if (!cut.is_bin) written.insert({cut.region.empty() ? region.name : cut.region, cut.name});
    }
  }
  if (written.size() > size_limits::cuts) context.refuse_size("the card passes", size_limits::cuts, "cuts");
  double bins = 0;
  for (const PlotDefinition& plot : card.plots) {
    const std::size_t across = plot.axes.size() > 1 ? plot.axes.back().edges.size() : 1;
    const std::size_t regions = plot.places.empty() ? card.regions.size() + 1 : plot.places.size();
    bins += static_cast<double>(plot.axes.front().edges.size() * across * regions);
  }
  if (bins > size_limits::total_bins)
    context.refuse_size("over all regions, the histograms pass", size_limits::total_bins, "bins");
}

/// The detector is judged as the card that it is, as far as the other card uses it.
void lint_detector(const CompileContext& context, const BoundCard& bound) {
  CompileContext own{context.detector->card, context.registry, context.diagnostics, context.options};
  analyse::lint(own, {.definitions = bound.detector_definitions});
}

/// A shipped card behind its own detector is the same in every run, and the tests have linted it. That takes longer
/// than all the other passes.
bool is_known_to_be_sound(const CompileContext& context) {
  const Detector* detector = context.card.detector.get();
  if (!shipped::is_path(context.diagnostics.path()) || context.options.is_adjusted) return false;
  const bool rests_on_files_objects = context.options.schema != nullptr && context.detector == nullptr;
  return detector != nullptr && detector->is_cards_choice && !rests_on_files_objects;
}

/// Joins what the labels and the lowering make of each part of a bound card.
class PipelineAssembler {
 public:
  PipelineAssembler(const CompileContext& context, const Parameters& parameters, lower::Lowering& lowering,
                    Compilation& result)
      : card_(context.card),
        labels_(context, parameters),
        lowering_(lowering),
        result_(result),
        pipeline_(result.pipeline) {}

  void add(const BoundCard& bound) {
    lower::lower_definitions(lowering_, bound);
    for (const bind::Definition* definition : bound.definitions) {
      if (const std::optional<Meaning> meaning = labels_.meaning_of(*definition))
        (definition->is_list() ? result_.lists : result_.values).push_back(*meaning);
    }
    auto flow = bound.flows.begin();
    pipeline_.cuts = cuts_of(*flow);
    for (const RegionDefinition& region : card_.regions) {
      if (!region.only_for_files)
        pipeline_.regions.push_back(
            {region.name, cuts_of(*++flow), region.observed, region.background, region.label, region.latex});
    }
    for (const BoundCard::Plot& plot : bound.plots) {
      if (!plot.axes.empty()) pipeline_.plots.push_back(plot_of(plot));
    }
    for (const BoundCard::Column& column : bound.columns) add_column(column);
    if (bound.detected_event != nullptr)
      pipeline_.detected_event = lower::lower_bundle(lowering_, *bound.detected_event);
  }

  void add_probes(CompileContext& context, const BoundCard& bound) {
    const auto describe = [this](const bind::ModuleUse& step) { return labels_.description_of(step); };
    result_.probes = lower::lower_probes(lowering_, context, bound, describe);
    std::ranges::copy(result_.probes.nodes, std::back_inserter(automatic_columns));
  }

  std::vector<graph::Node> asked_columns, automatic_columns;

 private:
  std::vector<Cut> cuts_of(const std::vector<BoundCard::Step>& steps) {
    std::vector<Cut> cuts;
    for (const BoundCard::Step& step : steps) {
      const CutDefinition& definition = *step.definition;
      Cut& cut = cuts.emplace_back(Cut{.name = definition.name, .is_weight = definition.is_weight});
      cut.weighs_data = definition.weighs_data;
      cut.is_blind = definition.is_blind;
      if (step.formula == nullptr) continue;
      const analyse::CutLabel shown = labels_.label_of(definition, *step.formula);
      cut.label = shown.label;
      cut.tier = definition.tier;
      cut.latex = shown.latex;
      cut.inverted = definition.inverted;
      cut.effect = lower::lower_effect(lowering_, step);
      if (shown.variable == nullptr) continue;
      cut.variable = {lowering_.lower(*shown.variable).node, shown.display};
      cut.range = shown.range;
      cut.binning_range = shown.binning_range;
    }
    return cuts;
  }

  Plot plot_of(const BoundCard::Plot& bound) {
    const std::vector<PlotDefinition::Axis>& axes = bound.definition->axes;
    const bool has_lists =
        std::ranges::any_of(bound.axes, [](const bind::Bound* axis) { return axis->type.is_list(); });
    Plot plot{.name = bound.definition->name,
              .x = labels_.axis_of(axes.front(), *bound.axes.front(), has_lists),
              .edges = axes.front().edges,
              .places = bound.definition->places,
              .is_efficiency = bound.definition->is_efficiency};
    if (axes.size() > 1) {
      plot.y = plot.is_efficiency ? labels_.pass_of(*bound.axes.back())
                                  : labels_.axis_of(axes.back(), *bound.axes.back(), has_lists);
      plot.y_edges = axes.back().edges;
    }
    plot.bin = lower::lower_bin(lowering_, bound);
    return plot;
  }

  void add_column(const BoundCard::Column& bound) {
    Column column{bound.name, graph::nothing, {static_cast<std::uint32_t>(1 + 2 * pipeline_.columns.size())}};
    if (bound.formula != nullptr) {
      lowering_.owner = bound.definition->owner.empty() ? bound.name : bound.definition->owner;
      column.value = lowering_.lower(*bound.formula).node;
      column.precision = labels_.precision_of(*bound.formula);
    }
    (bound.definition->automatic ? automatic_columns : asked_columns).push_back(column.value);
    pipeline_.columns.push_back(std::move(column));
  }

  const Card& card_;
  analyse::Labels labels_;
  lower::Lowering& lowering_;
  Compilation& result_;
  Pipeline& pipeline_;
};

}  // namespace

Compilation compile(const Card& card, const Registry& registry, Diagnostics& diagnostics, const CompileOptions& options,
                    const Compilation* earlier) {
  CompileContext context{card, registry, diagnostics, options};
  if (earlier != nullptr) context.collections = earlier->pipeline.reading.collections;
  // Only a file tells whether the detector is used. Until then the card is compiled without it.
  if (card.detector && options.schema != nullptr)
    context.detector = bind::detector_for(card, *options.schema, options.name);
  context.needs_file = card.detector != nullptr;
  check_counts(context);
  Parameters parameters = card.parameters;
  for (const auto& [name, value] : options.settings) set_parameter(parameters, name, value, registry);

  bind::CardBinding binding(context, parameters);
  if (!is_known_to_be_sound(context)) {
    if (context.detector != nullptr) lint_detector(context, binding.card());
    analyse::lint(context, binding.card());
  }
  diagnostics.throw_if_any();

  Compilation result;
  result.pipeline.reading = card.reading;
  result.pipeline.is_for_data = options.is_data;
  lower::Lowering lowering(result.pipeline, context);
  if (earlier != nullptr) {
    result.pipeline.graph = earlier->pipeline.graph;
    result.pipeline.reading.columns = earlier->pipeline.reading.columns;
    lowering.table_suffix = " of " + diagnostics.path();
  }
  PipelineAssembler assembler(context, parameters, lowering, result);
  assembler.add(binding.card());
  if (options.traces) assembler.add_probes(context, binding.card());
  if (options.part) select_part(*options.part, context, binding, lowering);
  Recompiler recompiler(context, binding, parameters, lowering);
  add_variations(recompiler);
  add_scan(recompiler);
  lower::find_needs(lowering, assembler.asked_columns, assembler.automatic_columns);
  if (options.writes_skim) lower::lower_skim(lowering, binding.card());
  result.needs_file = context.needs_file;
  result.adapts_to_file = context.adapts_to_file;
  result.asks_if_data = context.asks_if_data;
  result.lacking = std::move(context.lacking);
  return result;
}

}  // namespace cutflow::cards
