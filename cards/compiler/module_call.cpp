#include "cutflow/cards/compiler/module_call.hpp"

#include <fmt/ranges.h>

#include "cutflow/cards/formula/parser.hpp"

namespace cutflow::cards {
namespace {

void move_to(Term& term, Span where) {
  term.where = where;
  for (Term& part : term.parts) move_to(part, where);
}

}  // namespace

void Compiler::ModuleCall::build(const std::function<void()>& action) const {
  try {
    action();
  } catch (const ArgumentError& fault) {
    const auto at_fault =
        std::ranges::find_if(call_.parts, [&](const Term& part) { return spells(part.keyword, fault.parameter); });
    throw PlacedError(at_fault == call_.parts.end() ? call_.where : at_fault->where, fault.what());
  }
}

Value Compiler::ModuleCall::condition() {
  if (formulas.contains(arguments.condition)) return formulas.at(arguments.condition);
  const Inner inner(compiler_);
  std::vector<std::pair<std::string, Value>> locals;
  for (const Parameter& parameter : module_.parameters) {
    if (!takes_objects(parameter)) continue;
    const auto lists = [&](const std::vector<Term>& terms) { return compiler_.each_list(terms); };
    const auto& [taken, left_out] = list_terms_[parameter.name];
    locals.emplace_back(parameter.name, compiler_.less(compiler_.united(lists(taken), call_.where), lists(left_out)));
  }
  compiler_.enter_step(*subject_);
  compiler_.scope_.locals = std::move(locals);
  compiler_.scope_.generated = true;
  Term term = parse_formula(arguments.condition, 0);
  move_to(term, call_.where);
  return compiler_.number(term);
}

ListSlot Compiler::ModuleCall::list_slot(const Value& list) {
  const Value stored = list.list ? compiler_.settled(compiler_.ordered(list)) : list;
  const std::pair entry(stored.thing->whole, stored.list ? stored.list->domain : 0);
  const auto place = std::ranges::find(lists_, entry) - lists_.begin();
  if (place == std::ssize(lists_)) lists_.push_back(entry);
  return {static_cast<std::uint32_t>(place + 1)};
}

ValueSlot Compiler::ModuleCall::value_slots(std::size_t count, Node first) {
  const ValueSlot slot{static_cast<std::uint32_t>(values_.size() + 1)};
  values_.push_back(first);
  values_.resize(values_.size() + count - 1, graph::nothing);
  return slot;
}

std::string Compiler::ModuleCall::key() const {
  std::string key = fmt::format("{} {} {} {}", module_.name, static_cast<int>(module_.kind), lists_, values_);
  for (const auto& [name, given] : arguments.given) {
    key += fmt::format(" {} {} {} {} {} {} {} {} {} {}", name, given.numbers, given.words, given.range.min,
                       given.range.max, given.range.mode, given.missing.index, given.value.index, given.formulas.size(),
                       given.reversed);
    for (const ListSlot slot : given.included) key += fmt::format("+{}", slot.index);
    for (const ListSlot slot : given.excluded) key += fmt::format("-{}", slot.index);
  }
  return key;
}

graph::ModuleSlots Compiler::ModuleCall::slots(std::string name) const {
  graph::Graph& graph = compiler_.graph_;
  graph::ModuleSlots slots{std::move(name), {}, values_, graph.notice_count};
  for (const auto& [objects, domain] : lists_) {
    slots.bundles.push_back(domain == 0 ? bundle_each(graph, objects, needs_momenta_)
                                        : bundle(graph, objects, domain, needs_momenta_));
  }
  return slots;
}

NoticeSlot Compiler::ModuleCall::notice(std::string text) {
  // Those of the variations come after all that are reported.
  if (compiler_.nominal_) compiler_.shop_.result.pipeline.notices.push_back(owner + ": " + text);
  return {static_cast<std::uint32_t>(compiler_.graph_.notice_count++)};
}

std::size_t Compiler::ModuleCall::event_extra(std::string name) {
  return value_slots(1, graph::event_column(compiler_.graph_, compiler_.request("", name), name)).index;
}

void Compiler::ModuleCall::require(const Quantity& quantity) {
  demands.required |= quantity.needs;
  demands.auxiliary = std::max(demands.auxiliary, quantity.column);
  needs_momenta_ |= quantity.needs_momentum;
}

void Compiler::ModuleCall::runs_program(std::string path) {
  std::vector<std::string>& programs = compiler_.shop_.result.pipeline.programs;
  if (std::ranges::count(programs, path) == 0) programs.push_back(std::move(path));
}

}  // namespace cutflow::cards
