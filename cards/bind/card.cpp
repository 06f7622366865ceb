// The card's cuts, regions, histograms and output columns.

#include "cutflow/cards/bind/card.hpp"

#include "cutflow/cards/bind/detector.hpp"
#include "cutflow/cards/bind/formulas.hpp"
#include "cutflow/cards/bind/skim.hpp"
#include "cutflow/core/text.hpp"

namespace cutflow::cards::bind {
namespace {

const Bound* bind_cut(Binder& binder, const CutDefinition& cut) {
  const Expr& expr = cut.condition.value;
  if (cut.is_weight && !cut.weighs_data && binder.context.options.is_data) return binder.constant(expr, {1});
  if (cut.is_weight || binder.card.dialect.cuts_are_ranges) return bind_number(binder, expr);
  return bind_condition(binder, expr, "this is no condition. Compare it with something: met > 100.");
}

}  // namespace

CardBinding::CardBinding(CompileContext& context, const Parameters& parameters)
    : binder_(context, context.card, parameters) {
  const Card& card = context.card;
  bind_definitions();
  bind_flow(card.cuts, nullptr);
  for (const RegionDefinition& region : card.regions) {
    if (!region.only_for_files) bind_flow(region.cuts, nullptr);
  }
  for (const PlotDefinition& plot : card.plots) bind_plot(plot);
  for (const ColumnDefinition& column : card.columns) bind_column(column);
  // Without a file it is only checked. A run that writes no skim must not need its columns.
  if (context.options.writes_skim || context.options.schema == nullptr) bound_.added = bind_added_columns(binder_);
  if (binder_.detector && context.options.writes_events) {
    const Expr& all = binder_.keep(Expr::of_name("all"));
    bound_.detected_event = complete("the events to write", all, [&] { return detected_event(binder_, all); });
  }
  note_definitions();
  // Data lack what only weights use, so there a definition is an error only once a cut asks for it.
  for (const Definition* definition : bound_.definitions) {
    if (definition->bound->is_missing() && !context.options.is_data && !binder_.is_optional(*definition))
      binder_.report(*definition->bound);
  }
}

CardBinding::CardBinding(const CardBinding& nominal, const Parameters& parameters, bool with_plots)
    : binder_(nominal.binder_.context, nominal.binder_.card, parameters, &nominal.binder_) {
  const Card& card = binder_.card;
  // In their order, so that none has to wait for a long chain of others.
  for (const Definition* definition : nominal.bound_.definitions)
    binder_.context.diagnostics.attempt([&] { binder_.resolve(*definition, {}); });
  bind_flow(card.cuts, &nominal);
  for (const RegionDefinition& region : card.regions) {
    if (!region.only_for_files) bind_flow(region.cuts, &nominal);
  }
  for (std::size_t i = 0; with_plots && i < card.plots.size(); ++i) {
    if (binder_.rests_on_a_change(nominal.plot_parameters_[i])) {
      bind_plot(card.plots[i]);
    } else {
      bound_.plots.push_back(nominal.bound_.plots[i]);
    }
  }
  note_definitions();
}

void CardBinding::note_definitions() {
  bound_.definitions = binder_.bound_definitions();
  if (binder_.detector) bound_.detector_definitions = binder_.detector->bound_definitions();
}

void CardBinding::bind_definitions() {
  const auto bind = [&](const std::string& name, Span where) {
    if (const Definition* definition = binder_.find(name))
      binder_.context.diagnostics.attempt([&] { binder_.resolve(*definition, where); });
  };
  for (const ListDefinition& list : binder_.card.lists) bind(list.name, list.where);
  for (const ValueDefinition& value : binder_.card.values) bind(value.name, value.where);
}

const Bound* CardBinding::complete(const std::string& owner, const Expr& expr,
                                   const std::function<const Bound*()>& bind, ParameterSet* used) {
  const Bound* found = nullptr;
  ParameterSet parameters = binder_.in_own_scope(owner, {&expr}, [&] { found = bind(); });
  if (used != nullptr) used->merge(parameters);
  if (found == nullptr || !found->is_missing()) return found;
  binder_.report(*found);
  return nullptr;
}

void CardBinding::bind_flow(const std::vector<CutDefinition>& cuts, const CardBinding* nominal) {
  const std::size_t flow = bound_.flows.size();
  std::vector<BoundCard::Step>& steps = bound_.flows.emplace_back();
  std::vector<ParameterSet>& used = step_parameters_.emplace_back(cuts.size());
  for (std::size_t i = 0; i < cuts.size(); ++i) {
    const CutDefinition& cut = cuts[i];
    if (nominal != nullptr && !binder_.rests_on_a_change(nominal->step_parameters_[flow][i])) {
      steps.push_back(nominal->bound_.flows[flow][i]);
    } else {
      steps.push_back(
          {&cut, complete(
                     cut.full_name(), cut.condition.value, [&] { return bind_cut(binder_, cut); }, &used[i])});
    }
  }
}

void CardBinding::bind_plot(const PlotDefinition& definition) {
  BoundCard::Plot plot{&definition};
  ParameterSet& used = plot_parameters_.emplace_back();
  std::vector<const Expr*> text;
  for (const PlotDefinition::Axis& axis : definition.axes) text.push_back(&axis.value);
  used = binder_.in_own_scope("histogram " + definition.name, text, [&] {
    const Operands axes =
        binder_.bind_each(text.size(), [&](std::size_t i) { return bind_formula_or_count(binder_, *text[i]); });
    if (const Bound* missing = binder_.missing_among(axes)) return binder_.report(*missing);
    for (const Bound* axis : axes) {
      if (!axis->type.each().is_number()) refuse_as_number(binder_, *axis);
    }
    const Type& last = axes.back()->type.each();
    if (definition.is_efficiency && last.kind != Type::Kind::condition && !last.may_be_condition)
      throw PlacedError(text.back()->where,
                        "this is no condition. Compare it with something, as in " + print(*text.back()) + " != 0.");
    expect_same_rows(axes, text.front()->where);
    plot.axes = axes;
  });
  bound_.plots.push_back(std::move(plot));
}

void CardBinding::bind_column(const ColumnDefinition& definition) {
  const std::string name = column_name(definition.value);
  if (std::ranges::any_of(bound_.columns,
                          [&](const BoundCard::Column& other) { return text::same_but_for_case(other.name, name); }))
    return;
  const Bound* found = nullptr;
  binder_.in_own_scope(definition.owner.empty() ? name : definition.owner,
                       {definition.step != nullptr ? definition.step.get() : &definition.value}, [&] {
                         binder_.scope.is_optional = definition.if_number;
                         found = definition.if_number ? bind_formula_or_count(binder_, definition.value)
                                                      : bind_number(binder_, definition.value);
                       });
  if (found == nullptr) return;
  const CompileOptions& options = binder_.context.options;
  if (found->is_missing() && !definition.if_number && !options.is_data) binder_.report(*found);
  // Every file must give the same columns, so only the card alone can leave one out.
  if (!found->type.is_number() && options.schema == nullptr) return;
  bound_.columns.push_back({&definition, name, found->is_missing() || !found->type.is_number() ? nullptr : found});
}

const Bound* CardBinding::bind_factor(const Expr& expr, const std::string& owner) {
  const Expr& kept = binder_.keep(expr);
  return complete(owner, kept, [&] { return bind_number(binder_, kept); });
}

const Bound* CardBinding::bind_selection(const Expr& expr, const std::string& owner) {
  const Expr& kept = binder_.keep(expr);
  return complete(owner, kept,
                  [&] { return bind_condition(binder_, kept, "this is no condition. Compare it with something."); });
}

const Bound* CardBinding::bind_factors(const Expr& expr, const std::string& owner) {
  return complete(owner, expr, [&] {
    const Bound* found = bind_formula(binder_, expr);
    if (!found->is_missing() && (!found->type.is_list() || found->type.item->kind != Type::Kind::number))
      throw PlacedError(expr.where, "this must be a list of factors, such as LHEScaleWeight.");
    return found;
  });
}

}  // namespace cutflow::cards::bind
