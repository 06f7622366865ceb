// Each variation of a card and each point of a scan, compiled into the graph of the card itself.

#include "cutflow/cards/variations.hpp"

#include <fmt/format.h>

#include "cutflow/cards/analyse/lint.hpp"
#include "cutflow/cards/analyse/weight_sets.hpp"
#include "cutflow/cards/lower/card.hpp"
#include "cutflow/core/graph/undefined_factors.hpp"
#include "cutflow/core/size_limits.hpp"
#include "cutflow/core/text.hpp"

namespace cutflow::cards {
namespace {

using bind::Bound, bind::CardBinding, graph::Node;

class Variations {
 public:
  Variations(CompileContext& context, CardBinding& nominal, const Parameters& parameters, lower::Lowering& lowering)
      : context_(context),
        lowering_(lowering),
        pipeline_(lowering.pipeline),
        nominal_(nominal),
        parameters_(parameters) {
    const auto add_effects = [&](const std::vector<Cut>& cuts) {
      std::vector<Node>& effects = unvaried_.effects.emplace_back(cuts.size());
      std::ranges::transform(cuts, effects.begin(), &Cut::effect);
      steps_ += pipeline_.cuts.size() + cuts.size() + 1;
    };
    add_effects(pipeline_.cuts);
    for (const Region& region : pipeline_.regions) add_effects(region.cuts);
    for (const Plot& plot : pipeline_.plots) unvaried_.bins.push_back(plot.bin);
    unvaried_.factor = pipeline_.graph.constant(1);
  }

  void add(const VariationDefinition& definition) {
    const CompileOptions& options = context_.options;
    std::vector<std::string> meant;
    for (const Expr& name : definition.samples) meant.push_back(name.text);
    const bool is_meant =
        options.schema == nullptr || meant.empty() || std::ranges::find_first_of(meant, options.names) != meant.end();
    const bool moves_sample = is_meant && !options.is_data && !options.is_stand_in;
    std::vector<std::string> only_in;
    for (const Sample& estimate : options.estimates) {
      if (!moves_sample && estimate.is_among(meant)) only_in.push_back(estimate.name);
    }
    if (!moves_sample && only_in.empty()) return;
    const std::size_t first = pipeline_.variations.size();
    if (definition.weights) {
      add_elements(definition, *definition.weights);
    } else {
      add_sides(definition);
    }
    for (VariedCard& varied : std::span(pipeline_.variations).subspan(first)) {
      varied.variation.per_era = definition.per_era;
      varied.variation.only_in = only_in;
    }
  }

  /// Variations with the same cuts share one check, so that a hundred cost no more than one.
  void allow_undefined_factors() {
    std::map<std::vector<std::vector<Node>>, std::vector<VariedCard*>> by_cuts;
    for (const std::size_t place : with_formulas_)
      by_cuts[pipeline_.variations[place].effects].push_back(&pipeline_.variations[place]);
    for (const auto& [effects, alike] : by_cuts) {
      std::vector<Node> factors;
      std::vector<std::string> names;
      for (const VariedCard* varied : alike) {
        factors.push_back(varied->factor);
        names.push_back(varied->variation.name);
      }
      const Node check = graph::check_defined(pipeline_.graph, factors, names);
      for (VariedCard* varied : alike) {
        varied->factor = graph::one_if_undefined(pipeline_.graph, varied->factor);
        varied->factor_check = check;
      }
    }
  }

  void add_scan() {
    const std::vector<ScanAxis>& axes = context_.options.scan;
    double points = axes.empty() ? 0 : 1;
    for (const auto& [name, values] : axes) points *= static_cast<double>(values.size());
    if (points > size_limits::scan_points)
      context_.refuse_size(fmt::format("a scan of {:.0f} points passes", points), size_limits::scan_points, "points");
    check_work(static_cast<std::size_t>(points));
    const std::size_t first = pipeline_.variations.size();
    for (std::size_t point = 0; point < static_cast<std::size_t>(points) && !is_provisional(); ++point) {
      Parameters changed = parameters_;
      Variation variation{.source = "scan", .kind = Variation::Kind::scan};
      auto stride = static_cast<std::size_t>(points);
      for (const auto& [name, values] : axes) {
        const std::string& value = values[point / (stride /= values.size()) % values.size()];
        const std::string key = set_parameter(changed, name, value, context_.registry);
        if (point == 0) check_can_change(key, "the scan", changed.at(key).where);
        variation.settings.emplace_back(name, value);
        variation.name += fmt::format("{}{}={}", variation.name.empty() ? "" : ",", name, value);
      }
      pipeline_.variations.push_back(recompiled(changed, /*with_plots=*/false, {}, {}));
      pipeline_.variations.back().variation = std::move(variation);
    }
    if (!is_provisional() && !context_.options.is_data) check_axes(std::span(pipeline_.variations).subspan(first));
  }

