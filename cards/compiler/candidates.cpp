// `combine` and `permute`. The choices of objects come in windows, and only those that the first steps keep are stored.

#include <fmt/format.h>

#include "cutflow/cards/compiler/module_call.hpp"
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

Value Compiler::candidate(const ListDefinition& definition, const std::vector<Value>& members) {
  std::vector<ThingPointer> things;
  std::map<std::string, Value> by_name;
  for (std::size_t i = 0; i < members.size(); ++i) {
    things.push_back(members[i].thing);
    by_name[text::lower(definition.combined[i].keyword)] = members[i];
  }
  Thing sum = sum_of(things);
  for (const Term& member : definition.combined) {
    sum.members.push_back(text::lower(member.keyword));
    sum.own_names.insert(sum.members.back());
  }
  sum.own = [kinematics = sum.own, by_name](const Question& question) {
    return by_name.contains(question.key) ? by_name.at(question.key) : kinematics(question);
  };
  return object_value(std::move(sum));
}

/// Gives 1, or ends the run.
Node Compiler::few_enough_candidates(const ListDefinition& definition, const std::vector<Value>& lists) {
  Node choices = constant(1);
  std::vector<double> taken(lists.size());
  for (std::size_t i = 0; i < lists.size(); ++i) {
    if (const std::optional<std::size_t> twin = twin_of(definition, i)) taken[i] = taken[*twin] + 1;
    choices = apply(Arithmetic::multiply, choices, apply(Arithmetic::subtract, size_of(lists[i]), constant(taken[i])));
    if (taken[i] > 0 && !definition.permutes) choices = apply(Arithmetic::divide, choices, constant(taken[i] + 1));
  }
  return graph::insist(
      graph_, apply(Arithmetic::less_equal, choices, constant(limits::candidates)),
      fmt::format("the list {} has more than the limit of {:.0f} candidates; narrow the lists that it combines",
                  text::quoted(definition.title), limits::candidates));
}

Value Compiler::candidates(const ListDefinition& definition, std::span<const Term>& steps,
                           std::vector<std::string>& words) {
  using enum Arithmetic;
  std::vector<Value> lists = each_list(definition.combined);
  for (Value& list : lists)
    list = settled(ordered(list.list->may_repeat ? hardest_first(united({list}, definition.where)) : list));

  // A choice is stored as one number, whose digits are the places of its members.
  Node domain = lists.front().list->domain, code = graph::place_in(graph_, domain);
  std::vector<Node> places{code};
  std::vector<Value> members{lists.front().item()};
  for (std::size_t i = 1; i < lists.size(); ++i) {
    const std::optional<std::size_t> twin = definition.permutes ? std::nullopt : twin_of(definition, i);
    if (twin) check_members(definition, *twin, i);
    Node size = size_of(lists[i]);
    if (i == 1) size = apply(multiply, size, few_enough_candidates(definition, lists));
    const Node first = twin ? apply(add, places[*twin], constant(1)) : constant(0);
    domain = graph::repeat(graph_, twin ? apply(subtract, size, first) : size, domain, graph::Makes::windows);
    places.push_back(twin ? apply(add, first, domain) : domain);
    members.push_back(drawn(lists[i], places.back()));
    code = apply(add, apply(multiply, code, size), places.back());

    Node distinct = constant(1);
    for (std::size_t other = 0; other < i; ++other) {
      if (share_a_list(definition, other, i)) {
        if (definition.permutes) distinct = apply(multiply, distinct, apply(not_equal, places[other], places[i]));
        if (lists[i].thing->members.empty()) continue;
      }
      for (const Value& a : leaves_of(members[other].thing)) {
        for (const Value& b : leaves_of(members[i].thing)) {
          if (!may_overlap({a, b})) continue;
          distinct = apply(multiply, distinct,
                           apply(not_equal, graph::identity_of(graph_, a.thing->reference),
                                 graph::identity_of(graph_, b.thing->reference)));
        }
      }
    }
    if (!graph_.is_constant(distinct)) domain = graph::guard(graph_, distinct, domain);
  }

  Value stream = candidate(definition, members);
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

  const Node stored = best ? graph::best_rows(graph_, *best, code, stream.list->domain, graph::events)
                           : graph::collect(graph_, {stream.list->domain, graph::events, constant(1)}, code);
  Node digits = stored;
  for (std::size_t i = lists.size(); i-- > 0;) {
    const Node size = size_of(lists[i]), rest = i == 0 ? constant(0) : call("floor", {apply(divide, digits, size)});
    members[i] = drawn(lists[i], i == 0 ? digits : apply(subtract, digits, apply(multiply, rest, size)));
    digits = rest;
  }
  Value list = candidate(definition, members);
  list.list = {.domain = stored, .owner = graph::events, .details = choices_in_words(lists, definition.permutes)};
  if (best) list.list->size.high = static_cast<double>(best->count);
  for (const Term* term : definitions) list = defined(list, *term);
  list.own_thing().narrowed = stream.thing->narrowed;
  return list;
}

}  // namespace cutflow::cards
