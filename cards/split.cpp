#include "cutflow/cards/split.hpp"

#include <fmt/format.h>

#include "cutflow/cards/analyse/lint.hpp"
#include "cutflow/cards/syntax/formula/parser.hpp"
#include "cutflow/core/graph/arithmetic.hpp"
#include "cutflow/core/graph/rows.hpp"
#include "cutflow/core/text.hpp"

namespace cutflow::cards {
namespace {

class PartSelector {
 public:
  PartSelector(const SplitPart& part, CompileContext& context, bind::CardBinding& binding, lower::Lowering& lowering)
      : part_(part), context_(context), binding_(binding), lowering_(lowering) {}

  graph::Node model() {
    const std::string branch = std::string(SplitPart::model_prefix) + part_.name;
    // A file has a branch only for the points of which it has events.
    return context_.schema().find(branch) ? lowered(Expr::of_name(branch), branch) : lowering_.constant(0);
  }

  graph::Node category() {
    std::vector<std::pair<std::string, graph::Node>> earlier;
    graph::Node own = graph::nothing;
    graph::Node taken = lowering_.constant(0);
    graph::Node is_sound = lowering_.constant(1);
    for (const auto& [name, condition] : part_.categories) {
      if (condition == SplitPart::rest) continue;
      const std::string owner = fmt::format("the category {} of {}", name, part_.whole);
      const graph::Node holds =
          lowered(parse_formula(condition, context_.diagnostics.include(owner, condition)), owner);
      for (const auto& [other, holds_too] : earlier)
        is_sound = lowering_.apply(Arithmetic::both, is_sound, not_both(holds_too, holds, other, name));
      earlier.emplace_back(name, holds);
      taken = lowering_.apply(Arithmetic::either, taken, holds);
      if (name == part_.name) own = holds;
    }
    if (own == graph::nothing) own = lowering_.apply(Arithmetic::is_zero, taken);
    return lowering_.apply(Arithmetic::both, own, is_sound);
  }

 private:
  /// 1 or 0 for each event.
  graph::Node lowered(const Expr& condition, const std::string& owner) {
    const bind::Bound* formula = binding_.bind_selection(condition, owner);
    if (formula != nullptr) analyse::lint(context_, *formula, owner);
    context_.diagnostics.throw_if_any();
    lowering_.owner = owner;
    const graph::Node value = formula != nullptr ? lowering_.lower(*formula).node : graph::nothing;
    return graph::lift(lowering_.graph, lowering_.one_if_true(value), graph::events);
  }

  graph::Node not_both(graph::Node one, graph::Node other, const std::string& first, const std::string& second) {
    const graph::Node apart = lowering_.apply(Arithmetic::is_zero, lowering_.apply(Arithmetic::both, one, other));
    return graph::insist(lowering_.graph, apart,
                         fmt::format("the categories {} and {} in the split of {} overlap: this event is in both",
                                     text::quoted(first), text::quoted(second), text::quoted(part_.whole)));
  }

  const SplitPart& part_;
  CompileContext& context_;
  bind::CardBinding& binding_;
  lower::Lowering& lowering_;
};

}  // namespace

void select_part(const SplitPart& part, CompileContext& context, bind::CardBinding& binding,
                 lower::Lowering& lowering) {
  PartSelector selector(part, context, binding, lowering);
  lowering.pipeline.selection = part.categories.empty() ? selector.model() : selector.category();
}

}  // namespace cutflow::cards