 private:
  bool is_provisional() const { return context_.options.awaits_file && context_.needs_file; }
  bool is_unvaried(const VariedCard& varied) const {
    return varied.factor == unvaried_.factor && varied.effects == unvaried_.effects && varied.bins == unvaried_.bins;
  }

  void add_sides(const VariationDefinition& definition) {
    std::vector<Span> idle;
    for (const VariationDefinition::Side& side : definition.sides) {
      const std::string name = definition.name + (side.kind == Variation::Kind::up ? "_up" : "_down");
      const VariedCard& varied =
          add({name, definition.name, side.kind, definition.normalise}, side.parameters, side.weight, side.where);
      if (is_unvaried(varied)) idle.push_back(side.where);
      if (side.weight && side.parameters.empty()) trace_factor(*side.weight, pipeline_.variations.back().variation);
    }
    if (is_provisional()) return;
    for (const Span where : idle) {
      if (context_.card.detector && context_.detector == nullptr) {
        context_.diagnostics.warning(where, "this changes nothing in a file for which the detector is left out.");
        continue;
      }
      const std::string cause =
          "this changes nothing: no step or histogram depends on it, or it gives the values that the card has anyway.";
      if (idle.size() == definition.sides.size() && !context_.options.is_adjusted) throw PlacedError(where, cause);
      context_.diagnostics.warning(where, cause);
    }
  }

  void check_work(std::size_t more) const {
    if ((pipeline_.variations.size() + more) * steps_ <= size_limits::varied_steps) return;
    context_.refuse_size("over all regions, the variations and the scan pass", size_limits::varied_steps, "steps");
  }

  void check_axes(std::span<const VariedCard> points) const {
    std::size_t stride = points.size();
    for (const auto& [name, values] : context_.options.scan) {
      stride /= values.size();
      bool matters = values.size() == 1;
      for (std::size_t point = 0; point < points.size() && !matters; ++point) {
        matters = point / stride % values.size() != 0 && points[point].effects != points[point - stride].effects;
      }
      if (!matters)
        throw UserError(fmt::format("{}: no step depends on {}, so a scan of it changes nothing.",
                                    context_.diagnostics.path(), text::quoted(name)));
    }
  }

  /// Undefined while it waits for a file.
  Node factor(CardBinding& binding, const Expr& weight, const std::string& source) {
    const Bound* formula = checked(binding.bind_factor(weight, source), source);
    return formula != nullptr ? lowering_.lower(*formula).node : graph::nothing;
  }

  const Bound* checked(const Bound* formula, const std::string& source) {
    if (formula != nullptr) analyse::lint(context_, *formula, source);
    context_.diagnostics.throw_if_any();
    lowering_.owner = source;
    return formula;
  }

  void check_can_change(const std::string& parameter, std::string_view replacer, Span where) {
    if (context_.card.path_parameters.contains(parameter)) {
      throw UserError(fmt::format("{}: the parameter {} is in the path of a file, so {} cannot change it.",
                                  context_.diagnostics.path(), text::quoted(parameter), replacer));
    }
    // A variation or a scan wins over a sample's own setting, which the user may not expect.
    for (const auto& [name, value] : context_.options.settings) {
      const bool is_detectors = !parameters_.contains(text::lower(name));
      if (!text::same_but_for_case(std::string(is_detectors ? detector_prefix : "") + name, parameter)) continue;
      context_.diagnostics.warning(
          where, fmt::format("the sample {0} sets {1} = {2}, and {3} replaces that value. To vary it about {2}, "
                             "multiply it by a second parameter, and vary that one.",
                             text::quoted(context_.options.name), name, value, replacer));
    }
  }

  VariedCard recompiled(const Parameters& parameters, bool with_plots, const std::optional<Expr>& weight,
                        const Variation& variation) {
    const graph::Graph& graph = pipeline_.graph;
    const std::size_t before = graph.size();
    CardBinding binding(nominal_, parameters, with_plots);
    if (binding.has_partial_attributes()) analyse::check_attributes(context_, binding.card());
    context_.diagnostics.throw_if_any();
    VariedCard varied = lower::lower_variation(lowering_, binding.card());
    varied.factor = weight ? factor(binding, *weight, variation.source) : unvaried_.factor;
    for (auto node = static_cast<Node>(before); node < graph.size(); ++node) {
      if (graph[node].name != "recast") continue;
      throw UserError(
          context_.diagnostics.path() +
          ": a variation or a scan cannot change a list whose rejects become jets. Make a run for each with --set.");
    }
    return varied;
  }

