// The kinds of term, and the checks of their types.

#include "cutflow/cards/bind/formulas.hpp"

#include <fmt/format.h>

#include "cutflow/cards/syntax/formula/arithmetic.hpp"
#include "cutflow/core/event/column_parts.hpp"
#include "cutflow/core/text.hpp"

namespace cutflow::cards::bind {
namespace {

[[noreturn]] void refuse_list_as_number(Binder& binder, const Bound& node) {
  const Expr& expr = *node.syntax;
  const Type& item = *node.type.item;
  const std::string text = print(expr, Binding::primary);
  const auto refuse = [&](const std::string& message) { return PlacedError(expr.where, message); };
  if (item.is_list())
    throw refuse(fmt::format(
        "this is a list of lists. Take one, as in {0}[0], or loop, as in max(sum(each) for each in {0}).", text));
  if (item.kind == Type::Kind::text)
    throw refuse(fmt::format("this is a list of texts. Search it, as in \"word\" in {}.", text));
  if (node.type.is_objects()) throw refuse(fmt::format("this is a list. Did you mean count({0}) or {0}[0].pt?", text));
  const std::string bare = expr.text.substr(expr.text.find('_') + 1);
  const Bound* self = binder.scope.self;
  if (item.from_file && self != nullptr && expr.is(Expr::Kind::name) &&
      has_attribute(binder.context, *self->type.object, bare))
    throw refuse(fmt::format("this is the column of all objects. For the one at hand, write {}.", bare));
  if (expr.is(Expr::Kind::member)) {
    throw refuse(
        fmt::format("say of which object, as in {0}[0].{1}, or combine them, as in max({0}.{1}). "
                    "To choose objects by it, use 'where' under 'objects'.",
                    print(expr.parts[0], Binding::primary), expr.text));
  }
  throw refuse(
      fmt::format("this is a list of numbers. Take one, as in {0}[0], or combine them, as in max({0}).", text));
}

[[noreturn]] void refuse_list_as_condition(const Binder& binder, const Expr& expr) {
  const Expr* column = nullptr;
  expr.contains([&](const Expr& part) {
    if (part.is(Expr::Kind::member) && part.parts[0].is(Expr::Kind::name)) column = &part;
    return column != nullptr;
  });
  const std::string list = column != nullptr ? print(column->parts[0]) : "jets";
  const std::string name = column != nullptr ? column->text : "pt";
  const Span where = column != nullptr ? column->where : expr.where;
  if (binder.scope.self != nullptr) {
    throw PlacedError(
        where,
        fmt::format(
            "this is about a whole list. For the object at hand, write just {}; for others, any(...) or all(...).",
            name));
  }
  throw PlacedError(where, fmt::format("say of which object, as in {}[0].{}, or write any(...) or all(...) around it. "
                                       "To choose objects by it, use 'where' under 'objects'.",
                                       list, name));
}

/// Only the items of a loop over one stored list have a place where new objects can be kept.
bool makes_transient_objects(const Bound& list) {
  const Bound& loop = list.resolved();
  if (loop.op != Op::loop || !loop.type.item->object->is_sum) return false;
  return loop.free != 0 ||
         std::ranges::count_if(loop.as<Variables>().each, [](const Bound* one) { return one != nullptr; }) > 1;
}

}  // namespace

const Bound* bind_formula(Binder& binder, const Expr& expr) {
  switch (expr.kind) {
    case Expr::Kind::number:
      return binder.constant(expr, {expr.number, expr.low_part},
                             {.unit_sources = {.in_gev = expr.has_unit, .written = expr.has_unit}});
    case Expr::Kind::text:
      return bind_text(binder, expr, expr.text);
    case Expr::Kind::name:
      return bind_name(binder, expr);
    case Expr::Kind::call:
      return bind_call(binder, expr);
    case Expr::Kind::index:
      return bind_index(binder, expr);
    case Expr::Kind::slice:
      return bind_slice(binder, expr);
    case Expr::Kind::member:
      return bind_member(binder, expr);
    case Expr::Kind::comprehension:
      return bind_loop(binder, expr);
    case Expr::Kind::sequence:
      break;
  }
  throw PlacedError(expr.where,
                    "this must be a single value. Within [...] or {...}, YAML needs quotes around a formula that holds "
                    "a comma or brackets.");
}

const Bound* bind_text(Binder& binder, const Expr& syntax, const std::string& words) {
  binder.context.texts.insert(words);
  const LargeNumber code{static_cast<double>(column_part::code_of(words))};
  return binder.make({.type = {Type::Kind::text}, .syntax = &syntax, .text = words, .constant = code});
}

const Bound* as_text_if_quoted(Binder& binder, const Bound* node) {
  const Expr& written = *node->resolved().syntax;
  if (!written.is(Expr::Kind::number) || written.text.empty()) return node;
  return binder.alias(*node->syntax, bind_text(binder, written, written.text),
                      Type{.kind = Type::Kind::text, .adjustable = true});
}

void refuse_as_number(Binder& binder, const Bound& node) {
  if (node.type.is_list()) refuse_list_as_number(binder, node);
  const std::string text = print(*node.syntax, Binding::primary);
  if (node.type.kind != Type::Kind::text)
    throw PlacedError(node.where(), fmt::format("this is an object. Name a quantity, as in {}.pt.", text));
  const std::string advice = node.type.from_file ? fmt::format(" Compare it, as in {} == \"word\".", text) : "";
  throw PlacedError(node.where(), "this is a text, and must be a number." + advice);
}

void expect_number(Binder& binder, const Bound& node) {
  if (!node.type.is_number()) refuse_as_number(binder, node);
}

const Bound* bind_number(Binder& binder, const Expr& expr) {
  const Bound* found = bind_formula_or_count(binder, expr);
  expect_number(binder, *found);
  return found;
}

const Bound* bind_condition(Binder& binder, const Expr& expr, std::string_view complaint) {
  const Bound* found = bind_formula(binder, expr);
  const Type& type = found->type;
  if (found->is_missing()) return found;
  if (type.is_list() && type.item->kind == Type::Kind::condition && !expr.is(Expr::Kind::name))
    refuse_list_as_condition(binder, expr);
  expect_number(binder, *found);
  if (type.kind == Type::Kind::condition || type.may_be_condition) return found;
  if (type.from_file)
    throw PlacedError(expr.where,
                      fmt::format("this is a number in the file, and no condition. Compare it: {} != 0.", print(expr)));
  if (found->has_role(Function::Role::bit_and))
    throw PlacedError(expr.where, fmt::format("this is a number. Compare it: ({}) != 0.", print(expr)));
  throw PlacedError(expr.where, std::string(complaint));
}

const Bound* bind_subject(Binder& binder, const Expr& expr) {
  const bool is_hidden = binder.scope.self != nullptr && expr.is(Expr::Kind::name) &&
                         binder.registry.quantity_named(expr.text) != nullptr && binder.find(expr.text) != nullptr;
  if (!is_hidden) return bind_formula(binder, expr);
  const InnerScope inner(binder);
  binder.scope.self = nullptr;
  return bind_name(binder, expr);
}

const Bound* bind_object_or_list(Binder& binder, const Expr& expr) {
  const Bound* found = bind_subject(binder, expr);
  const bool is_constant_word = expr.is(Expr::Kind::name) && found->constant && found->op != Op::alias &&
                                found->op != Op::reference && is_one_of("pi electron muon tau", expr.text);
  if (!is_constant_word || !binder.card.dialect.names_files_columns) return found;
  if (binder.context.options.awaits_file) return unknown_name(binder, expr, /*list_wanted=*/true);
  const FileName::Kind kind = binder.context.schema().find(expr.text).kind;
  return kind >= FileName::Kind::collection && kind <= FileName::Kind::object ? name_in_file(binder, expr.text, expr)
                                                                              : found;
}

const Bound* bind_list(Binder& binder, const Expr& expr) {
  const Bound* found = bind_object_or_list(binder, expr);
  const Schema* schema = binder.context.options.schema;
  if (found->is_missing() || found->type.is_list() || schema == nullptr) return found;
  const auto is_single_object = [&](const Expr& part) {
    return part.is(Expr::Kind::name) && binder.context.schema().find(part.text).kind == FileName::Kind::object;
  };
  if (!expr.contains(is_single_object)) return found;
  const InnerScope inner(binder);
  binder.scope.lists_single_objects = true;
  try {
    const Bound* list = bind_object_or_list(binder, expr);
    return list->is_missing() ? found : list;
  } catch (const PlacedError&) {
    return found;
  }
}

const Bound* bind_objects(Binder& binder, const Expr& expr) {
  if (binding_of(expr.text, expr.parts.size()) == Binding::sum && expr.is(Expr::Kind::call) &&
      binder.registry.function_named(expr.text)->role == Function::Role::add &&
      bind_subject(binder, expr.parts[0])->type.is_list())
    throw PlacedError(expr.where, "several lists go in brackets, as in [jets, leptons].");
  const Bound* found = bind_object_or_list(binder, expr);
  if (found->is_missing()) {
    const bool is_unknown = expr.is(Expr::Kind::name) && found->syntax == &expr && binder.find(expr.text) == nullptr;
    return is_unknown ? unknown_name(binder, expr, /*list_wanted=*/true) : found;
  }
  if (found->type.is_object())
    return binder.make_list({Op::as_list, {}, &expr, {found}}, {Type::Kind::object, found->type.object}, {.most = 1});
  if (!found->type.is_objects()) {
    if (!expr.is(Expr::Kind::name)) throw PlacedError(expr.where, "this must be a list of objects, such as jets.");
    // A file's collection Muon takes the place of the constant muon.
    const std::string advice = binder.find(expr.text) == nullptr ? advice_on_files(binder) : "";
    throw PlacedError(expr.where, text::quoted(expr.text) + " is a value, not a list of objects." + advice);
  }
  if (makes_transient_objects(*found))
    throw PlacedError(expr.where, "a loop cannot make a list of new objects. Use 'combine' under 'objects'.");
  return found;
}

Operands bind_arguments(Binder& binder, const Expr& call) {
  return binder.bind_each(call.parts.size(),
                          [&](std::size_t i) { return bind_formula_or_count(binder, call.parts[i]); });
}

double fixed_number(const Binder& binder, const Expr& expr) {
  // Within a function of the card, an argument may be a fixed number too.
  Parameters known = binder.parameters;
  for (const auto& [name, local] : binder.scope.locals) {
    known.erase(name);
    if (local->constant && local->type.is_number()) known[name] = Expr::of_number(local->fixed());
  }
  return cards::fixed_number(expr, binder.registry, known);
}

}  // namespace cutflow::cards::bind
