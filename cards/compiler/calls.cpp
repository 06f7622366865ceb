#include <fmt/format.h>

#include <algorithm>

#include "cutflow/cards/compiler/compiler.hpp"
#include "cutflow/cards/compiler/labels.hpp"
#include "cutflow/cards/formula/arithmetic.hpp"
#include "cutflow/core/text.hpp"

namespace cutflow::cards {
namespace {

std::vector<std::string> names_of(const auto& items) {
  std::vector<std::string> names;
  names.reserve(items.size());
  for (const auto& item : items) names.emplace_back(item.name);
  return names;
}

std::string choice_of(const Parameter& parameter, const Term& term) {
  const std::string word = term.is(Term::Kind::text) ? term.text : print(term);
  for (const Choice& choice : parameter.choices) {
    if (spells(choice.name, word)) return std::string(choice.name);
  }
  const std::vector<std::string> names = names_of(parameter.choices);
  throw PlacedError(term.where, fmt::format("{} is not among the choices: {}.{}", text::quoted(word),
                                            text::join(names, ", "), text::suggestion(word, names)));
}

bool takes_many(ParameterType type) {
  using enum ParameterType;
  return type == lists || type == numbers || type == formulas || type == choices;
}

void spell(Argument& argument, const std::string& more, std::string_view separator = ", ") {
  argument.spelled += argument.spelled.empty() ? more : std::string(separator) + more;
}

/// Fills in the symbol and the words of a statistic, from what it was given.
void put_in_words(const Module& module, const Arguments& arguments, KnownValue& known) {
  std::vector<std::string> subjects, settings;
  for (const Parameter& parameter : module.parameters) {
    if (!arguments.has(parameter.name)) continue;
    const std::string& spelled = arguments[parameter.name].spelled;
    if (parameter.type >= ParameterType::list) subjects.push_back(spelled);
    settings.push_back(fmt::format("{} {}", parameter.name, spelled));
  }
  const std::string subject = text::join(subjects, ", ");
  std::string& symbol = known.display.symbol;
  known.named_by_module = !arguments.description.empty();
  if (known.named_by_module) {
    symbol = arguments.description;
  } else if (!subject.empty()) {
    symbol = symbol.empty() ? subject : fmt::format("{}({})", symbol, subject);
  }
  known.words = module.name;
  std::ranges::replace(known.words, '_', ' ');
  if (!settings.empty()) known.words += ": " + text::join(settings, ", ");
}

/// Without jets[1], a statistic of jets[0] and jets[1] must not become one of jets[0] alone.
Stage undefined_without_its_objects(Stage stage, const Arguments& arguments) {
  std::vector<ListSlot> singles;
  for (const auto& [name, argument] : arguments.given)
    std::ranges::copy(argument.single_objects, std::back_inserter(singles));
  if (singles.empty()) return stage;
  return [stage = std::move(stage), singles, output = arguments.output, count = arguments.outputs](Batch& batch) {
    stage(batch);
    for (const std::uint32_t index : batch.alive) {
      const Event event = batch[index];
      if (std::ranges::none_of(singles, [&](ListSlot slot) { return event.list(slot).empty(); })) continue;
      std::fill_n(&event.value(output), count, undefined);
    }
  };
}

bool lacks_objects(const Module& module, const Arguments& arguments) {
  const auto takes_lists = [](const Parameter& p) {
    return p.type == ParameterType::list || p.type == ParameterType::lists;
  };
  const auto given = [&](const Parameter& p) { return takes_lists(p) && arguments.has(p.name); };
  // The built-in values are those that fall back on all visible objects.
  return module.builtin_name.empty() && std::ranges::any_of(module.parameters, takes_lists) &&
         std::ranges::none_of(module.parameters, given);
}

}  // namespace

double Compiler::number(const Term& term) const {
  const std::optional<double> value = constant_of(term, registry_);
  if (!value) throw PlacedError(term.where, "this must be a fixed number.");
  return *value;
}

void Compiler::convert_lists(const Term& term, Argument& argument, StageContext& context) {
  for (const Term& item : term.items()) {
    if (item.is_call("+") || (item.is_call("-") && !item.is_negation())) {
      throw PlacedError(item.where, "several lists go in brackets, as in [jets, leptons].");
    }
    const KnownList known = list(item.is_negation() ? item.parts[0] : item);
    (item.is_negation() ? argument.excluded : argument.included).push_back(known.slot);
    if (item.is(Term::Kind::index)) argument.single_objects.push_back(known.slot);
    merge(context.after, known.after);
    spell(argument, known.title, item.is_negation() ? " without " : " and ");
  }
  if (argument.spelled.empty()) argument.spelled = "nothing";
}

void Compiler::convert_object_formula(const Term& term, Argument& argument, StageContext& context) {
  if (term.is(Term::Kind::number)) return argument.numbers.push_back(term.number);
  argument.is_condition = is_yes_or_no(term);
  argument.reversed = term.is_negation();
  const Term& formula = argument.reversed ? term.parts[0] : term;
  std::vector<const Quantity*> quantities;
  Expression expression = compile_formula(formula, registry_, [&](const Term& part) {
    if (!part.is(Term::Kind::name)) {
      throw PlacedError(part.where,
                        "only the object's own quantities, such as pt, and functions of them can stand here.");
    }
    quantities.push_back(&quantity(part.text, part.where));
    context.require(*quantities.back());
    return static_cast<std::uint32_t>(quantities.size() - 1);
  });
  // An AEACuS card may compare with an undefined value, which threshold_of() refuses.
  const std::optional<Condition> simple = card_.keyed ? std::nullopt : threshold_of(term, registry_);
  if (simple && simple->value.is(Term::Kind::name)) {
    argument.compared = registry_.quantity_named(simple->value.text);
    argument.range = simple->range;
  }
  argument.object_formula.emplace(std::move(expression), std::move(quantities));
  argument.spelled = object_condition_label(formula, registry_);
}

void Compiler::convert(const Parameter& parameter, const Term& term, Argument& argument, StageContext& context) {
  using enum ParameterType;
  const bool several = takes_many(parameter.type) || parameter.type == range;
  if (term.is(Term::Kind::sequence) && !several) throw PlacedError(term.where, "this takes a single value.");
  if (parameter.type == list || parameter.type == lists) {
    if (parameter.type == list && term.is_negation()) throw PlacedError(term.where, "this takes no minus sign.");
    return convert_lists(term, argument, context);
  }
  if (parameter.type == object_formula) return convert_object_formula(term, argument, context);
  spell(argument, print(term));
  if (parameter.type == range) {
    if (!term.is(Term::Kind::sequence) || term.parts.size() < 2 || term.parts.size() > 3) {
      throw PlacedError(term.where, "a range is written [min, max], with 'undefined' for an open end.");
    }
    const int mode = term.parts.size() == 3 ? range_mode(this->number(term.parts[2]), term.parts[2].where) : 0;
    argument.range = {this->number(term.parts[0]), this->number(term.parts[1]), mode};
    return;
  }
  for (const Term& item : term.items()) {
    if (parameter.type == number || parameter.type == numbers) {
      argument.numbers.push_back(this->number(item));
    } else if (parameter.type == choice || parameter.type == choices) {
      argument.words.push_back(choice_of(parameter, item));
    } else if (parameter.type == text) {
      argument.words.push_back(item.is(Term::Kind::text) ? item.text : print(item));
    } else if (parameter.type == formula || parameter.type == formulas) {
      const Variable input = variable(item);
      argument.formulas.push_back(input.value);
      merge(context.after, input.after);
    } else {
      const KnownValue known = stored(item);
      if (parameter.type == missing && known.slot.index != 0 && known.components.index == 0) {
        throw PlacedError(item.where,
                          "this must be a missing momentum, which has a direction, and not a plain number.");
      }
      argument.value = known.slot;
      argument.missing = {known.components.index};
      merge(context.after, known.after);
    }
  }
}

const Parameter& Compiler::parameter_for(const Module& module, const Term& argument, const Arguments& arguments) {
  if (!argument.keyword.empty()) {
    for (const Parameter& parameter : module.parameters) {
      if (!spells(parameter.name, argument.keyword)) continue;
      if (arguments.has(parameter.name)) throw PlacedError(argument.keyword_where, "this parameter is given twice.");
      return parameter;
    }
    const std::vector<std::string> names = names_of(module.parameters);
    const std::string advice = text::suggestion(argument.keyword, names);
    throw PlacedError(
        argument.keyword_where,
        fmt::format("{} has no parameter {}.{}", module.name, text::quoted(argument.keyword),
                    advice.empty() && !names.empty() ? " It has " + text::join(names, ", ") + "." : advice));
  }
  // An argument without a name goes to the first free parameter of its sort, unless that leaves a doubt.
  const Term& first = argument.items().empty() ? argument : argument.items().front();
  const bool lists = is_list(first.is_negation() ? first.parts[0] : first);
  if (first.is(Term::Kind::name) && find(first.text) == nullptr && function_of(first, registry_) == nullptr) {
    fail_unknown(first, !text::lower(first.text).ends_with("met"));
  }
  const Parameter* found = nullptr;
  for (const Parameter& parameter : module.parameters) {
    const bool for_lists = parameter.type == ParameterType::list || parameter.type == ParameterType::lists;
    if (for_lists != lists || (arguments.has(parameter.name) && !takes_many(parameter.type))) continue;
    if (parameter.type == ParameterType::lists || !lists) return parameter;
    if (found != nullptr) {
      throw PlacedError(argument.where,
                        fmt::format("say which part it plays, as in {}=... or {}=...", found->name, parameter.name));
    }
    found = &parameter;
  }
  if (found != nullptr) return *found;
  if (const Module* other = lists ? nullptr : registry_.statistic_named("met_" + module.name)) {
    throw PlacedError(argument.where, fmt::format("{} takes objects only. Did you mean {}?", module.name, other->name));
  }
  throw PlacedError(argument.where, fmt::format("{0} has no use for this: see 'cutflow explain {0}'.", module.name));
}

void Compiler::bind(const Module& module, const Term& call, Arguments& arguments, StageContext& context) {
  bool sound = true;
  for (const Term& term : call.parts) {
    sound &= diagnostics_.attempt([&] {
      const Parameter& parameter = parameter_for(module, term, arguments);
      convert(parameter, term, arguments.given[parameter.name], context);
    });
  }
  if (!sound) throw AlreadyReported();
  for (const Parameter& parameter : module.parameters) {
    if (arguments.has(parameter.name)) continue;
    if (parameter.required) {
      throw PlacedError(call.where, fmt::format("{} needs '{}'. {}", module.name, parameter.name, parameter.help));
    }
    if (parameter.expected && !card_.keyed) {
      diagnostics_.warning(call.where, fmt::format("{0} is not given '{1}'. {2} Did you mean to add {1}={1}?",
                                                   module.name, parameter.name, parameter.help));
    }
    const bool refers = parameter.type == ParameterType::value || parameter.type == ParameterType::missing;
    if (!refers || parameter.fallback != 0) continue;
    const std::string own(registry_.statistic_with_key(parameter.refers_to)->builtin_name);
    convert(parameter, Term::of_name(own, call.where), arguments.given[parameter.name], context);
  }
  if (module.needs_momenta) context.require_momenta();
  if (module.needs_charges) context.require(Need::charges);
}

void Compiler::build(const Term& call, const std::function<void()>& action) {
  try {
    action();
  } catch (const ArgumentError& fault) {
    const auto at_fault =
        std::ranges::find_if(call.parts, [&](const Term& part) { return spells(part.keyword, fault.parameter); });
    throw PlacedError(at_fault == call.parts.end() ? call.where : at_fault->where, fault.what());
  }
}

KnownValue Compiler::statistic(const Module& module, const Term& call, const std::string& owner, std::size_t further) {
  StageContext context(*this, owner);
  Arguments arguments(module, context);
  bind(module, call, arguments, context);
  if (!card_.keyed && lacks_objects(module, arguments)) {
    diagnostics_.warning(call.where,
                         fmt::format("{} is given no objects: see 'cutflow explain {}'.", module.name, module.name));
  }
  arguments.outputs = 1 + module.components.size() + further;
  arguments.output = new_values(arguments.outputs);
  Stage stage;
  build(call, [&] { stage = undefined_without_its_objects(module.statistic(arguments), arguments); });
  KnownValue known{arguments.output, arguments.display, add_stage(std::move(stage), context.after), &module};
  if (!module.components.empty()) known.components = {known.slot.index + 1};
  put_in_words(module, arguments, known);
  return known;
}

}  // namespace cutflow::cards
