#include "cutflow/cards/syntax/aeacus/lowering.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "cutflow/cards/syntax/formula/arithmetic.hpp"
#include "cutflow/core/text.hpp"

namespace cutflow::cards::aeacus {

const BaseList* base_list_with_key(std::string_view key) {
  const auto* const found = std::ranges::find(base_lists, key, &BaseList::key);
  return found == base_lists.end() ? nullptr : found;
}

int whole_number(const Setting* setting, int least, int most) {
  if (setting == nullptr || setting->values.empty() || setting->values.front().is_undefined()) return 0;
  const double number = setting->values.front().number;
  if (setting->values.size() > 1 || !(number >= least && number <= most && number == std::trunc(number))) {
    throw PlacedError(setting->values.back().where,
                      fmt::format("{} takes one whole number from {} to {}.", setting->key, least, most));
  }
  return static_cast<int>(number);
}

std::vector<std::string> texts_of(const Setting* setting) {
  std::vector<std::string> texts;
  for (const Value& value : setting == nullptr ? std::span<const Value>() : setting->values) {
    if (value.is_undefined()) continue;
    if (!value.is(Value::Kind::text)) throw PlacedError(value.where, "this must be a text in double quotes.");
    if (!value.text.empty()) texts.push_back(value.text);
  }
  return texts;
}

std::optional<std::string> text_of(const Setting* setting) {
  const std::vector<std::string> texts = texts_of(setting);
  if (texts.size() > 1) throw PlacedError(setting->where, setting->key + " takes a single text.");
  return texts.empty() ? std::nullopt : std::optional(texts.front());
}

Range range_of(std::span<const Value> values) {
  std::array<double, 3> numbers{undefined, undefined, undefined};
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (i == numbers.size() || !values[i].is(Value::Kind::number)) {
      throw PlacedError(values[i].where, "a range is a minimum or [min, max, mode], with UNDEF for an open end.");
    }
    numbers[i] = values[i].number;
  }
  return {numbers[0], numbers[1], is_defined(numbers[2]) ? range_mode(numbers[2], values[2].where) : 0};
}

const Setting* Lowering::Settings::take(std::string_view spellings) {
  const Setting* found = nullptr;
  for (const std::string_view spelling : text::words(spellings)) {
    known_.emplace_back(spelling);
    const Setting* setting = statement_.find(spelling);
    if (setting != nullptr && found != nullptr) {
      throw PlacedError(setting->where, fmt::format("{} is another name for {}; give one.", setting->key, found->key));
    }
    found = found != nullptr ? found : setting;
  }
  return found;
}

void Lowering::Settings::report_others(Diagnostics& diagnostics) const {
  for (const Setting& setting : statement_.settings) {
    if (std::ranges::count(known_, setting.key) > 0) continue;
    if (setting.key == "ANY") {
      diagnostics.warning(setting.where, "ANY is left over from early AEACuS cards, and has no effect.");
      continue;
    }
    std::string advice = text::suggestion(setting.key, known_);
    if (statement_.index == 0 && is_one_of("SRC CMP CDR SET EFF SDR SRT PST PHO LEP JET MET MHT", setting.key)) {
      advice = " It needs an index above 000.";
    } else if (advice.empty()) {
      advice = fmt::format(" See 'cutflow explain {}'.", statement_.key);
    }
    diagnostics.error(setting.where,
                      fmt::format("{} has no parameter {}.{}", keyed_name(statement_.key, statement_.index),
                                  text::quoted(setting.key), advice));
  }
}

Lowering::Lowering(Source source, Diagnostics& diagnostics, const Registry& registry)
    : source_(std::move(source)), diagnostics_(diagnostics), registry_(registry), card_{source_.title, aeacus_dialect} {
  card_.reading.as_aeacus = true;
  for (const Statement& statement : source_.statements) diagnostics.attempt([&] { schedule(statement); });
  const auto imply = [&](std::string_view key) {
    if (!stated_.contains(keyed_name(key, 0))) schedule(implied_.emplace_back(Statement{std::string(key)}));
  };
  for (const BaseList& base : base_lists) imply(base.key);
  for (const Module& module : registry.modules()) {
    if (!module.builtin_name.empty()) imply(module.key);
  }
}

