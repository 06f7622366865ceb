#pragma once

#include <map>

#include "cutflow/cards/syntax/formula/expr.hpp"
#include "cutflow/core/registry.hpp"
#include "cutflow/core/results/variation.hpp"

namespace cutflow::cards {

/// Maps lower-case names to a number, a text, `true` or `false`. Expr::keyword is the name as the card spells it.
using Parameters = std::map<std::string, Expr>;

/// The parameters of a card's detector have this before their names, so no formula of the card can mean them.
inline constexpr std::string_view detector_prefix = "detector.";

Expr with_parameters(Expr expr, const Parameters& parameters);

/// Parses a parameter's value: a number if the text is one, such as "1.2 TeV", and else the text itself.
Expr parameter_value(std::string_view text, const Registry& registry, Span where = {});
std::string parameter_text(const Expr& value);
/// The same, but a number in quotes is as it was written, so that "02" keeps its zero.
std::string path_text(const Expr& value);
/// Whether each of these parameters, by its key, has this path_text().
bool have_values(const Parameters& parameters, const Settings& values);

/// Returns the parameter's key. The name of a detector's parameter needs its prefix only if the card has one like it.
/// Throws a UserError for an unknown name, and for a value of another type than the parameter has.
std::string set_parameter(Parameters& parameters, const std::string& name, const std::string& text,
                          const Registry& registry);

}  // namespace cutflow::cards
