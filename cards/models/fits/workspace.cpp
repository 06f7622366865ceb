#include "cutflow/cards/models/fits/workspace.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "cutflow/cards/models/json_parser.hpp"
#include "cutflow/core/error.hpp"
#include "cutflow/core/size_limits.hpp"
#include "cutflow/core/text.hpp"

namespace cutflow::cards {
namespace {

/// Calls `use` with the parsed workspace, and turns the library's errors about its shape into ours.
template <class Use>
auto with_workspace(const std::string& workspace, const Use& use) {
  const nlohmann::json json = parse_json(workspace, {size_limits::json_depth});
  for (const char* key : {"channels", "observations", "measurements"}) {
    if (!json.contains(key) || !json[key].is_array() || json[key].empty())
      throw UserError(fmt::format("is not one for pyhf: it has no list of '{}'", key));
  }
  try {
    return use(json);
  } catch (const nlohmann::json::exception& error) {
    throw UserError("is not one for pyhf: " + cause_of(error));
  }
}

/// The parameter of interest of the first measurement, which is the one that pyhf fits. It may be empty.
std::string parameter_of_interest(const nlohmann::json& workspace) {
  return workspace.at("measurements").at(0).at("config").value("poi", "");
}

/// The distinct names of the samples, or of their modifiers.
std::set<std::string> workspace_names(const nlohmann::json& workspace, bool of_modifiers) {
  std::set<std::string> names;
  for (const nlohmann::json& channel : workspace.at("channels")) {
    for (const nlohmann::json& sample : channel.at("samples")) {
      if (!of_modifiers) names.insert(sample.at("name").get<std::string>());
      for (const nlohmann::json& modifier : sample.at("modifiers")) {
        if (of_modifiers) names.insert(modifier.at("name").get<std::string>());
      }
    }
  }
  return names;
}

std::string unused_name(std::string name, const std::set<std::string>& taken) {
  while (taken.contains(name)) name += "_signal";
  return name;
}

std::string workspace_text(const nlohmann::json& json) {
  return json.dump(1, ' ', false, nlohmann::json::error_handler_t::replace) + '\n';
}

}  // namespace

std::map<std::string, std::size_t> workspace_channels(const std::string& workspace) {
  return with_workspace(workspace, [](const nlohmann::json& json) {
    if (const std::string factor = parameter_of_interest(json); workspace_names(json, true).contains(factor)) {
      throw UserError(fmt::format("has a signal already, which {} scales; give the one with the background only",
                                  text::quoted(factor)));
    }
    std::map<std::string, std::size_t> bins;
    for (const nlohmann::json& channel : json["channels"])
      bins[channel.at("name").get<std::string>()] = channel.at("samples").at(0).at("data").size();
    return bins;
  });
}

std::string signal_patch(const std::string& workspace, const std::string& sample,
                         const std::map<std::string, std::vector<double>>& yields,
                         const std::vector<std::string>& removed) {
  return with_workspace(workspace, [&](const nlohmann::json& json) {
    nlohmann::json patch = nlohmann::json::array();
    const auto add = [&](const std::string& path, const nlohmann::json& value) {
      patch.push_back({{"op", "add"}, {"path", path}, {"value", value}});
    };
    std::string factor = parameter_of_interest(json);
    if (factor.empty()) {
      factor = unused_name("mu_SIG", workspace_names(json, true));
      add("/measurements/0/config/poi", factor);
    }
    const nlohmann::json modifier = {{"name", factor}, {"type", "normfactor"}, {"data", nullptr}};
    const std::string name = unused_name(sample, workspace_names(json, false));
    for (std::size_t index = 0; index < json["channels"].size(); ++index) {
      const auto bins = yields.find(json["channels"][index].at("name").get<std::string>());
      if (bins == yields.end()) continue;
      add(fmt::format("/channels/{}/samples/0", index),
          {{"name", name}, {"data", bins->second}, {"modifiers", nlohmann::json::array({modifier})}});
    }
    // From the end, so that a removal does not move those that are still to come.
    for (std::size_t index = json["channels"].size(); index-- > 0;) {
      if (std::ranges::count(removed, json["channels"][index].at("name").get<std::string>()) > 0)
        patch.push_back({{"op", "remove"}, {"path", fmt::format("/channels/{}", index)}});
    }
    return workspace_text(patch);
  });
}

std::string apply_patch(const std::string& workspace, const std::string& patch) {
  return with_workspace(workspace, [&](const nlohmann::json& json) {
    nlohmann::json patched = json.patch(parse_json(patch, {size_limits::json_depth}));
    const nlohmann::json& channels = patched.at("channels");
    std::erase_if(patched.at("observations").get_ref<nlohmann::json::array_t&>(), [&](const nlohmann::json& observed) {
      return std::ranges::none_of(channels,
                                  [&](const auto& channel) { return channel.at("name") == observed.at("name"); });
    });
    return workspace_text(patched);
  });
}

}  // namespace cutflow::cards