std::optional<Lowering::Order> Lowering::order_of(const Statement& statement) const {
  if (const BaseList* base = base_list_with_key(statement.key)) {
    return Order{Phase::lists, statement.index, base - base_lists.data()};
  }
  if (is_one_of("ESC CHN", statement.key)) return Order{Phase::channels, statement.index, statement.key == "CHN"};
  const Module* module = registry_.statistic_with_key(statement.key);
  std::size_t rank = 0;
  for (const Module& other : registry_.modules()) {
    if (&other == module) {
      return Order{module->kind == ModuleKind::derived ? Phase::derived : Phase::statistics, statement.index,
                   rank + static_cast<std::size_t>(statement.key != module->key)};
    }
    rank += 2;  // An old spelling runs after the new one.
  }
  return std::nullopt;
}

void Lowering::schedule(const Statement& statement) {
  const std::optional<Order> order = order_of(statement);
  if (!order) {
    std::vector<std::string> keys{"ESC", "CHN"};
    for (const BaseList& base : base_lists) keys.emplace_back(base.key);
    for (const Module& module : registry_.modules()) {
      if (!module.is_step()) keys.push_back(module.key);
    }
    const std::string advice = text::suggestion(statement.key, keys);
    throw PlacedError(statement.where, fmt::format("unknown key {}.{}", text::quoted(statement.key),
                                                   advice.empty() ? " 'cutflow explain' lists the keys." : advice));
  }
  for (int index = statement.index; index <= statement.index + statement.further; ++index) {
    const auto [first, is_new] = stated_.try_emplace(keyed_name(statement.key, index), &statement);
    if (is_new) continue;
    throw PlacedError(statement.where, fmt::format("{} is defined already, on line {}.", first->first,
                                                   diagnostics_.line_of(first->second->where)));
  }
  schedule_.emplace(*order, &statement);
}

void Lowering::define(ValueDefinition definition) {
  values_.insert(definition.name);
  values_.insert(definition.further.begin(), definition.further.end());
  card_.values.push_back(std::move(definition));
}

void Lowering::offer(ValueDefinition definition) {
  values_.insert(definition.name);
  const std::string name = definition.name;
  offered_.emplace(name, std::move(definition));
}

void Lowering::use(const std::string& name) {
  if (auto offered = offered_.extract(name)) define(std::move(offered.mapped()));
}

void Lowering::show(const std::string& name, const Order& order, bool automatic) {
  use(name);
  columns_.emplace(order, ColumnDefinition{Expr::of_name(name), automatic});
}

void Lowering::add_cut(const Statement& statement, Settings& settings, const Condition& condition,
                       std::string_view group) {
  const int flow = whole_number(settings.take("FLW"), 0, last_index);
  if (!condition.range.active()) return;
  CutDefinition cut{.name = keyed_name(statement.key, statement.index), .condition = condition};
  cut.condition.range.mode = 0;
  cut.tier = flow > 0 ? keyed_name("FLW", flow) : keyed_name(group, statement.index);
  if (flow > 0) {
    postponed_.emplace(flow, std::move(cut));
  } else {
    card_.cuts.push_back(std::move(cut));
  }
}

Card Lowering::finish() {
  if (source_.statements.empty())
    diagnostics_.error({0, 1}, "the card has no statement, such as JET_000 = PTM:30, CUT:2.");
  for (const auto& scheduled : schedule_) {
    const Order& order = scheduled.first;
    const Statement& statement = *scheduled.second;
    rests_on_hollow_.reset();
    diagnostics_.attempt([&] {
      if (std::get<Phase>(order) == Phase::lists) return lower_list(statement, order);
      if (std::get<Phase>(order) != Phase::channels) return lower_statistic(statement, order);
      if (statement.further > 0) throw PlacedError(statement.where, statement.key + " takes a single index.");
      if (statement.key == "ESC") return check_selection(statement);
      statement.index == 0 ? lower_run_settings(statement) : lower_channel(statement);
    });
  }
  warn_of_idle_selections();
  for (auto& [flow, cut] : postponed_) card_.cuts.push_back(std::move(cut));
  for (auto& [order, column] : columns_) card_.columns.push_back(std::move(column));
  // Channels can be applied to a .cut file later, so the values that they cut on must be among its columns.
  for (const RegionDefinition& region : card_.regions) {
    for (const CutDefinition& cut : region.only_for_files ? std::span<const CutDefinition>() : region.cuts) {
      for (const Expr* leaf : leaves_of(cut.condition.value, registry_)) card_.columns.push_back({*leaf});
    }
  }
  return std::move(card_);
}

Card read_card(Diagnostics& diagnostics, const Registry& registry) {
  return Lowering(parse(diagnostics, registry), diagnostics, registry).finish();
}

}  // namespace cutflow::cards::aeacus
