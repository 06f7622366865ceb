#pragma once

#include <map>
#include <string>
#include <vector>

/// An experiment's likelihood as the JSON text of a pyhf workspace. A UserError has words that follow "the workspace".
namespace cutflow::cards {

/// The number of bins of each channel. It refuses a workspace that is damaged, or that has a signal already.
std::map<std::string, std::size_t> workspace_channels(const std::string& workspace);

/// A JSON patch that adds a sample to channels, with these yields, and with the parameter of interest as its factor.
/// It then takes the channels `removed` out, but not their observations: pyhf's --patch is not shown those.
std::string signal_patch(const std::string& workspace, const std::string& sample,
                         const std::map<std::string, std::vector<double>>& yields,
                         const std::vector<std::string>& removed);

/// The workspace after a patch, without the observations of channels that are gone.
std::string apply_patch(const std::string& workspace, const std::string& patch);

}  // namespace cutflow::cards
