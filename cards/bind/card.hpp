#pragma once

#include "cutflow/cards/bind/binder.hpp"

namespace cutflow::cards::bind {

/// Binds a whole card, and keeps its nodes alive. Errors go to the diagnostics.
class CardBinding {
 public:
  /// The card itself: every definition, step, histogram and output column.
  CardBinding(CompileContext& context, const Parameters& parameters);
  /// The card once more with other parameters. What does not rest on a changed one is shared with the nominal card. It
  /// has no columns, and only the definitions that differ.
  CardBinding(const CardBinding& nominal, const Parameters& parameters, bool with_plots);

  const BoundCard& card() const { return bound_; }
  bool has_partial_attributes() const { return binder_.has_partial_attributes; }
  /// A further formula, such as the weight of a variation. Null after an error.
  const Bound* bind_factor(const Expr& expr, const std::string& owner);
  /// The same for a condition.
  const Bound* bind_selection(const Expr& expr, const std::string& owner);
  /// The same for a list of factors.
  const Bound* bind_factors(const Expr& expr, const std::string& owner);

 private:
  using ParameterSet = std::set<std::string>;

  void bind_definitions();
  void note_definitions();
  void bind_flow(const std::vector<CutDefinition>& cuts, const CardBinding* nominal);
  void bind_plot(const PlotDefinition& definition);
  void bind_column(const ColumnDefinition& definition);
  /// Null if the formula has an error or lacks a name, which it reports.
  const Bound* complete(const std::string& owner, const Expr& expr, const std::function<const Bound*()>& bind,
                        ParameterSet* used = nullptr);

  Binder binder_;
  BoundCard bound_;
  std::vector<std::vector<ParameterSet>> step_parameters_;  ///< Those that each step of each flow rests on.
  std::vector<ParameterSet> plot_parameters_;
};

}  // namespace cutflow::cards::bind
