// Calls of the card's own functions, and random() and gauss(), whose numbers depend on the calls around it.

#include <fmt/format.h>

#include "cutflow/cards/bind/formulas.hpp"
#include "cutflow/cards/syntax/formula/arithmetic.hpp"
#include "cutflow/core/size_limits.hpp"
#include "cutflow/core/text.hpp"

namespace cutflow::cards::bind {
namespace {

/// How many calls of the same function come before this one in the text of its definition. Neither a parameter nor an
/// edit elsewhere in the card changes that.
std::size_t place_in_text(const Scope& scope, const Expr& call) {
  std::set<std::size_t> earlier;
  for (const Expr* formula : scope.text) {
    formula->contains([&](const Expr& part) {
      if (part.is_call(call.text) && part.where.offset < call.where.offset) earlier.insert(part.where.offset);
      return false;
    });
  }
  return earlier.size();
}

std::string signature_of(const FunctionDefinition& function) {
  std::vector<std::string> names;
  for (const FunctionDefinition::Parameter& parameter : function.parameters) names.push_back(parameter.name);
  return fmt::format("{}({})", function.name, text::join(names, ", "));
}

/// For each parameter, the argument that the call gives. Null where it leaves one to its default.
std::vector<const Expr*> matched_arguments(const FunctionDefinition& function, const Expr& call) {
  const auto& parameters = function.parameters;
  std::vector<const Expr*> given(parameters.size());
  std::size_t next = 0;
  for (const Expr& argument : call.parts) {
    const auto has_name = [&](const auto& parameter) {
      return text::same_but_for_case(parameter.name, argument.keyword);
    };
    const bool is_named = !argument.keyword.empty();
    const auto place =
        is_named ? static_cast<std::size_t>(std::ranges::find_if(parameters, has_name) - parameters.begin()) : next++;
    if (place >= given.size() && is_named)
      throw PlacedError(argument.keyword_where,
                        fmt::format("{} has no parameter {}.", signature_of(function), text::quoted(argument.keyword)));
    if (place >= given.size())
      throw PlacedError(argument.where, fmt::format("this is one argument too many for {}.", signature_of(function)));
    if (given[place] != nullptr)
      throw PlacedError(argument.where, fmt::format("the parameter '{}' is given twice.", parameters[place].name));
    given[place] = &argument;
  }
  for (std::size_t i = 0; i < given.size(); ++i) {
    if (given[i] == nullptr && !parameters[i].fallback)
      throw PlacedError(call.where, fmt::format("{} is not given '{}'.", signature_of(function), parameters[i].name));
  }
  return given;
}

void check_nesting(const Scope& scope, const FunctionDefinition& function, const Expr& call) {
  if (std::ranges::count(scope.calls, &function, &CallSite::function) > 0)
    throw PlacedError(call.where,
                      fmt::format("the function '{}' cannot call itself, even through another.", function.name));
  if (scope.calls.size() >= size_limits::nested_calls)
    throw PlacedError(call.where,
                      fmt::format("functions call each other past the limit of {} levels.", size_limits::nested_calls));
}

}  // namespace

const Bound* bind_own_call(Binder& binder, const FunctionDefinition& function, const Expr& call) {
  if (function.has_error) throw AlreadyReported();
  check_nesting(binder.scope, function, call);
  const std::vector<const Expr*> given = matched_arguments(function, call);
  const Operands arguments = binder.bind_each(given.size(), [&](std::size_t i) {
    return given[i] == nullptr ? binder.constant(call, {undefined}) : bind_formula(binder, *given[i]);
  });

  // The formula sees its parameters and the card's names, but not the variables or the object around the call.
  const InnerScope inner(binder);
  Scope& scope = binder.scope;
  scope.call_places += fmt::format(" {} {}", text::lower(function.name), place_in_text(scope, call));
  scope.calls.push_back({&function, call.where});
  scope.text = {&function.formula};
  scope.self = nullptr;
  scope.locals.clear();
  scope.being_defined = {};
  binder.note_parameters_in(function.formula);
  const Operands result = binder.bind_each(1, [&](std::size_t) {
    for (std::size_t i = 0; i < given.size(); ++i) {
      const std::optional<Expr>& fallback = function.parameters[i].fallback;
      const bool takes_default = given[i] == nullptr && fallback;
      if (takes_default) binder.note_parameters_in(*fallback);
      scope.locals.emplace_back(text::lower(function.parameters[i].name),
                                takes_default ? bind_formula(binder, *fallback) : arguments[i]);
    }
    return bind_formula(binder, function.formula);
  });
  if (result.front()->height > size_limits::formula_height)
    throw PlacedError(call.where, fmt::format("with its functions put in, the formula is nested past the limit of {}.",
                                              size_limits::formula_height));
  return binder.alias(call, result.front());
}

const Bound* bind_random(Binder& binder, const Expr& call) {
  check_arguments(call, 0, 0);
  const Scope& scope = binder.scope;
  Operands objects;
  Operands waiting = scope.objects_at_hand;
  for (std::size_t i = 0; i < waiting.size(); ++i) {
    const Bound* object = waiting[i];
    const std::vector<std::string>& members = object->type.object->members;
    if (members.empty()) objects.push_back(object);
    for (const std::string& member : members) waiting.push_back(bind_attribute(binder, object, member, call));
  }
  const bool is_normal = call.is_call("gauss");
  const std::string place = fmt::format("{} {}{} {}{}", binder.context.options.seed, text::lower(scope.owner),
                                        scope.call_places, place_in_text(scope, call), is_normal ? " gauss" : "");
  return binder.make({Op::random, {}, &call, objects, Salt{text::stable_hash(place), is_normal}}, place);
}

}  // namespace cutflow::cards::bind
