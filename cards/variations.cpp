#include "cutflow/cards/variations.hpp"

#include <fmt/format.h>

#include "cutflow/cards/analyse/weight_sets.hpp"
#include "cutflow/cards/lower/card.hpp"
#include "cutflow/core/graph/undefined_factors.hpp"
#include "cutflow/core/results/transfer_regions.hpp"
#include "cutflow/core/size_limits.hpp"
#include "cutflow/core/text.hpp"

namespace cutflow::cards {
namespace {

using bind::Bound, graph::Node;

class Variations {
 public:
  explicit Variations(Recompiler& recompiler)
      : recompiler_(recompiler), context_(recompiler.context), pipeline_(recompiler.lowering.pipeline) {}

  void add(const VariationDefinition& definition) {
    const CompileOptions& options = context_.options;
    std::vector<std::string> meant;
    for (const Expr& name : definition.samples) meant.push_back(name.text);
    const bool is_meant =
        options.schema == nullptr || meant.empty() || std::ranges::find_first_of(meant, options.names) != meant.end();
    const bool moves_sample = is_meant && !options.is_data && !options.is_stand_in;
    std::vector<std::string> only_in;
    std::vector<std::size_t> estimate_inputs;
    for (const Sample& estimate : options.estimates) {
      if (!estimate.is_among(meant)) continue;
      if (!moves_sample) only_in.push_back(estimate.name);
      std::ranges::copy(tables::TransferRegions(estimate, pipeline_.flow_names()).inputs(),
                        std::back_inserter(estimate_inputs));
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
      varied.estimate_inputs = estimate_inputs;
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

 private:
  void add_sides(const VariationDefinition& definition) {
    std::vector<Span> idle;
    for (const VariationDefinition::Side& side : definition.sides) {
      const std::string name = definition.name + (side.kind == Variation::Kind::up ? "_up" : "_down");
      const VariedCard& varied =
          add({name, definition.name, side.kind, definition.normalise}, side.parameters, side.weight, side.where);
      if (recompiler_.is_unvaried(varied)) idle.push_back(side.where);
      if (side.weight && side.parameters.empty()) trace_factor(*side.weight, pipeline_.variations.back().variation);
    }
    if (recompiler_.is_provisional()) return;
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

  const VariedCard& add(Variation variation, const Parameters& changes, const std::optional<Expr>& weight, Span where) {
    if (pipeline_.variations.size() == size_limits::variations)
      throw PlacedError(where, fmt::format("the card passes the limit of {} variations.", size_limits::variations));
    recompiler_.check_work(1);
    Parameters changed = recompiler_.parameters;
    for (const auto& [key, value] : changes) {
      recompiler_.check_can_change(key, "the variation " + text::quoted(variation.source), where);
      changed[key] = value;
      variation.settings.emplace_back(value.keyword, parameter_text(value));
    }
    VariedCard varied = changes.empty() ? recompiler_.unvaried()
                                        : recompiler_.with(changed, /*with_plots=*/true, weight, variation.source);
    if (changes.empty() && weight) varied.factor = recompiler_.factor(*weight, variation.source);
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
    const std::optional<WeightArray> array = element_behind(factor, context_, recompiler_.parameters);
    if (!array || array->count != 1) return;
    note_element(*array, array->first, variation);
    if (array->first < array->labels.size()) variation.weight = array->labels[array->first];
  }

  void add_elements(const VariationDefinition& definition, const Expr& weights) {
    const Bound* list = recompiler_.bind_factors(weights, definition.name);
    if (list == nullptr) return;
    const std::optional<WeightArray> array = array_behind(weights, context_, recompiler_.parameters);
    if (!array)
      throw PlacedError(weights.where,
                        "this must be an array of the file, or a formula in one, so that its length is known.");
    if (array->length && array->count == 0)
      throw PlacedError(weights.where, "this array is empty in the file's first event, so there is nothing to vary.");
    if (array->count == 0) return;
    const std::vector<Node> factors = lower::lower_factors(recompiler_.lowering, *list, array->count, definition.name);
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
      const Node weight = is_in_slice ? factors[place] : recompiler_.factor(element, definition.name);
      add(std::move(variation), {}, {}, definition.where);
      pipeline_.variations.back().factor = weight;
    }
  }

  Recompiler& recompiler_;
  CompileContext& context_;
  Pipeline& pipeline_;
  std::vector<std::size_t> with_formulas_;  ///< The variations whose `weight` may be undefined.
};

}  // namespace

void add_variations(Recompiler& recompiler) {
  Diagnostics& diagnostics = recompiler.context.diagnostics;
  Variations variations(recompiler);
  for (const VariationDefinition& definition : recompiler.context.card.variations) {
    diagnostics.throw_if_any();
    diagnostics.attempt([&] { variations.add(definition); });
  }
  diagnostics.throw_if_any();
  variations.allow_undefined_factors();
}

}  // namespace cutflow::cards
