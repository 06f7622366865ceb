#include "cutflow/cards/yaml/card_reader.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <utility>

#include "cutflow/cards/formula/arithmetic.hpp"
#include "cutflow/cards/yaml/terms.hpp"
#include "cutflow/core/limits.hpp"
#include "cutflow/core/text.hpp"

namespace cutflow::yaml {
namespace {

using cards::CutDefinition, cards::ListDefinition, cards::Term, cards::ValueDefinition;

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

std::vector<std::string> further_names(const Node& node) {
  std::vector<std::string> names;
  for (const Node& item : node.items()) names.push_back(name_of({.key = item.text(), .key_where = item.where}));
  return names;
}

class CardReader {
 public:
  CardReader(Diagnostics& diagnostics, const Registry& registry) : diagnostics_(diagnostics), registry_(registry) {}

  cards::Card read(const Node& root) {
    diagnostics_.attempt([&] {
      if (root.members().empty()) throw PlacedError(root.where, "the card is empty. It needs 'cuts' at least.");
      check_format_version(root);
    });
    diagnostics_.throw_if_any();
    check_keys(root,
               {"format_version", "title", "read", "objects", "values", "cuts", "regions", "histograms", "output"},
               diagnostics_);
    with(root, "title", [&](const Node& node) { card_.title = node.text(); });
    with(root, "read", [&](const Node& node) { read_reading(node); });
    each_member(root, "objects", &CardReader::read_list);
    each_member(root, "values", &CardReader::read_value);
    with(root, "cuts", [&](const Node& node) { card_.cuts = read_cuts(node, {}); });
    each_member(root, "regions", &CardReader::read_region);
    each_member(root, "histograms", &CardReader::read_plot);
    with(root, "output", [&](const Node& node) {
      for (const Node& item : node.items()) diagnostics_.attempt([&] { card_.columns.push_back({term_of(item)}); });
    });
    if (root.find("output") == nullptr) output_everything();
    return std::move(card_);
  }

 private:
  template <class Read>
  void with(const Node& mapping, std::string_view key, const Read& read) {
    if (const Node* node = mapping.find(key)) diagnostics_.attempt([&] { read(*node); });
  }

  void each_member(const Node& root, std::string_view key, void (CardReader::*read_one)(const Node&)) {
    with(root, key, [&](const Node& section) {
      for (const Node& member : section.members()) diagnostics_.attempt([&] { (this->*read_one)(member); });
    });
  }

  void read_reading(const Node& node) {
    check_keys(node, {"levels", "jet_classes", "weights"}, diagnostics_);
    with(node, "levels", [&](const Node& part) { card_.reading.levels = chosen_among(part, level_names); });
    with(node, "jet_classes",
         [&](const Node& part) { card_.reading.jet_classes = chosen_among(part, jet_class_names); });
    with(node, "weights", [&](const Node& part) { card_.reading.weights = part.flag(); });
  }

  void read_list(const Node& node) {
    const std::string& name = name_of(node);
    ListDefinition& list = card_.lists.emplace_back(ListDefinition{name, node.key_where, name, name});
    if (!node.is_mapping() && !node.is_sequence() && !node.is_null()) {
      throw PlacedError(node.where, "a list is a mapping of steps, such as {from: jets, where: btag > 0}.");
    }
    bool has_source = false, sound = true;
    for (const Node& group : node.items()) {
      for (const Node& member : group.members()) {
        has_source = has_source || member.has_key("from");
        sound &= diagnostics_.attempt([&] { read_list_member(member, list); });
      }
    }
    const auto* const base = std::ranges::find(cards::base_lists, text::lower(name), &cards::BaseList::name);
    if (base == cards::base_lists.end()) {
      if (!has_source && sound)
        throw PlacedError(node.key_where, "say where its objects come from, as in 'from: jets'.");
    } else {
      std::erase_if(list.from, [&](const Term& source) { return spells(name, print(source)); });
      if (!list.from.empty()) {
        throw PlacedError(std::exchange(list.from, {}).front().where,
                          fmt::format("'{}' always comes from the file. Give this list another name.", name));
      }
    }
    const bool can_recast = base != cards::base_lists.end() && base->need != Need::jets && base->need != Need::visible;
    if (list.rejects_become_jets && !can_recast) {
      throw PlacedError(node.key_where,
                        "only the rejects of photons, electrons, muons, taus or leptons can become jets.");
    }
  }

