// The section `objects`.

#include <fmt/format.h>

#include "cutflow/cards/syntax/yaml/card_forms.hpp"
#include "cutflow/cards/syntax/yaml/sections.hpp"
#include "cutflow/core/size_limits.hpp"
#include "cutflow/core/text.hpp"

namespace cutflow::yaml {
namespace {

using cards::ListDefinition, cards::Expr;

Expr list_term(const Node& node) {
  Expr expr = expr_of(node);
  if (expr.is_negation()) throw PlacedError(node.where, "to leave a list out, name it under 'without'.");
  return expr;
}

/// Each formula of a mapping, with its key as the keyword.
std::vector<Expr> named_terms(const Node& node, std::string_view example) {
  if (!node.is_mapping() || node.members().empty())
    throw PlacedError(node.key_where, fmt::format("this takes names, as in {}.", example));
  std::vector<Expr> terms;
  for (const Node& member : node.members()) {
    terms.push_back(expr_of(member));
    terms.back().keyword = name_of(member);
    terms.back().keyword_where = member.key_where;
  }
  return terms;
}

void read_members(const Node& node, const Registry& registry, ListDefinition& list) {
  if (!list.combined.empty() || !list.steps.empty())
    throw PlacedError(node.key_where, "this stands once, in place of 'from'. To go on from a list, define another.");
  list.combined = named_terms(node, "{a: leptons, b: leptons}");
  list.permutes = node.has_key("permute");
  if (list.combined.size() < 2 || list.combined.size() > size_limits::combined_objects) {
    throw PlacedError(node.key_where, fmt::format("a candidate has 2 to {} members.", size_limits::combined_objects));
  }
  for (const Expr& member : list.combined) {
    if (registry.quantity_named(member.keyword) == nullptr && !is_one_of("this parts and or not", member.keyword))
      continue;
    throw PlacedError(member.keyword_where,
                      text::quoted(member.keyword) + " is a word of the language; choose another name.");
  }
}

}  // namespace

void CardReader::read_list(const Node& node) {
  const std::string& name = name_of(node);
  ListDefinition& list = card_.lists.emplace_back(ListDefinition{name, node.key_where, name, name});
  if (!node.is_mapping() && !node.is_sequence() && !node.is_null()) {
    throw PlacedError(node.where, "a list is a mapping of steps, such as {from: jets, where: btag > 0}.");
  }
  bool has_source = false, sound = true;
  for (const Node& group : node.items()) {
    for (const Node& member : group.members()) {
      has_source = has_source || is_one_of("from combine permute", member.key);
      sound &= diagnostics_.attempt([&] { read_list_member(member, list); });
    }
  }
  list.has_error = !sound;
  if (!list.combined.empty() && !list.from.empty())
    throw PlacedError(node.key_where, "a list has 'from' or 'combine', not both.");
  const auto* const base = std::ranges::find(cards::base_lists, text::lower(name), &cards::BaseList::name);
  if (base == cards::base_lists.end()) {
    list.has_error |= !has_source;
    if (!has_source && sound) throw PlacedError(node.key_where, "say where its objects come from, as in 'from: jets'.");
  } else {
    std::erase_if(list.from, [&](const Expr& source) { return is_one_of(name, print(source)); });
    const bool is_made_here = card_.is_detector && base->need <= Need::jets;
    if (!is_made_here && (!list.from.empty() || !list.combined.empty())) {
      list.has_error = true;
      throw PlacedError((list.from.empty() ? list.combined : list.from).front().where,
                        fmt::format("'{}' always comes from the file. Give this list another name.{}", name,
                                    base->need <= Need::jets ? " Only a card given as --detector can make it." : ""));
    }
  }
  const bool can_recast = base != cards::base_lists.end() && base->need != Need::jets && base->need != Need::visible;
  if (list.rejects_become_jets && !can_recast) {
    throw PlacedError(node.key_where,
                      "only the rejects of photons, electrons, muons, taus or leptons can become jets.");
  }
}

void CardReader::read_list_member(const Node& member, ListDefinition& list) {
  if (member.has_key("from") || member.has_key("without")) {
    if (member.items().empty()) diagnostics_.warning(member.key_where, "this names no list.");
    for (const Node& item : member.items())
      (member.has_key("from") ? list.from : list.without).push_back(list_term(item));
  } else if ((member.has_key("keep") && list.keep) || (member.has_key("pad_to") && list.pad_to)) {
    throw PlacedError(member.key_where, text::quoted(member.key) + " is given twice.");
  } else if (member.has_key("keep")) {
    list.keep = expr_of(member);
  } else if (member.has_key("pad_to")) {
    list.pad_to = expr_of(member);
  } else if (member.has_key("rejects_become_jets")) {
    list.rejects_become_jets = member.flag();
  } else if (member.has_key("label")) {
    list.label = member.text();
  } else if (member.has_key("latex")) {
    list.latex = latex_in(member);
  } else if (member.has_key("constituents")) {
    for (const std::string& name : names_in(member)) list.constituents.push_back({name, name});
  } else if (list.keep || list.pad_to) {
    throw PlacedError(
        member.key_where,
        "'keep' and 'pad_to' act last, so they must stand last. To shorten a list earlier, use 'leading'.");
  } else if (member.has_key("combine") || member.has_key("permute")) {
    read_members(member, registry_, list);
  } else if (member.has_key("define")) {
    list.steps.push_back(Expr::of_call("define", named_terms(member, "{iso: SumPtCharged / pt}"), member.key_where));
  } else if (const Module* module = registry_.step_named(member.key)) {
    read_step(*module, member, list);
  } else if (member.key.find_first_of("<>=") != std::string::npos) {
    throw PlacedError(member.key_where,
                      "conditions go under 'where', and several in brackets: where: [pt > 30, abs_eta < 2.5].");
  } else {
    std::vector<std::string> known = list_form().key_names();
    for (const Module& other : registry_.modules()) {
      if (other.is_step()) known.push_back(other.name);
    }
    const std::string advice = registry_.quantity_named(member.key) != nullptr
                                   ? fmt::format(" To choose by it, write 'where: {} > ...'.", member.key)
                                   : text::suggestion(member.key, known);
    throw PlacedError(member.key_where, fmt::format("unknown step {}.{}", text::quoted(member.key),
                                                    advice.empty() ? " 'cutflow explain' lists them." : advice));
  }
}

/// A step that takes one condition may be given several, all of which must hold.
void CardReader::read_step(const Module& module, const Node& node, ListDefinition& list) {
  if (module.parameters.size() != 1 || module.parameters.front().type != ParameterType::object_formula ||
      node.is_mapping()) {
    return list.steps.push_back(call_of(module, node, diagnostics_));
  }
  for (const Node& item : node.is_null() ? std::span(&node, 1) : node.items()) {
    list.steps.push_back(call_of(module, item, diagnostics_));
    list.steps.back().where = node.key_where;
  }
}

}  // namespace cutflow::yaml
