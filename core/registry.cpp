#include "cutflow/core/registry.hpp"

#include <stdexcept>

#include "cutflow/core/text.hpp"

namespace cutflow {
namespace {

template <class Item, class Test>
const Item* first_that(const std::deque<Item>& items, Test test) {
  const auto found = std::ranges::find_if(items, test);
  return found == items.end() ? nullptr : &*found;
}

/// `known` tells whether a single spelling is taken.
template <class Known>
void refuse_if_taken(std::string_view spellings, const Known& known) {
  for (const std::string_view spelling : text::words(spellings)) {
    if (known(spelling)) throw std::invalid_argument(text::quoted(spelling) + " is registered already");
  }
}

}  // namespace

bool spells(std::string_view spellings, std::string_view key) {
  for (std::size_t start = 0, end = 0; start < spellings.size() && start + key.size() <= spellings.size();
       start = ++end) {
    while (end < spellings.size() && spellings[end] != ' ') ++end;
    if (end - start == key.size() && text::same_but_for_case(spellings.substr(start, key.size()), key)) return true;
  }
  return false;
}

void Registry::add(Module module) {
  if (module.is_step()) {
    refuse_if_taken(module.key, [&](std::string_view key) { return module_with_key(key, module.kind); });
    refuse_if_taken(module.name, [&](std::string_view name) { return step_named(name); });
  } else {
    refuse_if_taken(module.key, [&](std::string_view key) { return statistic_with_key(key); });
    refuse_if_taken(module.name, [&](std::string_view name) { return can_be_called(name); });
  }
  modules_.push_back(std::move(module));
}

void Registry::add(Quantity quantity) {
  refuse_if_taken(quantity.key, [&](std::string_view key) { return quantity_with_key(key); });
  refuse_if_taken(quantity.name, [&](std::string_view name) { return quantity_named(name); });
  quantities_.push_back(std::move(quantity));
}

void Registry::add(const Function& function) {
  refuse_if_taken(function.key, [&](std::string_view key) { return function_with_key(key); });
  refuse_if_taken(function.name, [&](std::string_view name) { return can_be_called(name); });
  functions_.push_back(function);
}

bool Registry::can_be_called(std::string_view name) const {
  return spells("count", name) || function_named(name) != nullptr || statistic_named(name) != nullptr;
}

const Module* Registry::module_with_key(std::string_view key, ModuleKind kind) const {
  return first_that(modules_, [&](const Module& module) {
    return module.kind == kind && (spells(module.key, key) || spells(module.old_key, key));
  });
}

const Module* Registry::statistic_with_key(std::string_view key) const {
  const Module* module = module_with_key(key, ModuleKind::statistic);
  return module != nullptr ? module : module_with_key(key, ModuleKind::derived);
}

const Module* Registry::statistic_named(std::string_view name) const {
  return first_that(modules_, [&](const Module& module) { return !module.is_step() && spells(module.name, name); });
}

const Module* Registry::step_named(std::string_view name) const {
  return first_that(modules_, [&](const Module& module) { return module.is_step() && spells(module.name, name); });
}

const Quantity* Registry::quantity_with_key(std::string_view key) const {
  return first_that(quantities_, [&](const Quantity& quantity) { return spells(quantity.key, key); });
}

const Quantity* Registry::quantity_named(std::string_view name) const {
  return first_that(quantities_, [&](const Quantity& quantity) { return spells(quantity.name, name); });
}

const Function* Registry::function_with_key(std::string_view key) const {
  return first_that(functions_, [&](const Function& function) { return spells(function.key, key); });
}

const Function* Registry::function_named(std::string_view name) const {
  return first_that(functions_, [&](const Function& function) { return spells(function.name, name); });
}

}  // namespace cutflow
