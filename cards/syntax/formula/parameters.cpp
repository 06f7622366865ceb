#include "cutflow/cards/syntax/formula/parameters.hpp"

#include <fmt/format.h>

#include "cutflow/cards/syntax/formula/arithmetic.hpp"
#include "cutflow/cards/syntax/formula/parser.hpp"
#include "cutflow/core/text.hpp"

namespace cutflow::cards {

Expr with_parameters(Expr expr, const Parameters& parameters) {
  if (const auto found = expr.is(Expr::Kind::name) ? parameters.find(text::lower(expr.text)) : parameters.end();
      found != parameters.end()) {
    const Expr& value = found->second;
    expr.kind = value.kind;
    expr.number = value.number;
    expr.low_part = value.low_part;
    expr.text = value.text;
    expr.has_unit = value.has_unit;
  }
  const auto hides = [&](const Expr& clause) { return parameters.contains(text::lower(clause.keyword)); };
  if (expr.is(Expr::Kind::comprehension) && std::ranges::any_of(expr.parts, hides)) return expr;
  for (Expr& part : expr.parts) part = with_parameters(std::move(part), parameters);
  return expr;
}

Expr parameter_value(std::string_view text, const Registry& registry, Span where) {
  const std::string word = text::lower(text::trim(text));
  if (word == "true" || word == "false") return Expr::of_name(word, where);
  try {
    Expr expr = parse_formula(word.ends_with(".inf") ? word.substr(0, word.size() - 4) + "inf" : word, 0);
    const std::optional<double> number = constant_of(expr, registry);
    if (!number || !is_defined(*number)) return Expr::of_text(std::string(text), where);
    if (!expr.is(Expr::Kind::number)) expr = Expr::of_number(*number);
    expr.where = where;
    return expr;
  } catch (const PlacedError&) {
    return Expr::of_text(std::string(text), where);
  }
}

std::string parameter_text(const Expr& value) { return value.is(Expr::Kind::text) ? value.text : print(value); }

std::string path_text(const Expr& value) { return value.text.empty() ? parameter_text(value) : value.text; }

bool have_values(const Parameters& parameters, const Settings& values) {
  return std::ranges::all_of(values,
                             [&](const auto& one) { return path_text(parameters.at(one.first)) == one.second; });
}

std::string set_parameter(Parameters& parameters, const std::string& name, const std::string& text,
                          const Registry& registry) {
  auto found = parameters.find(text::lower(text::trim(name)));
  if (found == parameters.end()) found = parameters.find(std::string(detector_prefix) + text::lower(text::trim(name)));
  if (found == parameters.end()) {
    std::vector<std::string> known;
    for (const auto& [key, value] : parameters) known.push_back(value.keyword);
    const std::string advice = text::suggestion(name, known);
    const bool has_detector =
        std::ranges::any_of(parameters, [](const auto& one) { return one.first.starts_with(detector_prefix); });
    throw UserError(fmt::format("the card has no parameter {}.{}{}", text::quoted(name),
                                !advice.empty() ? advice
                                : known.empty() ? " It has no 'parameters' at all."
                                                : " It has " + text::join(known, ", ") + ".",
                                has_detector || !advice.empty() ? "" : " If it is a detector's, add --detector."));
  }
  Expr& old = found->second;
  Expr value = old.is(Expr::Kind::text) ? Expr::of_text(text, old.where) : parameter_value(text, registry, old.where);
  // A number in quotes, such as "2018", serves as a text too, so "2016preVFP" can take its place.
  const bool was_quoted = old.is(Expr::Kind::number) && !old.text.empty();
  if (was_quoted && value.is(Expr::Kind::number)) value.text = text;
  if (value.is(Expr::Kind::text) && !old.is(Expr::Kind::text) && !was_quoted) {
    throw UserError(fmt::format("the parameter {} is {}, which {} is not.", text::quoted(old.keyword),
                                old.is(Expr::Kind::name) ? "true or false" : "a number", text::quoted(text)));
  }
  if (old.is(Expr::Kind::name) && value.is(Expr::Kind::number))
    value = Expr::of_name(value.number != 0 ? "true" : "false", old.where);
  value.keyword = old.keyword;
  old = std::move(value);
  return found->first;
}

}  // namespace cutflow::cards
