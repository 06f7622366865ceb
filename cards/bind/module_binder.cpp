// The slots of a module, and its building.

#include "cutflow/cards/bind/module_binder.hpp"

#include <fmt/ranges.h>

#include "cutflow/cards/bind/base_lists.hpp"
#include "cutflow/cards/bind/formulas.hpp"

namespace cutflow::cards::bind {
namespace {

std::string key_of(const Module& module, const Arguments& arguments) {
  std::string key =
      fmt::format("{} {} {} {}", module.name, static_cast<int>(module.kind), arguments.output.index, arguments.outputs);
  for (const auto& [name, given] : arguments.given) {
    key += fmt::format(" {} {} {} {} {} {} {} {} {} {}", name, given.numbers, given.words, given.range.min,
                       given.range.max, given.range.mode, given.missing.index, given.value.index, given.formulas.size(),
                       given.reversed);
    for (const ListSlot slot : given.included) key += fmt::format("+{}", slot.index);
    for (const ListSlot slot : given.excluded) key += fmt::format("-{}", slot.index);
  }
  return key;
}

}  // namespace

bool is_given_no_objects(const ModuleUse& use) {
  const auto gives_objects = [](const ModuleUse::Given& given) { return takes_objects(*given.parameter); };
  return std::ranges::any_of(use.module->parameters, takes_objects) && std::ranges::none_of(use.given, gives_objects);
}

Operands operands_of(const ModuleUse& use) {
  Operands operands = use.lists;
  std::ranges::copy_if(use.values, std::back_inserter(operands), [](const Bound* value) { return value != nullptr; });
  return operands;
}

ModuleBinder::ModuleBinder(Binder& binder, const Module& module, const Expr& call, const Bound* subject)
    : binder_(binder),
      module_(module),
      call_(call),
      subject_(subject),
      arguments_(module, *this),
      use_(std::make_shared<ModuleUse>()) {
  use_->module = &module;
  use_->call = &call;
  use_->owner = binder.scope.owner;
  use_->needs_momenta = module.needs_momenta;
  if (module.needs_charges) use_->demands.required |= bit(Need::charges);
  binder.bind_each(call.parts.size(), [&](std::size_t i) {
    const std::size_t before = missing_.size();
    const Expr& argument = call.parts[i];
    const Parameter& parameter = argument.keyword.empty() ? parameter_for(argument) : named_parameter(argument);
    if (missing_.size() == before) convert(parameter, argument);
    return missing_.size() > before ? missing_.back() : binder.constant(argument, {});
  });
  if (!missing_.empty()) return;
  add_defaults();
  require_momenta();
}

/// Without a transverse momentum, a module that reads four-vectors has nothing to work on.
void ModuleBinder::require_momenta() {
  if (!module_.needs_momenta) return;
  if (subject_ != nullptr) {
    if (const Bound* absent = absent_quantity(binder_, *subject_->type.item->object, "px", call_))
      missing_.push_back(absent);
  }
  for (const ModuleUse::Given& given : use_->given) {
    for (const auto& [list, excluded] : given.lists) {
      const Bound* absent =
          excluded ? nullptr : absent_quantity(binder_, *list->type.item->object, "px", *list->syntax);
      if (absent != nullptr) missing_.push_back(absent);
    }
  }
}

bool ModuleBinder::is_there(const Bound* node) {
  if (node->is_missing()) missing_.push_back(node);
  return !node->is_missing();
}

const Bound* ModuleBinder::build(const std::function<void()>& action) {
  if (!missing_.empty()) return binder_.missing_among(missing_);
  try {
    action();
  } catch (const ArgumentError& error) {
    const auto refused =
        std::ranges::find_if(call_.parts, [&](const Expr& part) { return is_one_of(part.keyword, error.parameter); });
    throw PlacedError(refused == call_.parts.end() ? call_.where : refused->where, error.what());
  }
  use_->arguments = arguments_.given;
  use_->display = arguments_.display;
  use_->key = key_of(module_, arguments_);
  return binder_.missing_among(missing_);
}

const Bound* ModuleBinder::build_statistic(std::size_t outputs, std::string owner) {
  use_->owner = std::move(owner);
  use_->outputs = arguments_.outputs = outputs;
  use_->output = arguments_.output = value_slot(nullptr);
  use_->values.resize(use_->values.size() + outputs - 1);
  return build([&] { use_->stage = module_.statistic(arguments_); });
}

const Bound* ModuleBinder::build_step() {
  return build([&] {
    use_->step = module_.step(arguments_);
    if (use_->step.work) use_->input = list_slot(subject_);
  });
}

const Bound* ModuleBinder::formula(std::string_view parameter) const {
  const auto found = std::ranges::find_if(
      use_->given, [&](const ModuleUse::Given& given) { return given.parameter->name == parameter; });
  return found == use_->given.end() ? nullptr : found->formula;
}

ListSlot ModuleBinder::list_slot(const Bound* list) {
  std::vector<const Bound*>& lists = use_->lists;
  const auto place = std::ranges::find(lists, list->id, &Bound::id) - lists.begin();
  if (place == std::ssize(lists)) lists.push_back(list);
  return {static_cast<std::uint32_t>(place + 1)};
}

ValueSlot ModuleBinder::value_slot(const Bound* value) {
  use_->values.push_back(value);
  return {static_cast<std::uint32_t>(use_->values.size())};
}

ListSlot ModuleBinder::visible_objects() {
  const Bound* visible = bind::visible_objects(binder_, call_);
  return is_there(visible) ? list_slot(visible) : ListSlot();
}

NoticeSlot ModuleBinder::notice(std::string text) {
  use_->notices.push_back(std::move(text));
  return {static_cast<std::uint32_t>(use_->notices.size() - 1)};
}

std::size_t ModuleBinder::event_extra(std::string name) {
  return value_slot(binder_.make({.op = Op::event_column, .syntax = &call_, .text = std::move(name)})).index;
}

void ModuleBinder::require(const Quantity& quantity) {
  use_->demands.required |= quantity.needs;
  use_->demands.auxiliary = std::max(use_->demands.auxiliary, quantity.column);
  use_->needs_momenta |= quantity.needs_momentum;
}

}  // namespace cutflow::cards::bind
