// The section `eras`, and the key `era` of a sample.

#include <algorithm>

#include "cutflow/core/results/eras.hpp"
#include "cutflow/core/text.hpp"
#include "cutflow/io/base/units.hpp"
#include "cutflow/io/read/samples/list_forms.hpp"
#include "cutflow/io/read/samples/list_reader.hpp"

namespace cutflow::sample_list {
namespace {

const std::string* value_in(const Settings& settings, const std::string& name) {
  const auto found =
      std::ranges::find_if(settings, [&](const auto& setting) { return text::same_but_for_case(setting.first, name); });
  return found == settings.end() ? nullptr : &found->second;
}

}  // namespace

EraSection::EraSection(const yaml::Node* node, Diagnostics& diagnostics) {
  if (node == nullptr) return;
  if (node->members().empty()) throw PlacedError(node->key_where, "no era is listed under 'eras:'.");
  for (const yaml::Node& era : node->members()) diagnostics.attempt([&] { read(era, diagnostics); });
}

void EraSection::read(const yaml::Node& node, Diagnostics& diagnostics) {
  Definition& definition = definitions_.emplace_back(Definition{.era = {node.key}, .where = node.key_where});
  if (node.key == "all" || !text::is_plain_name(node.key))
    throw PlacedError(node.key_where, "an era's name has letters, digits and underscores, and is not 'all'.");
  if (node.is_mapping()) yaml::check_keys(node, era_form().key_names(), diagnostics);
  const yaml::Node* luminosity = node.is_mapping() ? node.find("luminosity") : nullptr;
  if (luminosity == nullptr) {
    throw PlacedError(node.key_where,
                      fmt::format("the era {} has no luminosity, so its samples cannot be scaled. Write {}: "
                                  "{{luminosity: 59.8/fb}}, with its own figure.",
                                  text::quoted(node.key), node.key));
  }
  definition.era.luminosity = placed(*luminosity, [](const std::string& given) { return parse_luminosity(given); });
  if (const yaml::Node* set = node.find("set")) {
    for (const yaml::Node& parameter : set->members()) definition.set.emplace_back(parameter.key, parameter.text());
  }
}

std::vector<std::string> EraSection::names() const {
  std::vector<std::string> all;
  for (const Definition& definition : definitions_) all.push_back(definition.era.name);
  return all;
}

std::vector<const EraSection::Definition*> EraSection::chosen_by(const Entry& entry) const {
  const yaml::Node* node = entry.node->find("era");
  const std::vector<std::string> known = names();
  if (node == nullptr && known.size() > 1 && !entry.sample.from_data) {
    throw PlacedError(entry.name_place,
                      fmt::format("this sample needs an 'era': one of {}. A simulated sample may stand for several, as "
                                  "in 'era: all'.",
                                  text::join(known, ", ")));
  }
  const std::vector<std::string> given = node == nullptr ? known : words_in(*node);
  const bool takes_all = !known.empty() && given == std::vector<std::string>{"all"};
  std::vector<const Definition*> chosen;
  for (const std::string& name : takes_all ? known : given) {
    const auto place = static_cast<std::size_t>(std::ranges::find(known, name) - known.begin());
    if (place == known.size()) {
      throw PlacedError(node->where, fmt::format("the era {} is not under 'eras:', so it has no luminosity.{}",
                                                 text::quoted(name), text::suggestion(name, known)));
    }
    chosen.push_back(&definitions_[place]);
  }
  if (entry.sample.kind == SampleKind::data && chosen.size() > 1)
    throw PlacedError(node->where, "data belong to one era. List those of each era as a sample of their own.");
  return chosen;
}

void EraSection::apply(Entry& entry) const {
  Sample& sample = entry.sample;
  const std::vector<const Definition*> chosen = chosen_by(entry);
  for (const Definition* definition : chosen) add_eras(sample.eras, {&definition->era, 1});
  if (chosen.empty()) return;
  if (sample.group.empty() && definitions_.size() > 1 && !entry.gives("split")) sample.group = implied_group_of(sample);
  if (sample.from_data) return;
  for (const Definition* definition : chosen) {
    for (const auto& setting : definition->set) {
      if (value_in(sample.set, setting.first) != nullptr) continue;
      const auto agrees = [&](const Definition* other) {
        const std::string* value = value_in(other->set, setting.first);
        return value != nullptr && *value == setting.second;
      };
      if (!std::ranges::all_of(chosen, agrees)) {
        throw PlacedError(entry.node->at("era").where,
                          fmt::format("these eras differ in the parameter {}, and the sample is run only once. Give "
                                      "it a value of its own under 'set'.",
                                      text::quoted(setting.first)));
      }
      sample.set.push_back(setting);
    }
  }
}

void EraSection::drop_unused(std::span<Entry> entries, Diagnostics& diagnostics) const {
  for (const Definition& definition : definitions_) {
    const auto has_it = [&](const Entry& entry) {
      return !entry.sample.from_data && std::ranges::count(entry.sample.eras, definition.era) > 0;
    };
    if (std::ranges::any_of(entries, has_it)) continue;
    diagnostics.warning(definition.where, "no sample is of this era, so its luminosity is left out.");
    for (Entry& entry : entries) {
      if (std::erase(entry.sample.eras, definition.era) > 0 && entry.sample.eras.empty())
        diagnostics.error(entry.name_place, "the list has no data of this background's era.");
    }
  }
}

}  // namespace cutflow::sample_list
