// The labels of cuts, and the meanings of definitions.

#include "cutflow/cards/analyse/labels.hpp"

#include <fmt/format.h>

#include "cutflow/cards/analyse/wording.hpp"
#include "cutflow/core/results/typeset.hpp"
#include "cutflow/core/text.hpp"

namespace cutflow::cards::analyse {
namespace {

/// The node that a threshold or a window is about. It is the condition itself if that is neither.
const Bound& variable_of(const Bound& condition, const Condition& shown) {
  const std::string wanted = print(shown.value);
  std::vector<const Bound*> level{&condition};
  for (int depth = 0; depth < 4; ++depth) {
    std::vector<const Bound*> next;
    for (const Bound* node : level) {
      if (print(*node->syntax) == wanted) return *node;
      if (node->op == Op::function) next.insert(next.end(), node->operands.begin(), node->operands.end());
    }
    level = std::move(next);
  }
  return condition;
}

/// The values that a condition compares with constants, by their text in a label.
void find_compared(const Bound& node, const Vocabulary& vocabulary, std::map<std::string, const Bound*>& found) {
  if (node.op != Op::function) return;
  if (node.comparison() && node[0].type.is_number() && node[0].constant.has_value() != node[1].constant.has_value()) {
    const Bound& subject = node[node[1].constant ? 0 : 1];
    found[vocabulary.spell(*subject.syntax)] = &subject;
  }
  for (const Bound* operand : node.operands) find_compared(*operand, vocabulary, found);
}

std::string cap_in_words(const Range& cap) {
  if (cap.mode == 0) return "";
  return cap.mode > 0 ? fmt::format("; raised to {} if lower or undefined", cap.min)
                      : fmt::format("; lowered to {} if higher or undefined", cap.max);
}

/// For any(CONDITION for j in jets), the loop over the items that meet the condition.
std::optional<Expr> items_that_meet(const Expr& expr) {
  if (!expr.is_call("any") || expr.parts.size() != 1 || !expr.parts[0].is(Expr::Kind::comprehension))
    return std::nullopt;
  Expr loop = expr.parts[0];
  loop.parts.push_back(Expr(loop.parts.front()));
  return loop;
}

/// The words for a loop start in lower case, as they may be part of a formula. In print, a row starts with a capital.
std::string as_printed_sentence(std::string latex) {
  if (latex.starts_with("all ") || latex.starts_with("any ")) latex.front() = 'A';
  return latex;
}

Parameters shared_among(Parameters parameters, const CompileOptions& options) {
  for (const std::string& name : options.unshared) parameters.erase(name);
  return parameters;
}

}  // namespace

Labels::Labels(const CompileContext& context, const Parameters& parameters)
    : card_(context.card),
      registry_(context.registry),
      own_parameters_(parameters),
      binning_parameters_(parameters),
      vocabulary_(card_, registry_, shared_among(parameters, context.options)) {
  for (const std::string& name : context.options.unshared) binning_parameters_.at(name) = card_.parameters.at(name);
}

std::string Labels::label_of(const Condition& shown, const Bound& variable, bool is_whole_cut) {
  if (shown.value.is_call("count") && variable.op == Op::count) {
    const ListWords list = words_of(variable[0]);
    return count_label(shown.range, list.plural) + (list.details.empty() ? "" : ": " + list.details);
  }
  const Display display = display_of(variable);
  return is_whole_cut ? display.symbol : range_in_words(shown, display);
}

std::string Labels::label_of(const Bound& condition, bool is_bin) {
  const Expr& expr = *condition.syntax;
  if (std::string idiom = vocabulary_.idiom_for(expr); !idiom.empty()) return idiom;
  const Condition shown = condition_of(expr, registry_, vocabulary_.parameters());
  const bool is_whole_cut = print(shown.value) == print(expr);
  if (is_whole_cut && is_bin && condition.has_role(Function::Role::conjunction))
    return label_of(condition[0], true) + ", " + label_of(condition[1], true);
  if (!is_whole_cut || !joins_conditions(expr)) return label_of(shown, variable_of(condition, shown), is_whole_cut);
  std::map<std::string, const Bound*> compared;
  find_compared(condition, vocabulary_, compared);
  return condition_in_words(vocabulary_.shown(expr), registry_, [&](const Expr& part) {
    const auto found = compared.find(print(part));
    return found == compared.end() ? std::nullopt : std::optional(display_of(*found->second));
  });
}

/// A veto on a count, or on any of some items, says what is left: "No jets".
std::string Labels::veto_words(const Bound& condition) {
  if (const std::optional<Expr> loop = items_that_meet(vocabulary_.shown(*condition.syntax))) {
    const auto [plural, details] = loop_in_words(*loop, registry_);
    return count_label({.max = 0}, plural) + ": " + details;
  }
  const Condition vetoed = condition_of(*condition.syntax, registry_, vocabulary_.parameters());
  const Bound& variable = variable_of(condition, vetoed);
  const Range& range = vetoed.range;
  if (variable.op != Op::count || &variable == &condition || is_defined(range.max) || range.contains(0))
    return "Veto: " + label_of(condition, /*is_bin=*/false);
  return label_of({vetoed.value, {.max = range.min, .max_excluded = !range.min_excluded}}, variable, false);
}

std::string Labels::words_of(const CutDefinition& cut, const Bound& formula) {
  const Expr& expr = cut.condition.value;
  if (cut.is_weight)
    return "Weight: " +
           (cut.name.starts_with("cut_") ? formula_in_words(vocabulary_.shown(expr), registry_) : cut.name);
  if (card_.dialect.cuts_are_ranges)
    return (cut.inverted ? "Veto: " : "") + label_of(cut.condition, formula, stands_alone(cut.condition, registry_));
  const Condition shown = condition_of(expr, registry_, vocabulary_.parameters());
  if (const Bound& variable = variable_of(formula, shown); &variable != &formula && !cut.is_bin) {
    if (std::string window = mass_window_words(variable, shown.range, cut.inverted); !window.empty()) return window;
  }
  return cut.inverted ? veto_words(formula) : as_sentence(label_of(formula, cut.is_bin));
}

CutLabel Labels::label_of(const CutDefinition& cut, const Bound& formula) {
  CutLabel found{cut.label, cut.latex};
  if (found.label.empty()) {
    std::string& words = cuts_[fmt::format("{} {} {} {} {}", cut.name, cut.is_weight, cut.inverted, cut.is_bin,
                                           print(cut.condition, registry_))];
    if (words.empty()) words = words_of(cut, formula);
    found.label = plain_words(words);
    if (found.latex.empty()) found.latex = as_printed_sentence(typeset(words));
  }
  if (cut.is_weight) return found;
  const auto condition_with = [&](const Parameters& parameters) {
    return card_.dialect.cuts_are_ranges ? cut.condition : condition_of(cut.condition.value, registry_, parameters);
  };
  const Condition binned = condition_with(binning_parameters_), own = condition_with(own_parameters_);
  found.variable = &variable_of(formula, binned);
  found.display = finished(display_of(*found.variable));
  found.binning_range = binned.range;
  // A sample's own values can make a window empty, which is then no range of this variable.
  found.range = print(own.value) == print(binned.value) ? own.range : Range{0, 0, 0, true, false};
  return found;
}

Display Labels::pass_of(const Bound& condition) {
  return finished({condition.type.is_list() ? formula_in_words(vocabulary_.shown(*condition.syntax), registry_)
                                            : label_of(condition, /*is_bin=*/false)});
}

std::string Labels::description_of(const bind::ModuleUse& step) { return plain_words(words_of(step).description); }

std::optional<Meaning> Labels::meaning_of(const bind::Definition& definition) {
  if (definition.bound->is_missing()) return std::nullopt;
  // Working these out in their order keeps later labels from going through long chains of names.
  if (definition.is_list()) words_of(definition);
  if (!definition.is_list()) value_display(definition);

  if (const ListDefinition* list = definition.list) {
    if (definition.first != nullptr)
      return Meaning{list->constituents[definition.place - 1].title,
                     fmt::format("the constituents of object {} of {}", definition.place, list->title)};
    const std::vector<std::string> steps = steps_of(definition, /*in_full=*/true);
    return Meaning{list->title, plain_words(origin_of(definition, /*by_label=*/false) + (steps.empty() ? "" : ": ") +
                                            text::join(steps, ", "))};
  }
  if (definition.value == nullptr || definition.first != nullptr) return std::nullopt;
  const ValueDefinition& value = *definition.value;
  const Bound& formula = formula_of(definition);
  std::string words = print(value.formula);
  if (calls_statistic(value) && formula.op == Op::statistic)
    words = words_of(*formula.as<bind::ModuleOutput>().use).meaning;
  if (calls_statistic(value) && formula.op == Op::file_vector) words = "the missing momentum that the file gives";
  return Meaning{value.name + (value.further.empty() ? "" : " to " + value.further.back()),
                 plain_words(words) + cap_in_words(value.cap)};
}

}  // namespace cutflow::cards::analyse
