#include "cutflow/cards/syntax/yaml/card_reader.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <utility>

#include "cutflow/cards/shipped.hpp"
#include "cutflow/cards/syntax/formula/arithmetic.hpp"
#include "cutflow/cards/syntax/yaml/card_forms.hpp"
#include "cutflow/cards/syntax/yaml/sections.hpp"
#include "cutflow/core/size_limits.hpp"
#include "cutflow/core/text.hpp"

namespace cutflow::yaml {
namespace {

using cards::CutDefinition, cards::Expr, cards::ValueDefinition;

unsigned chosen_among(const Node& node, const std::array<std::string_view, 3>& names) {
  unsigned chosen = 0;
  for (const Node& item : node.items()) {
    const auto* const found = std::ranges::find(names, text::lower(item.text()));
    if (found == names.end())
      throw PlacedError(item.where, fmt::format("this must be one of {}.", fmt::join(names, ", ")));
    chosen |= bit(found - names.begin());
  }
  if (chosen == 0) throw PlacedError(node.where, "name at least one.");
  return chosen;
}

/// Replaces the call of a module that only passes a formula on by that formula.
Expr unwrapped(const Module& module, Expr call) {
  const bool passes_on = module.parameters.size() == 1 && module.parameters.front().type == ParameterType::formula;
  if (!passes_on || call.parts.size() != 1 || call.parts.front().keyword != module.parameters.front().name) return call;
  call.parts.front().keyword.clear();
  return std::move(call.parts.front());
}

}  // namespace

cards::Card CardReader::read() {
  diagnostics_.attempt([&] {
    std::vector<std::string> chain;
    add_file(parse_card(diagnostics_), chain);
  });
  diagnostics_.throw_if_any();
  choose_detector();
  return read_sections();
}

cards::Card CardReader::read_sections() {
  diagnostics_.throw_if_any();
  for (const Node& root : roots_) check_keys(root, card_form().key_names(), diagnostics_);
  each_member("parameters", &CardReader::read_parameter);
  for (const auto& [name, value] : sources_.settings) cards::set_parameter(card_.parameters, name, value, registry_);
  each_section("title", [&](const Node& node) { card_.title = node.text(); });
  each_section("luminosity", [&](const Node& node) { card_.luminosity = node.text(); });
  each_section("energy", [&](const Node& node) {
    card_.energy = number(node);
    if (!(card_.energy > 0) || text::number(node.text()))
      throw PlacedError(node.where, "give the energy with its unit, as in 13 TeV.");
  });
  each_section("read", [&](const Node& node) { read_reading(node); });
  each_section("corrections", [&](const Node& node) {
    for (const Node& item : node.items()) diagnostics_.attempt([&] { read_correction(item); });
  });
  each_member("models", &CardReader::read_model);
  // Stop at errors in parameters, corrections or models, since every use of them would add a confusing error.
  if (std::ranges::any_of(roots_, [](const Node& root) {
        return root.find("corrections") != nullptr || root.find("models") != nullptr ||
               root.find("parameters") != nullptr;
      }))
    diagnostics_.throw_if_any();

  each_member("functions", &CardReader::read_function);
  each_member("objects", &CardReader::read_list);
  each_member("values", &CardReader::read_value);
  each_section("cuts", [&](const Node& node) { read_cuts(node, "", card_.cuts); });
  each_section("regions", [&](const Node& node) {
    for (const Node& member : node.members()) regions_.push_back(&member);
  });
  for (const Node* region : regions_) diagnostics_.attempt([&] { read_region(*region); });
  each_member("fits", &CardReader::read_fit);
  each_member("histograms", &CardReader::read_plot);
  each_member("variations", &CardReader::read_variations);
  each_section("skim", [&](const Node& node) { read_skim(node); });
  bool asked = false;
  each_section("output", [&](const Node& node) {
    asked = true;
    for (const Node& item : node.items()) diagnostics_.attempt([&] { card_.columns.push_back({expr_of(item)}); });
  });
  output_everything(asked || card_.is_detector);
  std::erase_if(card_.files_read, shipped::is_path);
  return std::move(card_);
}

void CardReader::each_section(std::string_view key, const std::function<void(const Node&)>& read) {
  for (const Node& root : roots_) with(root, key, read);
}

void CardReader::each_member(std::string_view key, void (CardReader::*read_one)(const Node&)) {
  each_section(key, [&](const Node& section) {
    for (const Node& member : section.members()) diagnostics_.attempt([&] { (this->*read_one)(member); });
  });
}

void CardReader::read_reading(const Node& node) {
  check_keys(node, reading_form().key_names(), diagnostics_);
  TreeChoices lists;
  for (const ListChoice& choice : list_choices) {
    with(node, choice.key, [&](const Node& part) {
      for (const Node& item : part.items()) (lists.*choice.words).emplace_back(text::trim(item.text()));
    });
  }
  card_.tree.override_with(lists);
  with(node, "mapping", [&](const Node& part) {
    card_.tree.mapping_text = text_of_file(part, "a mapping", size_limits::card_bytes);
    card_.included.emplace_back(part.text(), card_.tree.mapping_text);
    card_.files_read.push_back(card_.tree.mapping = path_in(part));
  });
  with(node, "tree", [&](const Node& part) { card_.tree.tree = part.text(); });
  with(node, "btag", [&](const Node& part) { card_.tree.btag = part.text(); });
  with(node, "collections", [&](const Node& part) {
    check_keys(part, collections_form().key_names(), diagnostics_);
    for (const Node& kind : part.members()) {
      const std::string start = text::lower(kind.key) + "=";
      std::erase_if(card_.tree.renames, [&](const std::string& included) { return included.starts_with(start); });
      card_.tree.renames.push_back(start + kind.text());
    }
  });
  with(node, "levels", [&](const Node& part) { card_.reading.levels = chosen_among(part, level_names); });
  with(node, "jet_classes", [&](const Node& part) { card_.reading.jet_classes = chosen_among(part, jet_class_names); });
  with(node, "weights", [&](const Node& part) { card_.reading.weights = part.flag(); });
  with(node, "auxiliary", [&](const Node& part) {
    for (const Node& item : part.items()) card_.reading.auxiliary_names.push_back(item.text());
  });
}

void CardReader::read_value(const Node& node) {
  ValueDefinition& value =
      card_.values.emplace_back(ValueDefinition{.name = name_of(node), .where = node.key_where, .has_error = true});
  if (node.is_null()) throw PlacedError(node.where, "this needs a formula or a statistic.");
  std::vector<Expr> formulas;
  if (node.is_sequence())
    throw PlacedError(node.where, "a value is one formula. To join lists, write 'from: [a, b]' under 'objects'.");
  if (!node.is_mapping()) formulas.push_back(expr_of(node));
  std::vector<std::string> keys = value_form().key_names();
  for (const Node& member : node.is_mapping() ? node.members() : std::span<const Node>()) {
    const Module* module = registry_.statistic_named(member.key);
    if (module != nullptr) formulas.push_back(unwrapped(*module, call_of(*module, member, diagnostics_)));
  }
  if (node.is_mapping()) {
    for (const Module& module : registry_.modules()) {
      if (!module.is_step()) keys.push_back(module.name);
    }
    check_keys(node, keys, diagnostics_);
    with(node, "label", [&](const Node& part) { value.label = part.text(); });
    with(node, "latex", [&](const Node& part) { value.latex = latex_in(part); });
    with(node, "unit", [&](const Node& part) { value.unit = part.is_null() ? "" : part.text(); });
    with(node, "further", [&](const Node& part) { value.further = names_in(part); });
    with(node, "cap", [&](const Node& part) { value.cap = cap_of(part); });
  }
  const auto is_known = [&](const Node& member) { return std::ranges::count(keys, text::lower(member.key)) > 0; };
  if (formulas.empty() && !std::ranges::all_of(node.members(), is_known)) return;
  if (formulas.size() != 1) throw PlacedError(node.key_where, "a value needs just one 'formula' or statistic.");
  value.formula = std::move(formulas.front());
  value.has_error = false;
}

Range CardReader::cap_of(const Node& node) {
  Range cap = range_of(node, registry_, diagnostics_);
  if (cap.mode == 0 && is_defined(cap.min) == is_defined(cap.max)) {
    throw PlacedError(node.where, "a cap has one end: {min: ...} raises low values, {max: ...} lowers high ones.");
  }
  if (cap.mode == 0) cap.mode = is_defined(cap.min) ? 1 : -1;
  return cap;
}

/// Regions can be applied to a .cut file later, so the values that they read are written even if not asked for.
void CardReader::output_everything(bool asked) {
  std::set<std::string> seen;
  const auto add_leaves = [&](const std::vector<CutDefinition>& cuts) {
    for (const CutDefinition& cut : cuts) {
      const auto step = std::make_shared<const Expr>(cut.condition.value);
      for (const Expr* leaf : leaves_of(*step, registry_)) {
        if (seen.insert(print(*leaf)).second) card_.columns.push_back({*leaf, false, true, cut.full_name(), step});
      }
    }
  };
  for (const ValueDefinition& value : asked ? std::span<const ValueDefinition>() : card_.values) {
    card_.columns.push_back({Expr::of_name(value.name, value.where), false, true});
    for (const std::string& name : value.further) card_.columns.push_back({Expr::of_name(name, value.where)});
  }
  if (!asked) add_leaves(card_.cuts);
  for (const cards::RegionDefinition& region : card_.regions) add_leaves(region.cuts);
}

cards::Card read_card(Diagnostics& diagnostics, const Registry& registry, const CardSources& sources) {
  return CardReader(diagnostics, registry, sources).read();
}

}  // namespace cutflow::yaml
