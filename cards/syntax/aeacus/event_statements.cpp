#include <fmt/format.h>

#include "cutflow/cards/syntax/aeacus/lowering.hpp"

namespace cutflow::cards::aeacus {
namespace {

/// The flags of OUT:[...]: 1 shows a value, -1 or 2 hides it, and 0 leaves it as it is.
std::vector<int> output_flags(const Setting* out) {
  std::vector<int> flags;
  for (const Value& value : out == nullptr ? std::span<const Value>() : out->values) {
    const Setting single{out->key, out->where, {value}};
    const int flag = whole_number(&single, -1, 2);
    flags.push_back(flag == 2 ? -1 : flag);
  }
  return flags;
}

}  // namespace

void Lowering::lower_statistic(const Statement& statement, const Order& order) {
  const Module& module = *registry_.statistic_with_key(statement.key);
  const std::string name = keyed_name(statement.key, statement.index);
  const bool builtin = statement.index == 0 && !module.builtin_name.empty();
  if (statement.index == 0 && !builtin) {
    diagnostics_.warning(statement.where,
                         fmt::format("AEACuS would ignore {}, but here it runs. Its first index is 001.", name));
  }
  Settings settings(statement);
  ValueDefinition definition{name, statement.where};
  // A built-in value takes no arguments from the card.
  const Statement bare{statement.key, 0, 0, statement.where};
  Settings none(bare);
  const bool sound = !statement.damaged && diagnostics_.attempt([&] {
    definition.formula = call(module, statement.where, {}, builtin ? none : settings, {statement, ""});
    if (statement.further > 0 && !module.spreads) {
      throw PlacedError(statement.where, statement.key + " has a single output, so it takes a single index.");
    }
  });
  for (int i = 1; i <= statement.further; ++i)
    definition.further.push_back(keyed_name(statement.key, statement.index + i));

  Range cut;
  std::vector<int> flags;
  if (const Setting* setting = settings.take("CUT")) diagnostics_.attempt([&] { cut = range_of(setting->values); });
  diagnostics_.attempt([&] { flags = output_flags(settings.take("OUT")); });
  const auto flag = [&](std::size_t place) { return place < flags.size() ? flags[place] : 0; };
  if (cut.caps()) definition.cap = cut;
  if (rests_on_hollow_) {
    hollow_.emplace(name, *rests_on_hollow_);
    if (cut.active())
      diagnostics_.error(*rests_on_hollow_, fmt::format("this is never defined, and the cut {} rests on it.", name));
  }
  definition.has_error = !sound;
  const std::vector<std::string> further = definition.further;
  define(std::move(definition));

  if (cut.active() || flag(0) >= 0) show(name, order, builtin && statement.settings.empty());
  for (const Component& component : module.components) {
    const std::string part = keyed_name(component.key, statement.index);
    offer({part, statement.where, Expr::of_member(Expr::of_name(name), std::string(component.name))});
    if (flag(component.output_flag) == 1) show(part, order);
  }
  for (std::size_t i = 1; i <= further.size(); ++i) {
    if (flag(flags.size() == 1 ? 0 : i) < 0) continue;
    show(further[i - 1], {std::get<Phase>(order), statement.index + i, std::get<2>(order)});
  }
  const std::string_view group = module.kind == ModuleKind::derived ? "USR" : "EVT";
  diagnostics_.attempt([&] { add_cut(statement, settings, {Expr::of_name(name, statement.where), cut}, group); });
  if (!statement.damaged) settings.report_others(diagnostics_);
}

}  // namespace cutflow::cards::aeacus
