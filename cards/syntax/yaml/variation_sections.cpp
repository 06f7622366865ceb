// The sections `parameters`, `corrections` and `variations`.

#include <fmt/format.h>

#include "cutflow/cards/models/corrections/correction.hpp"
#include "cutflow/cards/syntax/formula/arithmetic.hpp"
#include "cutflow/cards/syntax/yaml/card_forms.hpp"
#include "cutflow/cards/syntax/yaml/sections.hpp"
#include "cutflow/core/size_limits.hpp"
#include "cutflow/core/text.hpp"

namespace cutflow::yaml {
namespace {

using cards::Expr, cards::VariationDefinition;

/// Flattens a table's values. They are nested lists in the shape of the axes, or one flat list.
void collect_values(const Node& node, std::span<const cards::TableAxis> axes, std::vector<double>& values) {
  if (!node.is_sequence()) return values.push_back(node.number());
  const bool nested = std::ranges::any_of(node.children, &Node::is_sequence);
  if ((nested || axes.size() == 1) && (axes.empty() || node.children.size() + 1 != axes.front().edges.size())) {
    throw PlacedError(node.where, axes.empty() ? "these lists are nested more deeply than the table has axes."
                                               : fmt::format("this needs one entry for each of the {} bins in {}.",
                                                             axes.front().edges.size() - 1, axes.front().name));
  }
  for (const Node& item : node.children) collect_values(item, axes.subspan(nested ? 1 : 0), values);
}

cards::TableFlow flow_in(const Node* node) {
  using enum cards::TableFlow::Kind;
  if (node == nullptr || node->text() == "error") return {};
  if (node->text() == "clamp" || node->text() == "wrap") return {node->text() == "clamp" ? clamp : wrap};
  if (!text::number(node->text()))
    throw PlacedError(node->where,
                      "outside its edges a table gives 'error', 'clamp' for the nearest bin, or a number.");
  return {value, node->number()};
}

double rate_in(const Node& node) {
  const std::string_view given = text::trim(node.text());
  const bool percent = given.ends_with('%');
  const double rate =
      Node{Node::Kind::scalar, std::string(given.substr(0, given.size() - (percent ? 1 : 0))), node.where}.number() /
      (percent ? 100 : 1);
  if (!(rate > 0 && rate < 1))
    throw PlacedError(node.where, "a rate lies between 0 and 100%. Write it as 1.7% or as 0.017.");
  return rate;
}

void read_combination(const Node& node, VariationDefinition& variation) {
  const Node& how = node.at("combine");
  variation.seven_point = is_one_of("seven_point", how.text());
  if (is_one_of("rms replicas", how.text())) {
    variation.combination = Variation::Kind::replicas;
  } else if (is_one_of("hessian", how.text())) {
    variation.combination = Variation::Kind::hessian;
  } else if (is_one_of("asymmetric_hessian", how.text())) {
    variation.combination = Variation::Kind::asymmetric_hessian;
  } else if (!is_one_of("envelope seven_point", how.text())) {
    throw PlacedError(how.where, "this must be envelope, seven_point, rms, replicas, hessian or asymmetric_hessian.");
  }
  const Node* central = node.find("central");
  if (central == nullptr) return;
  if (variation.combination == Variation::Kind::envelope) {
    throw PlacedError(central->key_where, "'central' names member 0 of a PDF set, and an envelope has none.");
  }
  variation.about_nominal = is_one_of("nominal", central->text());
  if (!variation.about_nominal) variation.central = central->whole_number(0, size_limits::objects_per_event);
}

}  // namespace

void CardReader::read_parameter(const Node& node) {
  if (text::lower(node.key).starts_with(cards::detector_prefix)) {
    // Another detector may have taken the place of the card's own, and need not have the same parameters.
    if (!sources_.detector.empty() && !card_.parameters.contains(text::lower(node.key)))
      return diagnostics_.warning(node.key_where, "the detector of this run has no such parameter, so it is not set.");
    const std::string& value = node.text();
    try {
      cards::set_parameter(card_.parameters, node.key, value, registry_);
    } catch (const UserError& error) {
      throw PlacedError(node.key_where, error.what());
    }
    return;
  }
  const std::string& name = name_of(node);
  const bool is_list = std::ranges::count(cards::base_lists, text::lower(name), &cards::BaseList::name) > 0;
  if (is_list || registry_.quantity_named(name) != nullptr ||
      cards::function_of(Expr::of_name(name), registry_) != nullptr || is_one_of("and or not this weight", name)) {
    throw PlacedError(node.key_where, text::quoted(name) + " is a word of the language; choose another name.");
  }
  Expr& value = card_.parameters[text::lower(name)] = cards::parameter_value(node.text(), registry_, node.where);
  value.keyword = name;
  if (node.is_quoted && value.is(Expr::Kind::number)) value.text = node.text();
}

void CardReader::read_correction_files(const Node& node) {
  for (const ChosenFile& file : files_chosen_by(node)) {
    const std::string json = text_of_file(file.node, "a file of corrections", cards::corrections::most_file_bytes);
    if (!record_checksum(file.node, json)) continue;
    for (const auto& correction : cards::parse_corrections(path_in(file.node), json)) {
      card_.corrections.push_back(correction);
      card_.corrections_chosen_by[correction.get()] = file.chosen_by;
    }
  }
}

void CardReader::read_correction(const Node& node) {
  try {
    if (!node.is_mapping()) return read_correction_files(node);
    check_keys(node, correction_form().key_names(), diagnostics_);
    const Node& given = node.at("edges");
    const bool one_axis = given.is_sequence() && !std::ranges::any_of(given.children, &Node::is_sequence);
    std::vector<cards::TableAxis> axes;
    for (const Node& axis : one_axis ? std::span(&given, 1) : given.is_sequence() ? given.items() : given.members()) {
      axes.push_back({given.is_mapping() ? axis.key : fmt::format("input {}", axes.size() + 1)});
      for (const Node& edge : axis.items()) axes.back().edges.push_back(number_of(edge, registry_));
    }
    std::vector<double> values;
    collect_values(node.at("values"), axes, values);
    card_.corrections.push_back(cards::make_table(node.at("name").text(), axes, values, flow_in(node.find("flow"))));
  } catch (const PlacedError&) {
    throw;
  } catch (const UserError& error) {
    throw PlacedError(node.where, error.what());
  }
}

VariationDefinition::Side CardReader::read_side(const Node& node) {
  VariationDefinition::Side side{node.has_key("up") ? Variation::Kind::up : Variation::Kind::down, node.key_where};
  if (!node.is_mapping()) throw PlacedError(node.where, "say what changes, as in {jes: 1.05} or {weight: 1.1}.");
  for (const Node& change : node.members()) {
    if (change.has_key("weight")) {
      side.weight = expr_of(change);
      continue;
    }
    cards::Parameters changed = card_.parameters;
    const std::string& value = change.text();
    try {
      side.parameters.insert(changed.extract(cards::set_parameter(changed, change.key, value, registry_)));
    } catch (const UserError& error) {
      throw PlacedError(change.key_where, error.what());
    }
  }
  return side;
}

void CardReader::read_variations(const Node& node) {
  for (const Node& entry : repeated_entries(node)) read_variation(entry);
}

void CardReader::read_variation(const Node& node) {
  check_keys(node, variation_form().key_names(), diagnostics_);
  VariationDefinition variation{name_of(node), node.key_where};
  if (node.has_key("scan") || std::ranges::count(card_.variations, node.key, &VariationDefinition::name) > 0)
    throw PlacedError(node.key_where, "this name is taken.");
  const Node *weights = node.find("weights"), *rate = node.find("rate");
  const bool has_sides = node.find("up") != nullptr || node.find("down") != nullptr;
  if (static_cast<int>(has_sides) + static_cast<int>(weights != nullptr) + static_cast<int>(rate != nullptr) != 1) {
    throw PlacedError(node.key_where,
                      "a variation has just one of these: 'up' with or without 'down', 'weights', or 'rate'.");
  }
  for (const std::string_view key : {"up", "down"}) {
    if (const Node* side = node.find(key)) variation.sides.push_back(read_side(*side));
    if (rate == nullptr) continue;
    const Expr factor = Expr::of_number(key == "up" ? 1 + rate_in(*rate) : 1 - rate_in(*rate), rate->where);
    variation.sides.push_back({key == "up" ? Variation::Kind::up : Variation::Kind::down, rate->where, {}, factor});
  }
  if (weights != nullptr) {
    variation.weights = expr_of(*weights);
    read_combination(node, variation);
    with(node, "only", [&](const Node& part) {
      for (const Node& item : part.items())
        variation.only.push_back(item.whole_number(0, size_limits::objects_per_event));
      if (variation.only.empty()) throw PlacedError(part.key_where, "name at least one weight, counted from 0.");
    });
  } else if (node.find("combine") != nullptr || node.find("only") != nullptr || node.find("central") != nullptr) {
    throw PlacedError(node.key_where, "'combine', 'only' and 'central' go with 'weights'.");
  }
  with(node, "samples", [&](const Node& part) {
    for (const Node& item : part.items()) variation.samples.push_back(Expr::of_text(item.text(), item.where));
  });
  with(node, "per_era", [&](const Node& part) { variation.per_era = part.flag(); });
  with(node, "normalise", [&](const Node& part) { variation.normalise = part.flag(); });
  if (variation.normalise && rate != nullptr)
    throw PlacedError(node.key_where, "a flat rate that is normalised changes nothing.");
  card_.variations.push_back(std::move(variation));
}

}  // namespace cutflow::yaml
