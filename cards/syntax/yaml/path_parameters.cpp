// Parameters in the paths of corrections and models, as in "{year}/btag.json.gz".

#include <set>

#include "cutflow/cards/syntax/yaml/sections.hpp"

namespace cutflow::yaml {
namespace {

/// The path with these values put in, and the parameters that it has taken.
std::pair<std::string, Settings> filled_in(const std::string& pattern, const cards::Parameters& parameters) {
  std::string path;
  Settings taken;
  for (std::size_t place = 0; place < pattern.size(); ++place) {
    const std::size_t end = pattern[place] == '{' ? pattern.find('}', place) : std::string::npos;
    const auto found = end == std::string::npos
                           ? parameters.end()
                           : parameters.find(text::lower(pattern.substr(place + 1, end - place - 1)));
    if (found == parameters.end()) {
      path += pattern[place];
      continue;
    }
    path += taken.emplace_back(found->first, cards::path_text(found->second)).second;
    place = end;
  }
  return {path, taken};
}

}  // namespace

std::vector<CardReader::ChosenFile> CardReader::files_chosen_by(const Node& node) {
  std::vector<ChosenFile> files;
  std::set<std::string> paths;
  const auto add = [&](const cards::Parameters& parameters) {
    ChosenFile file{node};
    std::tie(file.node.scalar, file.chosen_by) = filled_in(node.text(), parameters);
    for (const auto& [name, value] : file.chosen_by) card_.path_parameters.insert(name);
    if (paths.insert(file.node.scalar).second) files.push_back(std::move(file));
  };
  add(card_.parameters);
  if (files.front().chosen_by.empty()) return files;
  if (card_.is_detector) throw PlacedError(node.where, "a path in a detector cannot hold a parameter.");
  for (const Settings& settings : sources_.sample_settings) {
    cards::Parameters parameters = card_.parameters;
    for (const auto& [name, value] : settings) {
      if (card_.path_parameters.contains(text::lower(name))) cards::set_parameter(parameters, name, value, registry_);
    }
    add(parameters);
  }
  return files;
}

}  // namespace cutflow::yaml
