#pragma once

#include "cutflow/cards/bind/card.hpp"
#include "cutflow/cards/lower/lowering.hpp"

namespace cutflow::cards {

/// Compiles a card again with other parameters or another weight, into the graph that already holds the card itself.
/// Variations and the points of a scan are made with it.
class Recompiler {
 public:
  Recompiler(CompileContext& shared, bind::CardBinding& nominal, const Parameters& of_sample, lower::Lowering& lowered);

  /// The nodes of the card itself.
  const VariedCard& unvaried() const { return unvaried_; }
  bool is_unvaried(const VariedCard& varied) const;
  /// The nodes under other parameters. The weight is bound with those too, and `source` is its name in messages.
  VariedCard with(const Parameters& changed, bool with_plots, const std::optional<Expr>& weight = {},
                  const std::string& source = {});
  /// A factor on the weight, under the sample's own parameters. Undefined while the card waits for a file.
  graph::Node factor(const Expr& weight, const std::string& source) { return factor(nominal_, weight, source); }
  /// A list of such factors. Null while the card waits for a file.
  const bind::Bound* bind_factors(const Expr& weights, const std::string& source);

  /// Whether the card will be compiled again, once there is a file.
  bool is_provisional() const { return context.options.awaits_file && context.needs_file; }
  /// Throws a UserError if so many more variations would pass the limit on steps.
  void check_work(std::size_t more) const;
  /// Refuses a parameter that is in a path, and warns of one that the sample sets.
  void check_can_change(const std::string& parameter, std::string_view replacer, Span where);

  CompileContext& context;
  const Parameters& parameters;  ///< The sample's own.
  lower::Lowering& lowering;

 private:
  graph::Node factor(bind::CardBinding& binding, const Expr& weight, const std::string& source);
  const bind::Bound* checked(const bind::Bound* formula, const std::string& source);

  bind::CardBinding& nominal_;
  VariedCard unvaried_;
  std::size_t steps_ = 0;  ///< The rows of all flows.
};

}  // namespace cutflow::cards
