#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "cutflow/cards/compiler/compiler.hpp"
#include "cutflow/cards/formula/arithmetic.hpp"
#include "cutflow/core/text.hpp"

namespace cutflow::cards {
namespace {

template <class Evaluate>
Stage fill_slot(ValueSlot slot, Evaluate evaluate) {
  return [slot, evaluate](Batch& batch) mutable {
    for (const std::uint32_t index : batch.alive) batch[index].value(slot) = evaluate(batch[index]);
  };
}

/// Whether a term only adds up or chooses among its leaves, so that it has their unit.
bool keeps_unit(const Term& term, const Registry& registry) {
  if (function_of(term, registry) == nullptr) return true;
  return spells("+ - abs min max sum mean norm", term.text) &&
         std::ranges::all_of(term.parts, [&](const Term& part) { return keeps_unit(part, registry); });
}

std::string cap_in_words(const Range& cap) {
  return cap.mode > 0 ? fmt::format("; raised to {} if lower or undefined", cap.min)
                      : fmt::format("; lowered to {} if higher or undefined", cap.max);
}

}  // namespace

void Compiler::make_value(Symbol& symbol) {
  const ValueDefinition& definition = *symbol.value;
  if (definition.faulty) return;
  const Term& formula = definition.formula;
  const bool calls_module = formula.is(Term::Kind::call) && function_of(formula, registry_) == nullptr;
  const Module* module = calls_module ? registry_.statistic_named(formula.text) : nullptr;
  if (!definition.further.empty() && (module == nullptr || !module->spreads)) {
    throw PlacedError(definition.where, "this has a single output, so it cannot name further ones.");
  }
  KnownValue known =
      module != nullptr ? statistic(*module, formula, definition.name, definition.further.size()) : stored(formula);
  if (module == nullptr) known.words = print(formula);
  if (!card_.keyed && (module == nullptr || !known.named_by_module)) known.display.symbol = definition.name;
  known.display.symbol = definition.label.value_or(known.display.symbol);
  known.display.unit = definition.unit.value_or(known.display.unit);

  for (std::uint32_t i = 0; i < definition.further.size(); ++i) {
    Symbol* more = find(definition.further[i]);
    if (more == nullptr) continue;
    more->known_value = {{known.slot.index + i + 1}, known.display, known.after};
    more->known_value.display.symbol = more->name;
  }
  if (const Range cap = definition.cap; cap.mode != 0) {
    const ValueSlot raw = std::exchange(known.slot, new_values(1));
    const auto capped = [raw, cap](const Event& event) { return cap.cap(event.value(raw)); };
    known.after = add_stage(fill_slot(known.slot, capped), known.after);
    known.words += cap_in_words(cap);
  }
  const std::string more = definition.further.empty() ? "" : " to " + definition.further.back();
  result_.values.push_back({definition.name + more, known.words});
  symbol.known_value = std::move(known);
}

const Quantity& Compiler::quantity(const std::string& name, Span where) const {
  if (const Quantity* found = registry_.quantity_named(name)) return *found;
  std::vector<std::string> known;
  for (const Quantity& other : registry_.quantities()) known.push_back(other.name);
  const std::string advice = text::suggestion(name, known);
  throw PlacedError(where, fmt::format("an object has no quantity {}.{}", text::quoted(name),
                                       advice.empty() ? " 'cutflow explain' lists them." : advice));
}

KnownValue Compiler::member(const Term& term) {
  const Term& owner = term.parts[0];
  if (owner.is(Term::Kind::index)) {
    const KnownList objects = list(owner.parts[0]);
    const Quantity& read = quantity(term.text, term.where);
    StageContext context(*this, "");
    context.require(read);
    merge(context.after, objects.after);
    const auto place = static_cast<std::ptrdiff_t>(owner.number);
    KnownValue known{new_values(1), read.display};
    known.display.symbol += card_.keyed ? fmt::format("({} #{})", objects.title, place + 1) : "(" + print(owner) + ")";
    const auto evaluate = [&read, slot = objects.slot, place](const Event& event) {
      const Object* object = object_at(event.list(slot), place);
      return object == nullptr ? undefined : read(*object);
    };
    known.after = add_stage(fill_slot(known.slot, evaluate), context.after);
    return known;
  }
  if (is_list(owner)) {
    throw PlacedError(term.where,
                      fmt::format("say of which object, as in {0}[0].{1}, or combine them, as in max({0}.{1}). "
                                  "To choose objects by it, use 'where' under 'objects'.",
                                  owner.text, term.text));
  }
  KnownValue whole = leaf(owner);
  if (whole.slot.index == 0) return whole;
  if (whole.module == nullptr || whole.module->components.empty()) {
    throw PlacedError(term.where, text::quoted(print(owner)) + " is a plain number, and has no parts.");
  }
  if (text::same_but_for_case(term.text, "pt")) return whole;
  std::vector<std::string> names{"pt"};
  for (const Component& component : whole.module->components) {
    if (text::same_but_for_case(component.name, term.text)) {
      KnownValue known{
          {whole.components.index + static_cast<std::uint32_t>(names.size() - 1)}, component.display, whole.after};
      known.display.symbol += "(" + whole.display.symbol + ")";
      return known;
    }
    names.emplace_back(component.name);
  }
  throw PlacedError(term.where, "its parts are " + text::join(names, ", ") + ".");
}

/// A function of one quantity of every object, such as sum(jets.pt).
KnownValue Compiler::over_list(const Term& term) {
  const Term& column = term.parts[0];
  const KnownList objects = list(column.parts[0]);
  const Quantity& read = quantity(column.text, column.where);
  StageContext context(*this, "");
  context.require(read);
  merge(context.after, objects.after);
  KnownValue known{new_values(1), {print(term)}};
  if (spells("min max sum mean norm rms", term.text)) known.display.unit = read.display.unit;
  const auto evaluate = [&read, slot = objects.slot, combine = registry_.function_named(term.text)->evaluate,
                         of_nothing = term.is_call("sum") ? 0 : undefined,
                         numbers = std::vector<double>()](const Event& event) mutable {
    numbers.clear();
    for (const Object* object : event.list(slot)) numbers.push_back(read(*object));
    return numbers.empty() ? of_nothing : std::ranges::all_of(numbers, is_defined) ? combine(numbers) : undefined;
  };
  known.after = add_stage(fill_slot(known.slot, evaluate), context.after);
  return known;
}

KnownValue Compiler::called(const Term& term) {
  if (term.is_call("count")) {
    if (term.parts.size() != 1) throw PlacedError(term.where, "count takes one list, as in count(jets).");
    const KnownList counted = list(term.parts[0]);
    return {counted.count, Display::count("N(" + counted.title + ")"), counted.after};
  }
  if (registry_.function_named(term.text) != nullptr) return over_list(term);
  if (const Module* module = registry_.statistic_named(term.text)) return statistic(*module, term, print(term), 0);
  std::vector<std::string> known{"count"};
  for (const Function& function : registry_.functions()) known.emplace_back(function.name);
  for (const Module& module : registry_.modules()) {
    if (!module.is_step()) known.push_back(module.name);
  }
  std::string advice = text::suggestion(term.text, known);
  if (const Module* shown = statistic_shown_as(term.text)) advice = " Did you mean '" + shown->name + "'?";
  if (const Module* keyed = registry_.statistic_with_key(term.text)) advice = " Here it is called " + keyed->name + ".";
  if (spells("len size n num number", term.text)) advice = " Did you mean 'count'?";
  throw PlacedError(term.where, fmt::format("unknown function or statistic {}.{}", text::quoted(term.text),
                                            advice.empty() ? " 'cutflow explain' lists them." : advice));
}

KnownValue Compiler::leaf(const Term& term) {
  if (is_list(term)) {
    throw PlacedError(term.where,
                      term.is(Term::Kind::index)
                          ? fmt::format("this is an object. Name a quantity, as in {}.pt.", print(term))
                          : fmt::format("this is a list. Did you mean count({0}) or {0}[0].pt?", term.text));
  }
  if (term.is(Term::Kind::name)) {
    Symbol* symbol = find(term.text);
    if (symbol == nullptr) fail_unknown(term, false);
    return resolve(*symbol, term.where).known_value;
  }
  if (!term.is(Term::Kind::member) && !term.is(Term::Kind::call))
    throw PlacedError(term.where, "this must be a number.");
  const std::string spelled = print(term);
  if (const auto found = leaves_.find(spelled); found != leaves_.end()) return found->second;
  KnownValue known = term.is(Term::Kind::member) ? member(term) : called(term);
  return leaves_[spelled] = std::move(known);
}

Variable Compiler::variable(const Term& term) {
  Variable result;
  std::vector<Display> displays;
  result.value = compile_formula(term, registry_, [&](const Term& part) {
    KnownValue known;
    diagnostics_.attempt([&] { known = leaf(part); });
    merge(result.after, known.after);
    displays.push_back(known.display);
    return known.slot.index;
  });
  if (displays.size() == 1 && function_of(term, registry_) == nullptr) {
    result.display = displays.front();
    return result;
  }
  result.display.symbol = print(term);
  if (is_yes_or_no(term) && !term.is_call("if")) result.display = {print(term), "", Precision::integer, 0, 1};
  const auto same_unit = [&](const Display& display) { return display.unit == displays.front().unit; };
  if (!displays.empty() && keeps_unit(term, registry_) && std::ranges::all_of(displays, same_unit)) {
    result.display.unit = displays.front().unit;
  }
  return result;
}

KnownValue Compiler::stored(const Term& term) {
  if (!term.is(Term::Kind::number) && function_of(term, registry_) == nullptr) return leaf(term);
  const Variable formula = variable(term);
  KnownValue known{new_values(1), formula.display};
  known.display.precision = Precision::scientific;
  const auto evaluate = [value = formula.value](const Event& event) { return value(event.values()); };
  known.after = add_stage(fill_slot(known.slot, evaluate), formula.after);
  return known;
}

}  // namespace cutflow::cards
