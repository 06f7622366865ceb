#include "cutflow/io/read/columnar/styles.hpp"

#include <fmt/format.h>

#include "cutflow/core/text.hpp"
#include "cutflow/io/read/columnar/branches.hpp"
#include "cutflow/io/read/columnar/derived_columns.hpp"
#include "cutflow/io/read/producers/tree_layouts.hpp"

namespace cutflow::columnar {
namespace {

/// For each of `kinds`, the name of its collection in the tree.
using Names = std::array<std::string, kinds.size()>;

/// The collection names that the user has chosen. A name is empty for a kind that is not renamed.
Names renamed(const std::vector<std::string>& renames) {
  Names names;
  for (const std::string_view rename : renames) {
    const std::size_t sign = std::min(rename.find('='), rename.size());
    const auto* kind = std::ranges::find(kinds, text::lower(text::trim(rename.substr(0, sign))), &Kind::name);
    const std::string_view name = text::trim(rename.substr(std::min(sign + 1, rename.size())));
    if (kind == kinds.end() || name.empty()) {
      throw UserError(fmt::format(
          "--collection takes KIND=NAME, where the kind is photons, electrons, muons, taus, jets or met, not {}",
          text::quoted(rename)));
    }
    std::string& place = names[place_of(kind->type)];
    if (!place.empty()) throw UserError(fmt::format("--collection names the {} twice", kind->name));
    place = name;
  }
  return names;
}

Mapping preset(const root::Tree& tree, Style style, const Names& chosen) {
  const bool delphes = style == Style::delphes;
  const std::vector<std::string> present = collections_in(tree, style);
  const auto is_present = [&](const std::string& name) { return std::ranges::count(present, name) > 0; };
  Names usual;
  std::ranges::copy(usual_names, usual.begin());
  if (delphes) usual[place_of(ObjectType::tau)] = producers::delphes_taus(tree, chosen[place_of(ObjectType::jet)]);
  usual.back() = delphes ? "MissingET" : is_present("MET") ? "MET" : is_present("PuppiMET") ? "PuppiMET" : "PFMET";

  Mapping mapping{.style = style, .naming = style};
  for (std::size_t i = 0; i < kinds.size(); ++i) {
    const std::string& name = chosen[i].empty() ? usual[i] : chosen[i];
    mapping.by_default[i] = chosen[i].empty();
    if (is_present(name)) {
      mapping.collections[i] =
          (delphes ? producers::delphes_collection : producers::nanoaod_collection)(tree, name, kinds[i].type);
    } else if (!chosen[i].empty() && !text::same_but_for_case(name, "none")) {
      throw UserError(fmt::format("there is no collection {}; the file has {}.{}", text::quoted(name),
                                  text::join(present, ", "), text::suggestion(name, present)));
    }
  }
  const std::string weight = delphes ? "Event.Weight" : "genWeight", number = delphes ? "Event.Number" : "event";
  if (has_branch(tree, weight)) mapping.weights = {{weight}};
  if (has_branch(tree, number)) mapping.event_number = number;
  return mapping;
}

void add_to(Collection& base, const Collection& more) {
  for (std::size_t i = 0; i < field_count; ++i) {
    const auto field = static_cast<Field>(i);
    if (more.has(field)) base.branches[field] = more.branches[field];
  }
  if (more.has(Field::selector)) base.selection = more.selection;
  base.extras = more.extras;
  base.count = more.count;
  base.tag = more.tag;
}

void overlay(Mapping& base, const Mapping& more, const Names& chosen) {
  for (std::size_t i = 0; i < kinds.size(); ++i) {
    const std::optional<Collection>& given = more.collections[i];
    std::optional<Collection>& known = base.collections[i];
    if (!given) continue;
    if (!given->leading_branch().empty()) {
      if (!chosen[i].empty())
        throw UserError(fmt::format("both the mapping and --collection name the {}", kinds[i].name));
      known = given;
      base.by_default[i] = false;
    } else if (known) {
      if (known->has(Field::selector) && given->has(Field::selector)) {
        throw UserError(
            fmt::format("Delphes' {} are already chosen by their tau tag, so they take no 'only'; list the "
                        "branch under 'extras', and cut on it in the card",
                        kinds[i].name));
      }
      add_to(*known, *given);
    }
  }
  if (more.weights) base.weights = more.weights;
  // What Delphes says of the cross section does not hold for other weights.
  base.cross_section = more.weights ? more.cross_section.value_or(CrossSectionSource::unknown) : more.cross_section;
  if (!more.event_number.empty()) base.event_number = more.event_number;
  base.sum_of_weights = more.sum_of_weights;
  base.cross_section_pb = more.cross_section_pb;
  if (more.units_per_gev) base.units_per_gev = more.units_per_gev;
  base.in_mev.insert(base.in_mev.end(), more.in_mev.begin(), more.in_mev.end());
  base.in_gev = more.in_gev;
  base.extends_open_data = more.extends_open_data;
  base.run = more.run;
  base.luminosity_block = more.luminosity_block;
}

/// Adds a member, such as NCharged, as an auxiliary column. It is undefined in the collections that lack it.
void add_auxiliary(const root::Tree& tree, std::string member, Mapping& mapping) {
  std::erase_if(member, text::is_space);
  const std::string start = member.starts_with("P4()") ? "PT" : member.substr(0, member.find_first_of("[.("));
  const auto has_it = [&](const std::string& collection) { return has_branch(tree, collection + '.' + start); };
  if (std::ranges::none_of(collections_in(tree, Style::delphes), has_it)) {
    throw UserError(fmt::format("AUX names {}, but no collection has such a member", text::quoted(member)));
  }
  for (std::optional<Collection>& collection : mapping.collections) {
    if (!collection) continue;
    collection->extras.push_back(has_it(collection->name) ? collection->name + '.' + member
                                                          : "undefined(" + collection->leading_branch() + ')');
  }
}

void adapt_for_aeacus(const root::Tree& tree, const TreeOptions& options, Mapping& mapping) {
  if (options.jet_class != JetClass::reconstructed) {
    const std::string name = options.jet_class == JetClass::fat ? "FatJet" : "GenJet";
    if (mapping.style != Style::delphes || !has_branch(tree, name + ".PT")) {
      throw UserError(fmt::format("the card reads {} jets, which are Delphes' collection {}, and the file lacks it",
                                  options.jet_class == JetClass::fat ? "fat" : "generator", name));
    }
    mapping = {.style = Style::delphes, .cross_section = CrossSectionSource::unknown, .naming = Style::delphes};
    Collection& jets = mapping[ObjectType::jet].emplace(producers::delphes_collection(tree, name, ObjectType::jet));
    jets.branches[Field::selector].clear();
    if (has_branch(tree, name + ".NCharged")) jets.branches[Field::tracks] = name + ".NCharged";
  }
  if (mapping.style != Style::delphes) return;
  // A mapping's own 'extras' outrank the card's.
  const auto has_extras = [](const std::optional<Collection>& one) { return one && !one->extras.empty(); };
  if (std::ranges::none_of(mapping.collections, has_extras)) {
    for (const std::string& member : options.auxiliary) add_auxiliary(tree, member, mapping);
  }
  if (options.mean_weights.empty()) return;
  std::vector<std::string> weights;
  for (const std::size_t place : options.mean_weights) weights.push_back(fmt::format("Weight.Weight[{}]", place));
  mapping.weights = {{"mean(" + stacked(weights) + ')'}};
}

/// Applies the user's choice of b-tag: "BIT", "BRANCH" or "BRANCH:MIN".
void choose_tag(Collection& jets, std::string_view choice) {
  const auto refuse = [&] {
    throw UserError("--btag takes a bit from 0 to 31, a branch, or BRANCH:MIN, not " + text::quoted(choice));
  };
  jets.tag = {.named = true};
  if (const std::optional<double> bit = text::number(choice)) {
    if (!(*bit >= 0 && *bit <= 31) || *bit != std::floor(*bit)) refuse();
    jets.tag.bit = static_cast<unsigned>(*bit);
    return;
  }
  const std::size_t colon = choice.rfind(':');
  jets.branches[Field::btag] = choice.substr(0, colon);
  if (colon == choice.npos) return;
  jets.tag.threshold = text::number(choice.substr(colon + 1));
  if (colon == 0 || !std::isfinite(jets.tag.threshold.value_or(undefined))) refuse();
}

/// The mapping that follows from a tree's own names, without a mapping file.
Mapping unmapped(const root::Tree& tree, const Names& chosen) {
  const Style naming = style_of(tree);
  if (naming == Style::flat) return {};
  Mapping mapping = preset(tree, naming, chosen);
  if (naming != Style::nanoaod || producers::is_nanoaod(tree)) return mapping;
  mapping.style = Style::flat;
  // A card can still use a collection without a direction under the tree's own name.
  for (std::size_t i = 0; i < kinds.size(); ++i) {
    std::optional<Collection>& collection = mapping.collections[i];
    if (!collection || !chosen[i].empty() || kinds[i].type == ObjectType::missing) continue;
    if (has_branch(tree, collection->branches[Field::eta]) && has_branch(tree, collection->branches[Field::phi]))
      continue;
    collection.reset();
  }
  return mapping;
}

/// The mapping for ATLAS open data. It applies only on request, since a card for the raw tree has thresholds in MeV.
Mapping open_data_objects(const root::Tree& tree, const std::optional<Mapping>& open_data) {
  if (!open_data) {
    throw UserError(
        fmt::format("the mapping extends ATLAS open data, but the tree {} has too few branches that mark a release; "
                    "give 'unit', 'weight' and 'sum_of_weights' instead",
                    text::quoted(tree.name())));
  }
  if (!open_data->units_per_gev) {
    throw UserError(fmt::format("the momenta are not in the unit of {}; give 'unit' and 'weight' in place of 'extends'",
                                open_data->producer));
  }
  return *open_data;
}

/// Where the events have the release's own weight, adds its sum and the cross section unless the user names others.
void normalise_as_open_data(const Mapping& open_data, const ReadOptions& reading, Mapping& mapping) {
  mapping.producer = open_data.producer;
  if (!open_data.weights) return;
  const std::string& own = open_data.weights->front();
  const auto normalises = [&](const std::string& name) {
    return name == open_data.sum_of_weights || std::ranges::count(open_data.cross_section_pb, name) > 0;
  };
  // A factor that the card or the mapping applies already must not be applied twice.
  if (std::ranges::any_of(reading.weighed_by_card, normalises)) return;
  if (!mapping.weights || std::ranges::count(*mapping.weights, own) != 1 ||
      std::ranges::any_of(*mapping.weights, normalises))
    return;
  if (mapping.cross_section.value_or(CrossSectionSource::unknown) != CrossSectionSource::unknown) return;
  if (mapping.sum_of_weights.empty()) mapping.sum_of_weights = open_data.sum_of_weights;
  // Without the sum, the events of a skim would get the whole cross section.
  if (mapping.cross_section_pb.empty() && (!mapping.sum_of_weights.empty() || reading.knows_sum_of_weights)) {
    mapping.cross_section_pb = open_data.cross_section_pb;
  }
}

}  // namespace

std::vector<std::string> collections_in(const root::Tree& tree, Style style) {
  return style == Style::delphes ? producers::delphes_collections(tree) : producers::nanoaod_collections(tree);
}

Style style_of(const root::Tree& tree) {
  if (tree.is_marked("Delphes") || !producers::delphes_collections(tree).empty()) return Style::delphes;
  return producers::has_nanoaod_names(tree) ? Style::nanoaod : Style::flat;
}

Mapping mapping_for(const root::Tree& tree, const std::optional<Mapping>& from_file, const ReadOptions& reading) {
  const TreeOptions& options = reading.tree;
  // A mapping file that sets only weights does not change how the objects are read.
  const bool maps_objects =
      from_file && (from_file->extends() || from_file->names_collections() || from_file->units_per_gev);
  const Style naming = from_file && maps_objects ? from_file->style : style_of(tree);
  const Names chosen = renamed(options.renames);
  if (naming != Style::flat && naming != style_of(tree)) {
    throw UserError(fmt::format("the mapping extends {0}, but the tree {1} is not of {0}", name_of(naming),
                                text::quoted(tree.name())));
  }
  if (naming == Style::flat && !options.renames.empty()) {
    throw UserError("--collection is for Delphes and NanoAOD; for a flat tree, change the mapping");
  }
  const std::optional<Mapping> open_data = naming == Style::flat ? producers::atlas_open_data(tree) : std::nullopt;
  Mapping mapping;
  if (!maps_objects) {
    mapping = unmapped(tree, chosen);
  } else if (from_file && from_file->extends_open_data) {
    mapping = open_data_objects(tree, open_data);
  } else if (naming != Style::flat) {
    mapping = preset(tree, naming, chosen);
  }
  mapping.from_file = maps_objects;
  if (from_file) overlay(mapping, *from_file, chosen);
  if (!options.weight.empty()) mapping.weights = options.weight;
  if (open_data) normalise_as_open_data(*open_data, reading, mapping);
  adapt_for_aeacus(tree, options, mapping);
  std::optional<Collection>& jets = mapping[ObjectType::jet];
  if (jets && !options.btag.empty()) choose_tag(*jets, options.btag);
  return mapping;
}

}  // namespace cutflow::columnar
