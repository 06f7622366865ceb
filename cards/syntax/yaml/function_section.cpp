// The section `functions`.

#include "cutflow/cards/syntax/formula/parser.hpp"
#include "cutflow/cards/syntax/yaml/sections.hpp"
#include "cutflow/core/text.hpp"

namespace cutflow::yaml {
namespace {

using cards::FunctionDefinition, cards::Expr;

constexpr const char* how_to_write =
    "write a function's name with its parameters, as in 'near(a, b, r=0.4): delta_r(a, b) < r'.";

/// The key is read as a call, in which `r=0.4` is a parameter with a default.
Expr signature_in(const Node& node) {
  cards::Scanner scanner(node.key, 0);
  const std::string_view name = scanner.take_name();
  if (name.empty() || !scanner.sees("(")) throw PlacedError(node.key_where, how_to_write);
  Expr signature = cards::parse_formula(node.key, node.key_where.offset);
  if (!signature.is_call(name)) throw PlacedError(node.key_where, how_to_write);
  return signature;
}

FunctionDefinition::Parameter parameter_in(const Expr& given) {
  if (given.keyword.empty() && !given.is(Expr::Kind::name)) throw PlacedError(given.where, how_to_write);
  if (given.keyword.empty()) return {given.text};
  Expr fallback = given;
  fallback.keyword.clear();
  return {given.keyword, std::move(fallback)};
}

}  // namespace

void CardReader::read_function(const Node& node) {
  const Expr signature = signature_in(node);
  const std::string& name = signature.text;
  if (registry_.function_named(name) != nullptr || is_one_of("count any all default random correction delta_r", name))
    throw PlacedError(node.key_where, text::quoted(name) + " is a word of the language; choose another name.");
  if (registry_.statistic_named(name) != nullptr)
    diagnostics_.warning(node.key_where,
                         "in this card, the function takes the place of the built-in " + text::quoted(name) + '.');
  if (card_.function_named(name) != nullptr)
    throw PlacedError(node.key_where, "the function " + text::quoted(name) + " is defined already.");

  FunctionDefinition& function = card_.functions.emplace_back(FunctionDefinition{.name = name, .has_error = true});
  std::set<std::string> seen;
  for (const Expr& given : signature.parts) {
    function.parameters.push_back(parameter_in(given));
    if (!seen.insert(text::lower(function.parameters.back().name)).second)
      throw PlacedError(given.where, "the function has two parameters of this name.");
  }
  if (node.kind != Node::Kind::scalar)
    throw PlacedError(node.where,
                      "a function is one formula. A loop goes in round brackets: (j for j in js if j.pt > 30).");
  function.formula = expr_of(node);
  function.has_error = false;
}

}  // namespace cutflow::yaml
