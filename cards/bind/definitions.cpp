// The names that a card defines, and the order in which they are bound.

#include <fmt/format.h>

#include "cutflow/cards/bind/formulas.hpp"
#include "cutflow/cards/bind/steps.hpp"
#include "cutflow/cards/syntax/formula/arithmetic.hpp"
#include "cutflow/core/size_limits.hpp"
#include "cutflow/core/text.hpp"

namespace cutflow::cards::bind {
namespace {

std::vector<const Expr*> formulas_of(const Definition& definition) {
  if (definition.value != nullptr) return {&definition.value->formula};
  std::vector<const Expr*> formulas;
  if (const ListDefinition* list = definition.list) {
    for (const std::vector<Expr>* terms : {&list->from, &list->without, &list->combined, &list->steps}) {
      for (const Expr& expr : *terms) formulas.push_back(&expr);
    }
    if (list->keep) formulas.push_back(&*list->keep);
    if (list->pad_to) formulas.push_back(&*list->pad_to);
  }
  return formulas;
}

const Bound* capped(Binder& binder, const Bound* value, const Range& cap) {
  expect_number(binder, *value);
  const Type type{.object = value->type.object, .unit = value->type.unit, .unit_sources = value->type.unit_sources};
  return binder.make({Op::cap, type, value->syntax, {value}, cap}, fmt::format("{} {} {}", cap.min, cap.max, cap.mode));
}

/// The value, and then its further outputs.
Operands bind_value(Binder& binder, const ValueDefinition& definition) {
  if (definition.has_error) throw AlreadyReported();
  const Expr& formula = definition.formula;
  const bool calls_module = formula.is(Expr::Kind::call) && binder.card.function_named(formula.text) == nullptr;
  const Module* module = calls_module ? binder.registry.statistic_named(formula.text) : nullptr;
  if (!definition.further.empty() && (module == nullptr || !module->spreads))
    throw PlacedError(definition.where, "this has a single output, so it cannot name further ones.");
  Operands outputs = module != nullptr
                         ? bind_statistic(binder, *module, formula, definition.further.size(), /*is_named=*/true)
                         : Operands{bind_formula(binder, formula)};
  outputs.resize(1 + definition.further.size(), outputs.front());
  if (outputs.front()->is_missing()) return outputs;
  for (const Bound*& output : definition.unit ? std::span(outputs) : std::span<const Bound*>()) {
    Type item = output->type.each();
    item.unit = definition.unit.value_or("");
    output =
        binder.alias(*output->syntax, output, output->type.is_list() ? Type::list_of(item, output->type.shape) : item);
  }
  if (definition.cap.mode != 0) outputs.front() = capped(binder, outputs.front(), definition.cap);
  return outputs;
}

Parameters parameters_of_detector(const Parameters& of_card) {
  Parameters own;
  for (const auto& [key, value] : of_card) {
    if (key.starts_with(detector_prefix)) own[key.substr(detector_prefix.size())] = value;
  }
  return own;
}

}  // namespace

Binder::Binder(CompileContext& shared, const Card& source, Parameters given, const Binder* nominal)
    : context(shared), card(source), registry(shared.registry), parameters(std::move(given)), nominal_(nominal) {
  for (const auto& [key, value] : nominal != nullptr ? parameters : Parameters()) {
    const Expr& before = nominal->parameters.at(key);
    if (before.kind != value.kind || before.text != value.text || print(before) != print(value)) changed_.insert(key);
  }
  if (context.detector != nullptr && !card.is_detector) {
    detector = std::make_unique<Binder>(context, context.detector->card, parameters_of_detector(parameters),
                                        nominal != nullptr ? nominal->detector.get() : nullptr);
  }
  for (const ListDefinition& list : card.lists) {
    const Symbol* first = declare({.name = list.name, .list = &list}, list.where);
    for (std::size_t i = 0; first != nullptr && i < list.constituents.size(); ++i)
      declare({.name = list.constituents[i].name, .list = &list, .first = &first->definition, .place = i + 1},
              list.where);
  }
  for (const BaseList& base : base_lists) {
    const std::string name(base.name);
    Definition& definition = symbols_.try_emplace(name, Symbol{{.name = name}}).first->second.definition;
    // A detector may make such a list from others.
    const ListDefinition* list = definition.list;
    if (!card.is_detector || list == nullptr || (list->from.empty() && list->combined.empty())) definition.base = &base;
  }
  for (const ValueDefinition& value : card.values) {
    const Symbol* first = declare({.name = value.name, .value = &value}, value.where);
    for (std::size_t i = 0; first != nullptr && i < value.further.size(); ++i)
      declare({.name = value.further[i], .value = &value, .first = &first->definition, .place = i + 1}, value.where);
  }
  for (const Module& module : registry.modules()) {
    if (module.builtin_name.empty()) continue;
    const std::string name(module.builtin_name);
    const ValueDefinition& value =
        built_in_values_.emplace_back(ValueDefinition{.name = name, .formula = Expr::of_call(module.name, {})});
    symbols_.try_emplace(name, Symbol{{.name = name, .value = &value, .is_built_in = true}});
  }
}

Binder::Symbol* Binder::declare(Definition definition, Span where) {
  const std::string name = definition.name, key = text::lower(name);
  Diagnostics& diagnostics = context.diagnostics;
  if (function_of(Expr::of_name(name), registry) != nullptr || is_one_of("and or not", name)) {
    diagnostics.error(where, text::quoted(name) + " is a word of the language; choose another name.");
    return nullptr;
  }
  if (parameters.contains(key) || symbols_.contains(key)) {
    diagnostics.error(where, "the name " + text::quoted(name) + " is taken. Letter case does not set names apart.");
    return nullptr;
  }
  if (symbols_.size() + 1 == size_limits::definitions) {
    diagnostics.error(where, fmt::format("the card passes the limit of {} definitions.", size_limits::definitions));
    diagnostics.throw_if_any();
  }
  return &symbols_.try_emplace(key, Symbol{std::move(definition)}).first->second;
}

const Definition* Binder::find(std::string_view name) const {
  const auto found = symbols_.find(text::lower(name));
  return found == symbols_.end() ? nullptr : &found->second.definition;
}

Binder::Symbol& Binder::symbol_of(const Definition& definition) { return symbols_.at(text::lower(definition.name)); }

bool Binder::is_in_progress(const Definition& definition) const {
  return symbols_.at(text::lower(definition.name)).state == Symbol::State::in_progress;
}

bool Binder::is_optional(const Definition& definition) const {
  return symbols_.at(text::lower(definition.name)).is_optional;
}

std::vector<std::string> Binder::definition_names(bool only_lists) const {
  std::vector<std::string> names;
  for (const auto& [key, symbol] : symbols_) {
    if (symbol.definition.is_list() || !only_lists) names.push_back(symbol.definition.name);
  }
  return names;
}

const Definition& Binder::resolve(const Definition& definition, Span used_at) {
  Symbol& symbol = symbol_of(definition);
  Symbol& maker = symbol.definition.first != nullptr ? symbol_of(*symbol.definition.first) : symbol;
  if (maker.state == Symbol::State::in_progress) {
    const std::string_view advice =
        maker.definition.base == nullptr ? "" : " Give the narrowed list a new name, and take it 'from' this one.";
    throw PlacedError(used_at, fmt::format("{} cannot be used here, as it is made from this very definition.{}",
                                           text::quoted(maker.definition.name), advice));
  }
  const Symbol* known = nominal_ != nullptr ? &nominal_->symbols_.at(text::lower(maker.definition.name)) : nullptr;
  if (known != nullptr && known->definition.bound != nullptr && !rests_on_a_change(known->parameters))
    return nominal_->symbols_.at(text::lower(definition.name)).definition;
  if (maker.state == Symbol::State::waiting) bind_symbol(maker, used_at);
  used_parameters_.insert(maker.parameters.begin(), maker.parameters.end());
  if (symbol.definition.bound == nullptr) throw AlreadyReported();
  return symbol.definition;
}

void Binder::bind_symbol(Symbol& symbol, Span used_at) {
  if (waiting_ >= size_limits::waiting_definitions)
    throw PlacedError(used_at,
                      fmt::format("over {} definitions each wait for a later one; put them in order.", waiting_));
  Definition& definition = symbol.definition;
  Operands outputs;
  ++waiting_;
  symbol.state = Symbol::State::in_progress;
  symbol.parameters = in_own_scope(definition.title(), formulas_of(definition), [&] {
    outputs = definition.is_list() ? bind_list_definition(*this, definition) : bind_value(*this, *definition.value);
  });
  symbol.state = Symbol::State::done;
  --waiting_;
  if (outputs.empty()) return;
  definition.bound = outputs.front();
  bound_.push_back(&definition);
  for (std::size_t place = 1; place < outputs.size(); ++place) {
    const std::string& name = definition.list != nullptr ? definition.list->constituents[place - 1].name
                                                         : definition.value->further[place - 1];
    const auto further = symbols_.find(text::lower(name));
    if (further == symbols_.end() || further->second.definition.first != &definition) continue;
    further->second.definition.bound = outputs[place];
    bound_.push_back(&further->second.definition);
  }
}

std::set<std::string> Binder::in_own_scope(std::string owner, std::vector<const Expr*> text,
                                           const std::function<void()>& bind) {
  const InnerScope inner(*this);
  // A definition of the detector must not draw the same random numbers as the card's of that name.
  scope = {.owner = std::move(owner), .text = std::move(text), .call_places = card.is_detector ? " detector" : ""};
  std::set<std::string> outer = std::exchange(used_parameters_, {});
  for (const Expr* formula : scope.text) note_parameters_in(*formula);
  context.diagnostics.attempt(bind);
  return std::exchange(used_parameters_, std::move(outer));
}

const Bound* Binder::ask_detector(const Expr& name) {
  const Bound* found = nullptr;
  const std::set<std::string> used = detector->in_own_scope("", {}, [&] { found = bind_name(*detector, name); });
  for (const std::string& key : used) used_parameters_.insert(std::string(detector_prefix) + key);
  if (found == nullptr) throw AlreadyReported();
  return found;
}

void Binder::note_parameters_in(const Expr& expr) {
  if (parameters.empty()) return;
  if (expr.is(Expr::Kind::name) && parameters.contains(text::lower(expr.text)))
    used_parameters_.insert(text::lower(expr.text));
  for (const Expr& part : expr.parts) note_parameters_in(part);
}

bool Binder::rests_on_a_change(const std::set<std::string>& used) const {
  return std::ranges::any_of(changed_, [&](const std::string& key) { return used.contains(key); });
}

void Binder::mark_optional(const Expr& expr) {
  std::vector<const Expr*> waiting{&expr};
  while (!waiting.empty()) {
    const Expr& next = *waiting.back();
    waiting.pop_back();
    for (const Expr& part : next.parts) waiting.push_back(&part);
    const FunctionDefinition* function = next.is(Expr::Kind::call) ? card.function_named(next.text) : nullptr;
    if (function != nullptr && optional_functions_.insert(function).second) waiting.push_back(&function->formula);
    const auto named = next.is(Expr::Kind::name) ? symbols_.find(text::lower(next.text)) : symbols_.end();
    if (named != symbols_.end() && !std::exchange(named->second.is_optional, true))
      std::ranges::copy(formulas_of(named->second.definition), std::back_inserter(waiting));
  }
}

}  // namespace cutflow::cards::bind