  void read_list_member(const Node& member, ListDefinition& list) {
    if (member.has_key("from") || member.has_key("without")) {
      if (member.items().empty()) diagnostics_.warning(member.key_where, "this names no list.");
      for (const Node& item : member.items())
        (member.has_key("from") ? list.from : list.without).push_back(list_term(item));
    } else if ((member.has_key("keep") && list.keep) || (member.has_key("pad_to") && list.pad_to)) {
      throw PlacedError(member.key_where, text::quoted(member.key) + " is given twice.");
    } else if (member.has_key("keep")) {
      list.keep = member.whole_number(0, limits::objects_per_event);
    } else if (member.has_key("pad_to")) {
      list.pad_to = member.whole_number(0, limits::padded_objects);
    } else if (member.has_key("rejects_become_jets")) {
      list.rejects_become_jets = member.flag();
    } else if (member.has_key("constituents")) {
      for (const std::string& name : further_names(member)) list.constituents.push_back({name, name});
    } else if (list.keep || list.pad_to) {
      throw PlacedError(
          member.key_where,
          "'keep' and 'pad_to' act last, so they must stand last. To shorten a list earlier, use 'leading'.");
    } else if (const Module* module = registry_.step_named(member.key)) {
      read_step(*module, member, list);
    } else if (member.key.find_first_of("<>=") != std::string::npos) {
      throw PlacedError(member.key_where,
                        "conditions go under 'where', and several in brackets: where: [pt > 30, abs_eta < 2.5].");
    } else {
      std::vector<std::string> known{"from", "without", "keep", "pad_to", "rejects_become_jets", "constituents"};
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

  static Term list_term(const Node& node) {
    Term term = term_of(node);
    if (term.is_negation()) throw PlacedError(node.where, "to leave a list out, name it under 'without'.");
    return term;
  }

  /// A step that takes one condition may be given several, all of which must hold.
  void read_step(const Module& module, const Node& node, ListDefinition& list) {
    if (module.parameters.size() != 1 || module.parameters.front().type != ParameterType::object_formula ||
        node.is_mapping()) {
      return list.steps.push_back(call_of(module, node, registry_, diagnostics_));
    }
    for (const Node& item : node.is_null() ? std::span(&node, 1) : node.items()) {
      list.steps.push_back(call_of(module, item, registry_, diagnostics_));
      list.steps.back().where = node.key_where;
    }
  }

  void read_value(const Node& node) {
    ValueDefinition& value =
        card_.values.emplace_back(ValueDefinition{.name = name_of(node), .where = node.key_where, .faulty = true});
    if (node.is_null()) throw PlacedError(node.where, "this needs a formula or a statistic.");
    std::vector<Term> formulas;
    if (!node.is_mapping()) formulas.push_back(term_of(node));
    std::vector<std::string> keys{"label", "unit", "cap", "further"};
    for (const Node& member : node.is_mapping() ? node.members() : std::span<const Node>()) {
      const Module* module = registry_.statistic_named(member.key);
      if (module != nullptr) formulas.push_back(unwrapped(*module, call_of(*module, member, registry_, diagnostics_)));
    }
    if (node.is_mapping()) {
      for (const Module& module : registry_.modules()) {
        if (!module.is_step()) keys.push_back(module.name);
      }
      check_keys(node, keys, diagnostics_);
      with(node, "label", [&](const Node& part) { value.label = part.text(); });
      with(node, "unit", [&](const Node& part) { value.unit = part.is_null() ? "" : part.text(); });
      with(node, "further", [&](const Node& part) { value.further = further_names(part); });
      with(node, "cap", [&](const Node& part) { value.cap = cap_of(part); });
    }
    const auto is_known = [&](const Node& member) { return std::ranges::count(keys, text::lower(member.key)) > 0; };
    if (formulas.empty() && !std::ranges::all_of(node.members(), is_known)) return;
    if (formulas.size() != 1) throw PlacedError(node.key_where, "a value needs just one 'formula' or statistic.");
    value.formula = std::move(formulas.front());
    value.faulty = false;
  }

  /// A module that only passes a formula on adds nothing to it.
  static Term unwrapped(const Module& module, Term call) {
    const bool passes_on = module.parameters.size() == 1 && module.parameters.front().type == ParameterType::formula;
    if (!passes_on || call.parts.size() != 1 || call.parts.front().keyword != module.parameters.front().name)
      return call;
    call.parts.front().keyword.clear();
    return std::move(call.parts.front());
  }

  Range cap_of(const Node& node) {
    Range cap = range_of(node, registry_, diagnostics_);
    if (cap.mode == 0 && is_defined(cap.min) == is_defined(cap.max)) {
      throw PlacedError(node.where, "a cap has one end: {min: ...} raises low values, {max: ...} lowers high ones.");
    }
    if (cap.mode == 0) cap.mode = is_defined(cap.min) ? 1 : -1;
    return cap;
  }

  CutDefinition read_cut(const Node& node) {
    CutDefinition cut;
    const Node* condition = &node;
    if (node.is_mapping()) {
      cut.inverted = node.find("veto") != nullptr;
      condition = node.find(cut.inverted ? "veto" : "cut");
      if (condition == nullptr || (cut.inverted && node.find("cut") != nullptr)) {
        throw PlacedError(node.where,
                          "a cut is a condition such as met > 100, or a mapping with one 'cut' or 'veto', and a "
                          "'label' if you like.");
      }
      check_keys(node, {"cut", "veto", "label", "name"}, diagnostics_);
      with(node, "label", [&](const Node& part) { cut.label = part.text(); });
      with(node, "name", [&](const Node& part) { cut.name = part.text(); });
    }
    cut.condition = cards::condition_of(term_of(*condition), registry_);
    return cut;
  }

  std::vector<CutDefinition> read_cuts(const Node& node, const std::vector<CutDefinition>& before) {
    std::vector<CutDefinition> cuts;
    std::set<std::string> names{"all"};
    for (const CutDefinition& cut : before) names.insert(cut.name);
    for (const Node& item : node.items()) {
      diagnostics_.attempt([&] {
        CutDefinition cut = read_cut(item);
        if (cut.name.empty()) cut.name = fmt::format("cut_{}", before.size() + cuts.size() + 1);
        if (!names.insert(cut.name).second)
          throw PlacedError(item.where, "the name " + text::quoted(cut.name) + " is taken by an earlier step.");
        cuts.push_back(std::move(cut));
      });
    }
    return cuts;
  }

  void read_region(const Node& node) {
    // Its name becomes that of a folder of .cut files.
    if (node.has_key("main") || node.key.empty() || node.key.starts_with('.') ||
        node.key.find('/') != std::string::npos) {
      throw PlacedError(node.key_where, "a region cannot be called 'main', start with '.' or hold a '/'.");
    }
    if (node.items().empty()) throw PlacedError(node.key_where, "a region needs at least one cut.");
    card_.regions.push_back({node.key, read_cuts(node, card_.cuts)});
  }

  std::vector<double> edges_of(const Node& node) {
    std::vector<double> edges;
    if (const Node* given = node.find("edges")) {
      if (node.find("bins") != nullptr || node.find("range") != nullptr)
        throw PlacedError(given->key_where, "give either 'edges', or 'bins' and 'range'.");
      for (const Node& item : given->items()) edges.push_back(number_of(item, registry_));
      return edges;
    }
    const std::size_t bins = node.at("bins").whole_number(1, limits::histogram_bins);
    const Range range = range_of(node.at("range"), registry_, diagnostics_);
    for (std::size_t i = 0; i < bins; ++i) {
      edges.push_back(range.min + (range.max - range.min) * static_cast<double>(i) / static_cast<double>(bins));
    }
    edges.push_back(range.max);
    return edges;
  }

  void read_plot(const Node& node) {
    check_keys(node, {"of", "bins", "range", "edges"}, diagnostics_);
    const Node* of = node.find("of");
    cards::PlotDefinition plot{
        node.key, term_of(of != nullptr ? *of : Node{Node::Kind::scalar, node.key, node.key_where}), edges_of(node)};
    const auto out_of_order = [](double low, double high) { return !(low < high && std::isfinite(high - low)); };
    if (plot.edges.size() < 2 || plot.edges.size() > limits::histogram_bins + 1 ||
        std::ranges::adjacent_find(plot.edges, out_of_order) != plot.edges.end()) {
      throw PlacedError(node.key_where, fmt::format("a histogram needs finite edges that rise, and 1 to {} bins.",
                                                    limits::histogram_bins));
    }
    card_.plots.push_back(std::move(plot));
  }

  void output_everything() {
    for (const ValueDefinition& value : card_.values) {
      card_.columns.push_back({Term::of_name(value.name, value.where)});
      for (const std::string& name : value.further) card_.columns.push_back({Term::of_name(name, value.where)});
    }
    for (const CutDefinition& cut : card_.cuts) {
      diagnostics_.attempt([&] {
        for (const Term* leaf : leaves_of(cut.condition.value, registry_)) card_.columns.push_back({*leaf});
      });
    }
  }

  Diagnostics& diagnostics_;
  const Registry& registry_;
  cards::Card card_;
};

}  // namespace

cards::Card read_card(Diagnostics& diagnostics, const Registry& registry) {
  return CardReader(diagnostics, registry).read(parse(diagnostics));
}

}  // namespace cutflow::yaml
