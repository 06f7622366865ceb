// What a list is called, and what its steps have done to it.

#include <fmt/format.h>

#include "cutflow/cards/analyse/labels.hpp"
#include "cutflow/cards/analyse/wording.hpp"
#include "cutflow/core/text.hpp"

namespace cutflow::cards::analyse {
namespace {

/// Such as "pairs of leptons", or "ordered triples of a, b and c".
std::string choices_in_words(std::vector<std::string> titles, bool permutes) {
  const std::string group = titles.size() == 2   ? "pairs"
                            : titles.size() == 3 ? "triples"
                                                 : fmt::format("groups of {}", titles.size());
  if (std::ranges::count(titles, titles.front()) == std::ssize(titles)) titles.resize(1);
  const std::string last = titles.back();
  titles.pop_back();
  return fmt::format("{}{} of {}{}{}", permutes ? "ordered " : "", group, text::join(titles, ", "),
                     titles.empty() ? "" : " and ", last);
}

}  // namespace

Labels::ListWords Labels::words_of(const Bound& list) {
  const Expr& expr = *list.syntax;
  // A function's own formula speaks of its parameters, which a reader of the table does not know.
  if (expr.is(Expr::Kind::call) && card_.function_named(expr.text) != nullptr) {
    const std::string call = vocabulary_.spell(expr);
    return {call, call};
  }
  const auto spelled = [&](std::string details) {
    const std::string words = vocabulary_.spell(expr);
    return ListWords{words, words, std::move(details)};
  };
  switch (list.op) {
    case Op::reference: {
      const bind::Definition& definition = *list.as<const bind::Definition*>();
      ListWords words = words_of(definition);
      if (definition.base != nullptr && card_.dialect.names_are_keys)
        words.title = fmt::format("{}_000", definition.base->key);
      return words;
    }
    case Op::alias:
    case Op::after:
      return words_of(list[0]);
    case Op::loop: {
      const auto [plural, details] = loop_in_words(vocabulary_.shown(expr), registry_);
      return {plural, plural, details};
    }
    case Op::map:
      if (!expr.is(Expr::Kind::member)) return words_of(*list.as<bind::Variables>().written);
      return spelled(list.operands.back()->type.is_list() ? "" : words_of(*list.as<bind::Variables>().written).details);
    case Op::slice:
      return spelled(words_of(list[0]).details);
    default:
      return spelled("");
  }
}

const Labels::ListWords& Labels::words_of(const bind::Definition& definition) {
  if (const auto known = lists_.find(&definition); known != lists_.end()) return known->second;
  ListWords words{definition.name, definition.name};
  const ListDefinition* list = definition.list;
  if (!definition.is_list()) {
    const std::string& symbol = value_display(definition).symbol;
    words = {symbol, symbol,
             vocabulary_.words_for(*definition.value).empty() ? words_of(*definition.bound).details : ""};
  } else if (definition.first != nullptr) {
    words = {list->constituents[definition.place - 1].title, "constituents"};
  } else if (const std::string label = list != nullptr ? vocabulary_.words_for(*list) : ""; !label.empty()) {
    words = {list->title, label, "", label};
  } else if (list != nullptr) {
    const std::string steps = text::join(steps_of(definition, /*in_full=*/false), ", ");
    const bool origin_matters = definition.base == nullptr &&
                                (steps.empty() || !definition.excluded.empty() || definition.candidates != nullptr);
    words = {list->title, list->plural,
             origin_matters ? origin_of(definition, /*by_label=*/true) + (steps.empty() ? "" : ", ") + steps : steps};
  }
  return lists_[&definition] = words;
}

std::string Labels::origin_of(const bind::Definition& list, bool by_label) {
  const auto titles_of = [&](const std::vector<const Bound*>& lists) {
    std::vector<std::string> titles;
    titles.reserve(lists.size());
    for (const Bound* one : lists) titles.push_back(by_label ? words_of(*one).shown() : words_of(*one).title);
    return titles;
  };
  std::string origin = "from " + (list.sources.empty() ? "nothing" : text::join(titles_of(list.sources), " and "));
  if (list.base != nullptr) origin = "from the file";
  if (list.candidates != nullptr) origin = choices_in_words(titles_of(list.candidates->operands), list.list->permutes);
  return list.excluded.empty() ? origin : origin + " without " + text::join(titles_of(list.excluded), " and ");
}

std::vector<std::string> Labels::steps_of(const bind::Definition& list, bool in_full) {
  std::vector<std::string> words;
  for (const Bound* step : list.steps) {
    if (step->op == Op::alias) words.push_back(words_of(*step->as<bind::StepUse>().use).description);
    if (step->op == Op::sort && in_full)
      words.push_back(definitions_in_words(vocabulary_.shown(*step->syntax, /*in_step=*/true)));
    if (step->op == Op::keep && in_full) words.push_back(fmt::format("then just the first {}", (*step)[1].fixed()));
    if (step->op == Op::pad && in_full) words.push_back(fmt::format("padded to {}", (*step)[1].fixed()));
  }
  if (list.rejects != nullptr && in_full) words.emplace_back("the others become untagged jets");
  std::erase(words, "");
  return words;
}

}  // namespace cutflow::cards::analyse