  const VariedCard& add(Variation variation, const Parameters& changes, const std::optional<Expr>& weight, Span where) {
    if (pipeline_.variations.size() == size_limits::variations)
      throw PlacedError(where, fmt::format("the card passes the limit of {} variations.", size_limits::variations));
    check_work(1);
    Parameters changed = parameters_;
    for (const auto& [key, value] : changes) {
      check_can_change(key, "the variation " + text::quoted(variation.source), where);
      changed[key] = value;
      variation.settings.emplace_back(value.keyword, parameter_text(value));
    }
    VariedCard varied = changes.empty() ? unvaried_ : recompiled(changed, /*with_plots=*/true, weight, variation);
    if (changes.empty() && weight) varied.factor = factor(nominal_, *weight, variation.source);
    if (weight && !pipeline_.graph.is_constant(varied.factor)) with_formulas_.push_back(pipeline_.variations.size());
    varied.variation = std::move(variation);
    return pipeline_.variations.emplace_back(std::move(varied));
  }

  /// A skim may record the sum under an element of an array, which holds if the factor is nothing but that.
  static void note_element(const WeightArray& array, std::size_t element, Variation& variation) {
    if (!array.is_bare || !array.labels.empty()) return;
    variation.array = array.name;
    variation.element = element;
  }

  void trace_factor(const Expr& factor, Variation& variation) {
    const std::optional<WeightArray> array = element_behind(factor, context_, parameters_);
    if (!array || array->count != 1) return;
    note_element(*array, array->first, variation);
    if (array->first < array->labels.size()) variation.weight = array->labels[array->first];
  }

  void add_elements(const VariationDefinition& definition, const Expr& weights) {
    const Bound* list = checked(nominal_.bind_factors(weights, definition.name), definition.name);
    if (list == nullptr) return;
    const std::optional<WeightArray> array = array_behind(weights, context_, parameters_);
    if (!array)
      throw PlacedError(weights.where,
                        "this must be an array of the file, or a formula in one, so that its length is known.");
    if (array->length && array->count == 0)
      throw PlacedError(weights.where, "this array is empty in the file's first event, so there is nothing to vary.");
    if (array->count == 0) return;
    const std::vector<Node> factors = lower::lower_factors(lowering_, *list, array->count, definition.name);
    const WeightSet set = weight_set_of(definition, *array);
    if (!set.warning.empty()) context_.diagnostics.warning(weights.where, set.warning);
    for (const WeightSet::Member& member : set.members) {
      const bool is_in_slice = member.element >= array->first && member.element < array->first + factors.size();
      const std::size_t place = member.element - array->first;
      Variation variation{definition.name + '_' + (is_in_slice ? std::to_string(place) : "central"), definition.name,
                          definition.combination, definition.normalise};
      variation.role = member.role;
      variation.weight = member.label;
      note_element(*array, member.element, variation);
      if (&member == &set.members.front()) variation.note = text::join(set.notes, " ");
      const Expr element = Expr::of_index(array->unsliced, static_cast<double>(member.element), weights.where);
      const Node weight = is_in_slice ? factors[place] : factor(nominal_, element, definition.name);
      add(std::move(variation), {}, {}, definition.where);
      pipeline_.variations.back().factor = weight;
    }
  }

  CompileContext& context_;
  lower::Lowering& lowering_;
  Pipeline& pipeline_;
  CardBinding& nominal_;
  const Parameters& parameters_;
  VariedCard unvaried_;
  std::size_t steps_ = 0;
  std::vector<std::size_t> with_formulas_;  ///< The variations whose `weight` may be undefined.
};

}  // namespace

void add_variations(CompileContext& context, CardBinding& nominal, const Parameters& parameters,
                    lower::Lowering& lowering) {
  lowering.is_nominal = false;
  Variations variations(context, nominal, parameters, lowering);
  for (const VariationDefinition& definition : context.card.variations) {
    context.diagnostics.throw_if_any();
    context.diagnostics.attempt([&] { variations.add(definition); });
  }
  context.diagnostics.throw_if_any();
  variations.allow_undefined_factors();
  variations.add_scan();
}

}  // namespace cutflow::cards
