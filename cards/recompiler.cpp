#include "cutflow/cards/recompiler.hpp"

#include <fmt/format.h>

#include "cutflow/cards/analyse/lint.hpp"
#include "cutflow/cards/lower/card.hpp"
#include "cutflow/core/size_limits.hpp"
#include "cutflow/core/text.hpp"

namespace cutflow::cards {

Recompiler::Recompiler(CompileContext& shared, bind::CardBinding& nominal, const Parameters& of_sample,
                       lower::Lowering& lowered)
    : context(shared), parameters(of_sample), lowering(lowered), nominal_(nominal) {
  lowering.is_nominal = false;
  const Pipeline& pipeline = lowering.pipeline;
  const auto add_effects = [&](const std::vector<Cut>& cuts) {
    std::vector<graph::Node>& effects = unvaried_.effects.emplace_back(cuts.size());
    std::ranges::transform(cuts, effects.begin(), &Cut::effect);
    steps_ += pipeline.cuts.size() + cuts.size() + 1;
  };
  add_effects(pipeline.cuts);
  for (const Region& region : pipeline.regions) add_effects(region.cuts);
  for (const Plot& plot : pipeline.plots) unvaried_.bins.push_back(plot.bin);
  unvaried_.factor = lowering.constant(1);
}

bool Recompiler::is_unvaried(const VariedCard& varied) const {
  return varied.factor == unvaried_.factor && varied.effects == unvaried_.effects && varied.bins == unvaried_.bins;
}

void Recompiler::check_work(std::size_t more) const {
  if ((lowering.pipeline.variations.size() + more) * steps_ <= size_limits::varied_steps) return;
  context.refuse_size("over all regions, the variations and the scan pass", size_limits::varied_steps, "steps");
}

const bind::Bound* Recompiler::bind_factors(const Expr& weights, const std::string& source) {
  return checked(nominal_.bind_factors(weights, source), source);
}

graph::Node Recompiler::factor(bind::CardBinding& binding, const Expr& weight, const std::string& source) {
  const bind::Bound* formula = checked(binding.bind_factor(weight, source), source);
  return formula != nullptr ? lowering.lower(*formula).node : graph::nothing;
}

const bind::Bound* Recompiler::checked(const bind::Bound* formula, const std::string& source) {
  if (formula != nullptr) analyse::lint(context, *formula, source);
  context.diagnostics.throw_if_any();
  lowering.owner = source;
  return formula;
}

void Recompiler::check_can_change(const std::string& parameter, std::string_view replacer, Span where) {
  if (context.card.path_parameters.contains(parameter)) {
    throw UserError(fmt::format("{}: the parameter {} is in the path of a file, so {} cannot change it.",
                                context.diagnostics.path(), text::quoted(parameter), replacer));
  }
  // A variation or a scan wins over a sample's own setting, which the user may not expect.
  for (const auto& [name, value] : context.options.settings) {
    const bool is_detectors = !parameters.contains(text::lower(name));
    if (!text::same_but_for_case(std::string(is_detectors ? detector_prefix : "") + name, parameter)) continue;
    context.diagnostics.warning(
        where, fmt::format("the sample {0} sets {1} = {2}, and {3} replaces that value. To vary it about {2}, "
                           "multiply it by a second parameter, and vary that one.",
                           text::quoted(context.options.name), name, value, replacer));
  }
}

VariedCard Recompiler::with(const Parameters& changed, bool with_plots, const std::optional<Expr>& weight,
                            const std::string& source) {
  const graph::Graph& graph = lowering.graph;
  const std::size_t before = graph.size();
  bind::CardBinding binding(nominal_, changed, with_plots);
  if (binding.has_partial_attributes()) analyse::check_attributes(context, binding.card());
  context.diagnostics.throw_if_any();
  VariedCard varied = lower::lower_variation(lowering, binding.card());
  varied.factor = weight ? factor(binding, *weight, source) : unvaried_.factor;
  for (auto node = static_cast<graph::Node>(before); node < graph.size(); ++node) {
    if (graph[node].name != "recast") continue;
    throw UserError(
        context.diagnostics.path() +
        ": a variation or a scan cannot change a list whose rejects become jets. Make a run for each with --set.");
  }
  return varied;
}

}  // namespace cutflow::cards
