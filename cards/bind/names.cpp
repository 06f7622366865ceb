// What a bare name means: in the card, or else in the file.

#include <fmt/format.h>

#include "cutflow/cards/bind/base_lists.hpp"
#include "cutflow/cards/bind/detector.hpp"
#include "cutflow/cards/bind/formulas.hpp"
#include "cutflow/cards/syntax/formula/arithmetic.hpp"
#include "cutflow/core/text.hpp"

namespace cutflow::cards::bind {
namespace {

/// The words electron, muon and tau are the numbers of those flavours. Any other gives 0.
double flavour_named(std::string_view word) {
  constexpr std::array<std::string_view, 3> words{"electron", "muon", "tau"};
  const auto* found = std::ranges::find(words, word);
  return found == words.end() ? 0 : static_cast<double>(found - words.begin() + 1);
}

/// In a step, the built-in quantities and the card's own attributes of the object at hand come before all else.
const Bound* name_of_self(Binder& binder, const Expr& name, const std::string& key) {
  const Bound* self = binder.scope.self;
  const RecordType& object = *self->type.object;
  if (key == "this") return binder.alias(name, self);
  const auto attribute = object.attributes.find(key);
  const bool is_own =
      (attribute != object.attributes.end() && !attribute->second.is_column) || (key == "parts" && object.has_parts());
  return is_own || binder.registry.quantity_named(key) != nullptr ? bind_attribute(binder, self, name.text, name)
                                                                  : nullptr;
}

/// What a detector hands on stands in for the file's own of that name.
const Bound* name_in_input(Binder& binder, const Expr& name) {
  const Bound* found = output_of_detector(binder, name);
  return found != nullptr ? found : name_in_file(binder, name.text, name);
}

const Bound* name_of_definition(Binder& binder, const Definition& definition, const Expr& name) {
  if (definition.base != nullptr) return use_base_list(binder, definition, name);
  if (!names_its_source(binder, definition, name)) return reference_to(binder, definition, name);
  if (const Bound* found = name_in_input(binder, name)) return found;
  return binder.missing(name,
                        {name.where, fmt::format("{} cannot be used here, as it is made from this very definition.{}",
                                                 text::quoted(definition.name), advice_on_files(binder))});
}

/// Like a parameter, it decides what else is bound, so data need not have the branches that only simulation reads.
/// Null while the card waits for a file, which may have a column of this name.
const Bound* built_in_is_data(Binder& binder, const Expr& name) {
  const CompileOptions& options = binder.context.options;
  binder.context.asks_if_data = true;
  if (options.awaits_file) return nullptr;
  return binder.constant(name, {options.is_data ? 1.0 : 0.0}, {.kind = Type::Kind::condition, .adjustable = true});
}

const Bound* name_outside_the_card(Binder& binder, const Expr& name, const std::string& key) {
  const Bound* self = binder.scope.self;
  if (self != nullptr && has_attribute(binder.context, *self->type.object, name.text))
    return bind_attribute(binder, self, name.text, name);
  if (const Bound* found = name_in_input(binder, name)) return found;
  if (key == "is_data" && binder.card.dialect.names_files_columns) return built_in_is_data(binder, name);
  const bool gives_way = is_one_of("m e", key) || trait_named(key);
  return self != nullptr && gives_way ? bind_attribute(binder, self, name.text, name) : nullptr;
}

}  // namespace

const Bound* reference_to(Binder& binder, const Definition& definition, const Expr& syntax) {
  const Definition& resolved = binder.resolve(definition, syntax.where);
  if (resolved.bound->is_missing()) return resolved.bound;
  return binder.make({Op::reference, resolved.bound->type, &syntax, {resolved.bound}, &resolved});
}

bool names_its_source(const Binder& binder, const Definition& definition, const Expr& name) {
  if (!binder.card.dialect.names_files_columns || definition.base != nullptr) return false;
  if (binder.is_in_progress(definition) && binder.scope.owner == definition.name) return true;
  const auto is_it = [&](const Expr& source) { return source.is(Expr::Kind::name) && source.text == name.text; };
  return definition.list != nullptr && name.text != definition.name &&
         std::ranges::any_of(definition.list->from, is_it);
}

const Bound* bind_name(Binder& binder, const Expr& name) {
  const std::string key = text::lower(name.text);
  const auto& locals = binder.scope.locals;
  for (std::size_t i = locals.size(); i-- > 0;) {
    if (locals[i].first == key) return binder.alias(name, locals[i].second);
  }
  if (const Bound* own = binder.scope.self != nullptr ? name_of_self(binder, name, key) : nullptr) return own;
  if (const auto parameter = binder.parameters.find(key); parameter != binder.parameters.end()) {
    const Bound* value = bind_formula(binder, parameter->second);
    Type type = value->type;
    type.adjustable = true;
    return binder.alias(name, value, type);
  }
  if (const Definition* definition = binder.find(key)) return name_of_definition(binder, *definition, name);
  if (const Function* function = function_of(name, binder.registry)) return apply_function(binder, *function, {}, name);

  // Files have collections and columns called Muon or Tau, so only the lower case is sure to be a flavour.
  const double flavour = flavour_named(key);
  if (flavour == 0 || name.text != key) {
    if (const Bound* found = name_outside_the_card(binder, name, key)) return found;
    if (flavour == 0 || binder.context.options.awaits_file) return unknown_name(binder, name, /*list_wanted=*/false);
  }
  return binder.make({.syntax = &name, .text = key, .constant = LargeNumber{flavour}});
}

}  // namespace cutflow::cards::bind
