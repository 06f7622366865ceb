#include "cutflow/cards/syntax/yaml/exprs.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "cutflow/cards/syntax/formula/arithmetic.hpp"
#include "cutflow/cards/syntax/formula/condition.hpp"
#include "cutflow/cards/syntax/formula/parser.hpp"
#include "cutflow/cards/syntax/yaml/card_forms.hpp"
#include "cutflow/core/text.hpp"

namespace cutflow::yaml {
namespace {

using cards::Expr;

/// A range as the sequence [min, max, mode].
Expr range_expr(const Node& node, Diagnostics& diagnostics) {
  const Expr open = Expr::of_number(undefined, node.where), plain = Expr::of_number(0, node.where);
  if (node.is_sequence() && node.children.size() == 2)
    return Expr::of_sequence({expr_of(node.children[0]), expr_of(node.children[1]), plain}, node.where);
  // A bare number could be meant as either end.
  if (!node.is_mapping()) throw PlacedError(node.where, "say which end this is: {min: ...}, {max: ...} or [min, max].");
  check_keys(node, range_form().key_names(), diagnostics);
  const auto part = [&](std::string_view key, const Expr& fallback) {
    return node.find(key) == nullptr ? fallback : expr_of(node.at(key));
  };
  return Expr::of_sequence({part("min", open), part("max", open), part("mode", plain)}, node.where);
}

Expr argument_of(const Parameter* parameter, const Node& node, Diagnostics& diagnostics) {
  if (parameter == nullptr) return Expr::of_number(0, node.where);  // The compiler reports the unknown name.
  if (parameter->type == ParameterType::text) return Expr::of_text(node.text(), node.where);
  return parameter->type == ParameterType::range ? range_expr(node, diagnostics) : expr_of(node);
}

}  // namespace

Expr expr_of(const Node& node) {
  if (node.is_null() || is_one_of(".nan", node.scalar)) return Expr::of_number(undefined, node.where);
  if (is_one_of(".inf +.inf -.inf", node.scalar))
    return Expr::of_number(node.scalar.starts_with('-') ? -HUGE_VAL : HUGE_VAL, node.where);
  if (!node.is_sequence()) return cards::parse_formula(node.text(), node.where.offset);
  std::vector<Expr> items;
  for (const Node& item : node.items()) items.push_back(expr_of(item));
  return Expr::of_sequence(std::move(items), node.where);
}

double number_of(const Node& node, const Registry& registry, const cards::Parameters& parameters) {
  return fixed_number(expr_of(node), registry, parameters);
}

Range range_of(const Node& node, const Registry& registry, Diagnostics& diagnostics,
               const cards::Parameters& parameters) {
  const Expr range = range_expr(node, diagnostics);
  const auto part = [&](std::size_t place) { return fixed_number(range.parts[place], registry, parameters); };
  return {part(0), part(1), cards::range_mode(part(2), range.parts[2].where)};
}

Expr call_of(const Module& module, const Node& node, Diagnostics& diagnostics) {
  Expr call = Expr::of_call(module.name, {}, node.key_where);
  const auto parameter_named = [&](std::string_view name) -> const Parameter* {
    const auto found =
        std::ranges::find_if(module.parameters, [&](const Parameter& p) { return is_one_of(p.name, name); });
    return found == module.parameters.end() ? nullptr : &*found;
  };
  const auto add = [&](const Parameter* parameter, const Node& value, std::string_view keyword) {
    call.parts.push_back(argument_of(parameter, value, diagnostics));
    call.parts.back().keyword = keyword;
    call.parts.back().keyword_where = value.key_where;
  };
  if (node.is_null() || (module.parameters.empty() && !node.is_mapping() && node.flag())) return call;
  const bool only_convention = module.parameters.size() == 1 && parameter_named("convention") != nullptr;
  if (only_convention && is_one_of("true yes", node.scalar)) return call;
  const bool is_own_range =
      node.is_mapping() && !module.parameters.empty() && module.parameters.front().type == ParameterType::range &&
      (node.find("min") != nullptr || node.find("max") != nullptr || node.find("mode") != nullptr);
  if (node.is_mapping() && !is_own_range) {
    for (const Node& member : node.members()) add(parameter_named(member.key), member, member.key);
  } else if (module.parameters.empty()) {
    throw PlacedError(node.where, module.name + " takes no value; to do without it, leave it out.");
  } else {
    add(&module.parameters.front(), node, module.parameters.front().name);
  }
  return call;
}

const std::string& name_of(const Node& node) {
  cards::Scanner scanner(node.key, 0);
  if (node.key.empty() || scanner.take_name() != node.key) {
    throw PlacedError(node.key_where, "a name has letters, digits and '_', and does not start with a digit.");
  }
  return node.key;
}

std::vector<std::string> names_in(const Node& node) {
  std::vector<std::string> names;
  for (const Node& item : node.items()) names.push_back(name_of({.key = item.text(), .key_where = item.where}));
  return names;
}

}  // namespace cutflow::yaml
