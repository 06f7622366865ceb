// `combine` and `permute`. The choices of objects come in windows, and only those that the first steps keep are stored.

#include <fmt/format.h>

#include "cutflow/cards/compiler/module_call.hpp"
#include "cutflow/core/graph/rows.hpp"
#include "cutflow/core/limits.hpp"
#include "cutflow/core/text.hpp"

namespace cutflow::cards {
namespace {

/// By name, since two lists must not turn into one where a parameter happens to make them equal. The card's names
/// ignore case, but its `jet` is not the file's `Jet`.
bool are_one_list(const Term& first, const Value& first_list, const Term& second, const Value& second_list) {
  if (print(first) == print(second)) return true;
  const bool same_title = !first.is(Term::Kind::name) || first_list.list->title == second_list.list->title;
  return text::same_but_for_case(print(first), print(second)) && same_title &&
         first_list.list->domain == second_list.list->domain;
}

std::string choices_in_words(const std::vector<Value>& lists, bool permutes) {
  std::vector<std::string> titles;
  titles.reserve(lists.size());
  for (const Value& list : lists) titles.push_back(list.list->title);
  const std::string group = lists.size() == 2   ? "pairs"
                            : lists.size() == 3 ? "triples"
                                                : fmt::format("groups of {}", lists.size());
  if (std::ranges::count(titles, titles.front()) == std::ssize(titles)) titles.resize(1);
  const std::string last = titles.back();
  titles.pop_back();
  return fmt::format("{}{} of {}{}{}", permutes ? "ordered " : "", group, text::join(titles, ", "),
                     titles.empty() ? "" : " and ", last);
}

}  // namespace

Value Compiler::candidate(const ListDefinition& definition, const graph::Choice& choice,
                          const std::vector<Value>& lists, Node numbers) {
  const Node rows = graph::chosen_rows(graph_, choice, numbers);
  std::vector<ThingPointer> things;
  std::vector<graph::Momentum> momenta;
  std::map<std::string, Value> by_name;
  for (std::size_t i = 0; i < lists.size(); ++i) {
    const Value& member = by_name[text::lower(definition.combined[i].keyword)] = drawn(lists[i], rows, i);
    things.push_back(member.thing);
    const auto in_list = [&](const char* name) {
      return graph::lift(graph_, column(lists[i].thing, name), lists[i].list->domain);
    };
    momenta.push_back({in_list("energy"), in_list("px"), in_list("py"), in_list("pz")});
  }
  Thing sum = sum_of(things, graph::total_of(graph_, momenta, rows));
  for (const Term& member : definition.combined) {
    sum.members.push_back(text::lower(member.keyword));
    sum.own_names.insert(sum.members.back());
  }
  sum.own = [kinematics = sum.own, by_name](const Question& question) {
    return by_name.contains(question.key) ? by_name.at(question.key) : kinematics(question);
  };
  return object_value(std::move(sum));
}

/// Too many end the run.
Node Compiler::count_candidates(const ListDefinition& definition, const graph::Choice& choice) {
  const Node count = graph::count_choices(graph_, choice);
  const Node few_enough = graph::insist(
      graph_, apply(Arithmetic::less_equal, count, constant(limits::candidates)),
      fmt::format("the list {} has more than the limit of {:.0f} candidates; narrow the lists that it combines",
                  text::quoted(definition.title), limits::candidates));
  return apply(Arithmetic::multiply, count, few_enough);
}

Node Compiler::are_distinct(const graph::Choice& choice, const ThingPointer& candidate) {
  std::vector<Value> members;
  for (const std::string& name : candidate->members) members.push_back(quantity(candidate, name));
  Node distinct = constant(1);
  for (std::size_t i = 1; i < members.size(); ++i) {
    for (std::size_t other = 0; other < i; ++other) {
      if (choice.share_a_list(other, i) && members[i].thing->members.empty()) continue;
      for (const Value& a : leaves_of(members[other].thing)) {
        for (const Value& b : leaves_of(members[i].thing)) {
          if (!may_overlap({a, b})) continue;
          distinct = apply(Arithmetic::multiply, distinct,
                           apply(Arithmetic::not_equal, graph::identity_of(graph_, a.thing->reference),
                                 graph::identity_of(graph_, b.thing->reference)));
        }
      }
    }
  }
  return distinct;
}

Value Compiler::candidates(const ListDefinition& definition, std::span<const Term>& steps,
                           std::vector<std::string>& words) {
  using enum Arithmetic;
  const std::vector<Value> given = each_list(definition.combined);
  std::vector<Value> lists;
  graph::Choice choice{.permutes = definition.permutes};
  for (std::size_t i = 0; i < given.size(); ++i) {
    std::optional<std::size_t> twin;
    for (std::size_t other = 0; other < i; ++other) {
      if (are_one_list(definition.combined[other], given[other], definition.combined[i], given[i])) twin = other;
    }
    if (twin && !definition.permutes) check_members(definition, *twin, i);
    // The twin's very rows, even if its formula draws random numbers.
    lists.push_back(twin                        ? lists[*twin]
                    : given[i].list->may_repeat ? hardest_first(united({given[i]}, definition.where))
                                                : settled(given[i]));
    choice.members.push_back({lists[i].list->domain, twin});
  }
  const Node count = count_candidates(definition, choice);
  // No quantity is worked out for the objects of an event that has no candidate.
  for (std::size_t i = 0; i < lists.size(); ++i) {
    lists[i] = ordered(kept(lists[i], count));
    choice.members[i].list = lists[i].list->domain;
  }

  const Node numbers = graph::repeat(graph_, count, graph::events, graph::Makes::windows);
  Value stream = candidate(definition, choice, lists, numbers);
  const Node distinct = are_distinct(choice, stream.thing);
  const Node domain = graph_.is_constant(distinct) ? numbers : graph::guard(graph_, distinct, numbers);
  stream.list = {.domain = domain, .owner = graph::events};
  std::vector<const Term*> definitions;
  std::optional<graph::Ranking> best;
  for (; !best && !steps.empty() && spells("where define lowest highest", steps.front().text) &&
         !moves_objects(steps.front());
       steps = steps.subspan(1)) {
    const Term& term = steps.front();
    if (term.is_call("define")) {
      stream = defined(stream, *definitions.emplace_back(&term));
      continue;
    }
    const Module& module = *registry_.step_named(term.text);
    ModuleCall call(*this, module, term, &stream);
    call.build([&] { module.step(call.arguments); });
    words.push_back(call.arguments.description);
    if (const std::optional<Arguments::Ranking>& ranking = call.arguments.ranking) {
      const Node key = call.formulas.at("by").node;
      best = {ranking->falling ? apply(negate, key) : key, apply(negate, column(stream.thing, "pt")),
              static_cast<std::size_t>(ranking->count)};
    } else {
      const Value test = call.condition();
      stream = narrowed(stream, test);
      stream.list->domain = graph::guard(graph_, test.node, stream.list->domain);
    }
  }

  const Node stored = best ? graph::best_rows(graph_, *best, numbers, stream.list->domain, graph::events)
                           : graph::collect(graph_, {stream.list->domain, graph::events, constant(1)}, numbers);
  Value list = candidate(definition, choice, lists, stored);
  list.list = {.domain = stored, .owner = graph::events, .details = choices_in_words(lists, definition.permutes)};
  if (best) list.list->size.high = static_cast<double>(best->count);
  for (const Term* term : definitions) list = defined(list, *term);
  list.own_thing().narrowed = stream.thing->narrowed;
  return list;
}

}  // namespace cutflow::cards
