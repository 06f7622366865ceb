#include "cutflow/cards/compiler/compiler.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "cutflow/cards/compiler/labels.hpp"
#include "cutflow/cards/formula/arithmetic.hpp"
#include "cutflow/core/limits.hpp"
#include "cutflow/core/text.hpp"

namespace cutflow::cards {
namespace {

/// Whether jets are behind a stage that uses masses. It errs on the side of reading, whichever stages go on to run.
bool uses_jet_masses(const std::vector<PipelineStage>& stages) {
  std::vector<unsigned> behind;
  for (const PipelineStage& stage : stages) {
    unsigned needs = stage.after.required | stage.after.wanted;
    for (const std::size_t earlier : stage.after.stages) needs |= behind[earlier];
    behind.push_back(needs);
    if ((stage.after.required & bit(Need::masses)) != 0 && (needs & (bit(Need::jets) | bit(Need::visible))) != 0)
      return true;
  }
  return false;
}

}  // namespace

void merge(Prerequisites& into, const Prerequisites& more) {
  for (const std::size_t stage : more.stages) {
    if (std::ranges::count(into.stages, stage) == 0) into.stages.push_back(stage);
  }
  into.required |= more.required;
  into.wanted |= more.wanted;
  into.auxiliary = std::max(into.auxiliary, more.auxiliary);
}

ListSlot Compiler::StageContext::visible_objects() {
  const KnownList& visible = compiler_.visible_list();
  merge(after, visible.after);
  return visible.slot;
}

NoticeSlot Compiler::StageContext::notice(std::string text) {
  std::vector<std::string>& notices = compiler_.result_.pipeline.notices;
  notices.push_back(owner_ + ": " + text);
  return {static_cast<std::uint32_t>(notices.size() - 1)};
}

std::size_t Compiler::StageContext::event_extra(std::string name) {
  std::vector<std::string>& names = compiler_.result_.pipeline.reading.event_extras;
  const auto place = static_cast<std::size_t>(std::ranges::find(names, name) - names.begin());
  if (place == names.size()) names.push_back(std::move(name));
  return place;
}

void Compiler::StageContext::require(const Quantity& quantity) {
  merge(after, {.required = quantity.needs, .auxiliary = quantity.column});
  if (quantity.needs_momentum) require_momenta();
}

void Compiler::StageContext::runs_program(std::string path) {
  compiler_.result_.pipeline.programs.push_back(std::move(path));
}

void Compiler::StageContext::require_momenta() {
  if (!compiler_.momenta_) compiler_.momenta_ = compiler_.add_stage(objects::momentum_stage(), {});
  merge(after, *compiler_.momenta_);
  require(Need::masses);
}

Compiler::Compiler(const Card& card, const Registry& registry, Diagnostics& diagnostics)
    : card_(card), registry_(registry), diagnostics_(diagnostics) {
  result_.pipeline.reading = card.reading;
  for (const ListDefinition& list : card.lists) {
    declare({.name = list.name, .list = &list}, list.where);
    for (const auto& more : list.constituents) {
      declare({.name = more.name, .list = &list, .made_with = list.name}, list.where);
    }
  }
  for (const BaseList& base : base_lists) {
    const std::string name(base.name);
    symbols_.try_emplace(name, Symbol{.name = name}).first->second.base = &base;
  }
  for (const ValueDefinition& value : card.values) {
    declare({.name = value.name, .value = &value}, value.where);
    for (const std::string& more : value.further) {
      declare({.name = more, .value = &value, .made_with = value.name}, value.where);
    }
  }
  for (const Module& module : registry.modules()) {
    if (module.builtin_name.empty()) continue;
    const std::string name(module.builtin_name);
    builtins_.push_back({.name = name, .formula = Term::of_call(module.name, {})});
    symbols_.try_emplace(name, Symbol{.name = name, .value = &builtins_.back()});
  }
}

void Compiler::declare(const Symbol& symbol, Span where) {
  const std::string& name = symbol.name;
  if (function_of(Term::of_name(name), registry_) != nullptr || spells("and or not", name)) {
    diagnostics_.error(where, text::quoted(name) + " is a word of the language; choose another name.");
  } else if (!symbols_.try_emplace(text::lower(name), symbol).second) {
    diagnostics_.error(where, "the name " + text::quoted(name) + " is taken. Letter case does not set names apart.");
  } else if (symbols_.size() == limits::definitions) {
    diagnostics_.error(where, fmt::format("the card passes the limit of {} definitions.", limits::definitions));
    diagnostics_.throw_if_any();
  }
}

Compiler::Symbol* Compiler::find(std::string_view name) {
  const auto found = symbols_.find(text::lower(name));
  return found == symbols_.end() ? nullptr : &found->second;
}

Compiler::Symbol& Compiler::resolve(Symbol& symbol, Span used_at) {
  if (symbol.state == Symbol::done) return symbol;
  if (symbol.state == Symbol::in_progress) {
    throw PlacedError(used_at, fmt::format("{} cannot be used here, as it is made from this very definition.",
                                           text::quoted(symbol.name)));
  }
  if (!symbol.made_with.empty()) {
    if (Symbol* first = find(symbol.made_with); first != nullptr && first != &symbol) resolve(*first, used_at);
    return symbol;
  }
  if (depth_ >= limits::waiting_definitions) {
    throw PlacedError(used_at,
                      fmt::format("over {} definitions each wait for a later one; put them in order.", depth_));
  }
  ++depth_;
  symbol.state = Symbol::in_progress;
  // After a fault the name keeps the default slots, so that its uses add no further errors.
  diagnostics_.attempt([&] { symbol.is_list() ? make_list(symbol) : make_value(symbol); });
  symbol.state = Symbol::done;
  --depth_;
  return symbol;
}

const Module* Compiler::statistic_shown_as(std::string_view symbol) const {
  if (spells("mass", symbol)) return registry_.statistic_named("invariant_mass");
  const auto found = std::ranges::find_if(registry_.modules(), [&](const Module& module) {
    return !module.is_step() && text::same_but_for_case(module.display.symbol, symbol);
  });
  return found == registry_.modules().end() ? nullptr : &*found;
}

void Compiler::fail_unknown(const Term& name, bool list_wanted) {
  std::vector<std::string> known;
  for (const auto& [key, symbol] : symbols_) {
    if (symbol.is_list() == list_wanted) known.push_back(symbol.name);
  }
  std::string advice = text::suggestion(name.text, known);
  const std::string word = text::lower(name.text);
  const Symbol* counted = word.starts_with('n') ? find(word.substr(word.starts_with("n_") ? 2 : 1)) : nullptr;
  if (!list_wanted && registry_.quantity_named(name.text) != nullptr) {
    advice = fmt::format(" Say of which object, as in jets[0].{}.", name.text);
  } else if (!list_wanted && registry_.statistic_named(name.text) != nullptr) {
    advice = fmt::format(" The statistic needs its arguments: see 'cutflow explain {}'.", name.text);
  } else if (!list_wanted && counted != nullptr && counted->is_list()) {
    advice = fmt::format(" Did you mean count({})?", counted->name);
  } else if (const Module* shown = list_wanted ? nullptr : statistic_shown_as(name.text)) {
    advice = fmt::format(" Did you mean {}(...)?", shown->name);
  } else if (advice.empty()) {
    advice = fmt::format(" Define it under '{}'.", list_wanted ? "objects" : "values");
  }
  throw PlacedError(name.where,
                    fmt::format("unknown {} {}.{}", list_wanted ? "list" : "value", text::quoted(name.text), advice));
}

Prerequisites Compiler::add_stage(Stage stage, Prerequisites after) {
  result_.pipeline.stages.push_back({std::move(stage), std::move(after)});
  return {.stages = {result_.pipeline.stages.size() - 1}};
}

ValueSlot Compiler::new_values(std::size_t count) {
  const ValueSlot first{static_cast<std::uint32_t>(result_.pipeline.value_slots)};
  result_.pipeline.value_slots += count;
  if (result_.pipeline.value_slots > limits::definitions) {
    throw UserError(
        fmt::format("{}: the card passes the limit of {} values.", diagnostics_.path(), limits::definitions));
  }
  return first;
}

Cut Compiler::cut(const CutDefinition& definition) {
  const auto& [value, range] = definition.condition;
  Cut cut{definition.name, definition.label, definition.tier, variable(value), range, definition.inverted};
  if (!cut.label.empty()) return cut;
  const Display& display = cut.variable.display;
  if (value.is_call("count") && value.parts.size() == 1) {
    const KnownList counted = list(value.parts[0]);
    cut.label = count_label(range, counted.plural) + (counted.details.empty() ? "" : ": " + counted.details);
  } else {
    cut.label = stands_alone(definition.condition) ? display.symbol : describe(range, display.symbol, display.unit);
  }
  if (cut.inverted) cut.label = "Not (" + cut.label + ")";
  return cut;
}

void Compiler::add_column(const ColumnDefinition& definition) {
  std::vector<Column>& columns = result_.pipeline.columns;
  const std::string name = column_name(definition.value);
  if (std::ranges::any_of(columns, [&](const Column& other) { return text::same_but_for_case(other.name, name); })) {
    return;
  }
  const KnownValue value = stored(definition.value);
  columns.push_back({name, value.slot, value.display.precision, value.after, definition.automatic});
}

Compilation Compiler::finish() {
  Pipeline& pipeline = result_.pipeline;
  for (const ListDefinition& list : card_.lists) {
    if (Symbol* symbol = find(list.name)) resolve(*symbol, list.where);
  }
  for (const ValueDefinition& value : card_.values) {
    if (Symbol* symbol = find(value.name)) resolve(*symbol, value.where);
  }
  std::size_t cuts = 0;
  const auto add_cuts = [&](const std::vector<CutDefinition>& definitions, std::vector<Cut>& to) {
    for (const CutDefinition& definition : definitions) {
      if (++cuts > limits::cuts) {
        throw UserError(fmt::format("{}: the card passes the limit of {} cuts.", diagnostics_.path(), limits::cuts));
      }
      diagnostics_.attempt([&] { to.push_back(cut(definition)); });
    }
  };
  add_cuts(card_.cuts, pipeline.cuts);
  for (const ColumnDefinition& column : card_.columns) diagnostics_.attempt([&] { add_column(column); });
  for (const RegionDefinition& region : card_.regions) {
    if (region.only_for_files) continue;
    add_cuts(region.cuts, pipeline.regions.emplace_back(Region{region.name}).cuts);
    // The channels of a .cut file are cut from its columns.
    for (const CutDefinition& cut : region.cuts) {
      diagnostics_.attempt([&] {
        for (const Term* leaf : leaves_of(cut.condition.value, registry_)) add_column({*leaf});
      });
    }
  }
  std::size_t bins = 0;
  for (const PlotDefinition& plot : card_.plots) {
    bins += plot.edges.size() * (pipeline.regions.size() + 1);
    diagnostics_.attempt([&] { pipeline.plots.push_back({plot.name, variable(plot.value), plot.edges}); });
  }
  if (bins > limits::total_bins) {
    throw UserError(fmt::format("{}: over all regions, the histograms pass the limit of {} bins.", diagnostics_.path(),
                                limits::total_bins));
  }
  pipeline.reading.jet_masses = uses_jet_masses(pipeline.stages);
  return std::move(result_);
}

Compilation compile(const Card& card, const Registry& registry, Diagnostics& diagnostics) {
  return Compiler(card, registry, diagnostics).finish();
}

std::string column_name(const Term& value) {
  std::string name = print(value);
  std::erase_if(name, text::is_space);
  return name;
}

}  // namespace cutflow::cards
