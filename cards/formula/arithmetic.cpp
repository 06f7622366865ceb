#include "cutflow/cards/formula/arithmetic.hpp"

#include <fmt/format.h>

#include "cutflow/core/graph/arithmetic.hpp"
#include "cutflow/core/graph/modules.hpp"

namespace cutflow::cards {
namespace {

/// Works through the arithmetic of a term, from its leaves up.
template <class Result, class Leaf, class Apply>
Result fold(const Term& term, const Registry& registry, const Leaf& leaf, const Apply& apply) {
  const Function* function = function_of(term, registry);
  if (function == nullptr) return leaf(term);
  check_arguments(term, function->least_arguments, function->most_arguments);
  std::vector<Result> arguments;
  arguments.reserve(term.parts.size());
  for (const Term& part : term.parts) arguments.push_back(fold<Result>(part, registry, leaf, apply));
  return apply(*function, arguments);
}

/// Missing momenta have members too, so only the compiler can tell for sure.
bool may_be_list(const Term& term, const Registry& registry) {
  const Function* function = term.is(Term::Kind::call) ? registry.function_named(term.text) : nullptr;
  if (function != nullptr && function->most_arguments != Function::any) {
    return std::ranges::any_of(term.parts, [&](const Term& part) { return may_be_list(part, registry); });
  }
  const bool of_one_object = term.is(Term::Kind::member) && term.parts[0].is(Term::Kind::index);
  return term.is(Term::Kind::comprehension) || term.is(Term::Kind::slice) ||
         (term.is(Term::Kind::member) && !of_one_object);
}

}  // namespace

void check_arguments(const Term& term, std::size_t least, std::size_t most) {
  for (const Term& part : term.parts) {
    if (part.keyword == "key")
      throw PlacedError(part.keyword_where, "to choose an object, use 'lowest' or 'highest' under 'objects'.");
    if (part.keyword == "default") throw PlacedError(part.keyword_where, "write default(max(...), 0).");
    if (!part.keyword.empty())
      throw PlacedError(part.keyword_where, "a function takes no names; to compare, write ==.");
  }
  if (term.parts.size() >= least && term.parts.size() <= most) return;
  const std::string count = least == most           ? fmt::format("{}", least)
                            : most == Function::any ? fmt::format("at least {}", least)
                                                    : fmt::format("{} to {}", least, most);
  throw PlacedError(term.where, fmt::format("this function takes {} argument{}, not {}.", count,
                                            count.ends_with('1') ? "" : "s", term.parts.size()));
}

const Function* function_of(const Term& term, const Registry& registry) {
  if (!term.is(Term::Kind::call) && !term.is(Term::Kind::name)) return nullptr;
  const Function* function = registry.function_named(term.text);
  if (function == nullptr) return nullptr;
  if (term.is(Term::Kind::name)) return function->least_arguments == 0 ? function : nullptr;
  return function->most_arguments == Function::any && term.parts.size() == 1 && may_be_list(term.parts[0], registry)
             ? nullptr
             : function;
}

Expression compile_formula(const Term& term, const Registry& registry,
                           const std::function<std::uint32_t(const Term&)>& input) {
  graph::Graph graph;
  const auto result = fold<graph::Node>(
      term, registry,
      [&](const Term& leaf) {
        return leaf.is(Term::Kind::number) ? graph.constant(leaf.number) : numbered_input(graph, input(leaf));
      },
      [&](const Function& function, const std::vector<graph::Node>& arguments) {
        return graph::apply(graph, function, arguments);
      });
  return one_row(std::move(graph), result);
}

std::vector<const Term*> leaves_of(const Term& term, const Registry& registry) {
  if (function_of(term, registry) == nullptr)
    return term.is(Term::Kind::number) ? std::vector<const Term*>() : std::vector{&term};
  std::vector<const Term*> leaves;
  for (const Term& part : term.parts) std::ranges::copy(leaves_of(part, registry), std::back_inserter(leaves));
  return leaves;
}

std::optional<double> constant_of(const Term& term, const Registry& registry) {
  if (!leaves_of(term, registry).empty()) return std::nullopt;
  return fold<double>(
      term, registry, [](const Term& number) { return number.number; },
      [](const Function& function, const std::vector<double>& arguments) { return function(arguments); });
}

double fixed_number(const Term& term, const Registry& registry, const Parameters& parameters) {
  const std::optional<double> number = constant_of(with_parameters(term, parameters), registry);
  if (!number) throw PlacedError(term.where, "this must be a fixed number.");
  return *number;
}

}  // namespace cutflow::cards
