// `combine` and `permute`. The choices of objects come in windows, and only those that the first steps keep are stored.

#include <fmt/format.h>

#include "cutflow/cards/compiler/module_call.hpp"
#include "cutflow/core/graph/choices.hpp"
#include "cutflow/core/graph/rows.hpp"
#include "cutflow/core/limits.hpp"
#include "cutflow/core/text.hpp"

namespace cutflow::cards {
namespace {

/// By name, since two lists must not turn into one where a parameter happens to make them equal.
bool share_a_list(const ListDefinition& definition, std::size_t a, std::size_t b) {
  return text::same_but_for_case(print(definition.combined[a]), print(definition.combined[b]));
}

/// The last of the earlier members that comes from the same list, if there is one.
std::optional<std::size_t> twin_of(const ListDefinition& definition, std::size_t member) {
  for (std::size_t other = member; other-- > 0;) {
    if (share_a_list(definition, other, member)) return other;
  }
  return std::nullopt;
}

graph::Choice choice_from(const ListDefinition& definition, const std::vector<Value>& lists) {
  graph::Choice choice{.permutes = definition.permutes};
  for (std::size_t i = 0; i < lists.size(); ++i)
    choice.members.push_back({lists[i].list->domain, twin_of(definition, i)});
  return choice;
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

Value Compiler::candidate(const ListDefinition& definition, const std::vector<Value>& lists, Node numbers) {
  const Node rows = graph::chosen_rows(graph_, choice_from(definition, lists), numbers);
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
Node Compiler::count_candidates(const ListDefinition& definition, const std::vector<Value>& lists) {
  const Node count = graph::count_choices(graph_, choice_from(definition, lists));
  const Node few_enough = graph::insist(
      graph_, apply(Arithmetic::less_equal, count, constant(limits::candidates)),
      fmt::format("the list {} has more than the limit of {:.0f} candidates; narrow the lists that it combines",
                  text::quoted(definition.title), limits::candidates));
  return apply(Arithmetic::multiply, count, few_enough);
}

Node Compiler::are_distinct(const ListDefinition& definition, const ThingPointer& candidate) {
  std::vector<Value> members;
  for (const std::string& name : candidate->members) members.push_back(quantity(candidate, name));
  Node distinct = constant(1);
  for (std::size_t i = 1; i < members.size(); ++i) {
    for (std::size_t other = 0; other < i; ++other) {
      if (share_a_list(definition, other, i) && members[i].thing->members.empty()) continue;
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
  std::vector<Value> lists = each_list(definition.combined);
  for (std::size_t i = 0; i < lists.size(); ++i) {
    if (const auto twin = twin_of(definition, i); twin && !definition.permutes) check_members(definition, *twin, i);
    lists[i] = lists[i].list->may_repeat ? hardest_first(united({lists[i]}, definition.where)) : settled(lists[i]);
  }
  const Node count = count_candidates(definition, lists);
  // No quantity is worked out for the objects of an event that has no candidate.
  for (Value& list : lists) list = ordered(kept(list, count));

  const Node numbers = graph::repeat(graph_, count, graph::events, graph::Makes::windows);
  Value stream = candidate(definition, lists, numbers);
  const Node distinct = are_distinct(definition, stream.thing);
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
  Value list = candidate(definition, lists, stored);
  list.list = {.domain = stored, .owner = graph::events, .details = choices_in_words(lists, definition.permutes)};
  if (best) list.list->size.high = static_cast<double>(best->count);
  for (const Term* term : definitions) list = defined(list, *term);
  list.own_thing().narrowed = stream.thing->narrowed;
  return list;
}

}  // namespace cutflow::cards
