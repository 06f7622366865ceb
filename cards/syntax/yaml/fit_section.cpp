// The section `fits`.

#include <fmt/format.h>

#include "cutflow/cards/models/fits/matrix_file.hpp"
#include "cutflow/cards/models/fits/workspace.hpp"
#include "cutflow/cards/syntax/yaml/card_forms.hpp"
#include "cutflow/cards/syntax/yaml/sections.hpp"
#include "cutflow/core/results/simplified_likelihood.hpp"
#include "cutflow/core/text.hpp"

namespace cutflow::yaml {
namespace {

/// Calls `read`, and places its UserError at the node, as a sentence about `subject`.
template <class Read>
auto about_fit_file(const Node& node, std::string_view subject, const Read& read) {
  try {
    return read();
  } catch (const PlacedError&) {
    throw;
  } catch (const UserError& error) {
    throw PlacedError(node.where, fmt::format("the {} {}.", subject, error.what()));
  }
}

/// The regions that names and patterns select, in their order. They are also added to the fit's, where none may repeat.
std::vector<std::string> add_fit_regions(const Node& node, const cards::Card& card, Fit& fit) {
  const std::vector<std::string> known = card.flow_names();
  if (node.items().empty()) throw PlacedError(node.key_where, "name at least one region.");
  std::vector<std::string> chosen;
  for (const Node& item : node.items()) {
    const std::vector<std::size_t> found = regions_matching(item.text(), known);
    if (found.empty()) {
      throw PlacedError(item.where, fmt::format("no region matches {}.{}", text::quoted(item.text()),
                                                text::suggestion(item.text(), known)));
    }
    for (const std::size_t index : found) {
      if (std::ranges::count(fit.regions, known[index]) > 0) {
        throw PlacedError(item.where,
                          fmt::format("the fit has the region {} already, so it would count its events twice.",
                                      text::quoted(known[index])));
      }
      fit.regions.push_back(chosen.emplace_back(known[index]));
    }
    if (fit.regions.size() > tables::most_fit_bins)
      throw PlacedError(item.where, fmt::format("the fit passes the limit of {} bins.", tables::most_fit_bins));
  }
  return chosen;
}

cards::LabelledMatrix written_matrix(const Node& node) {
  cards::LabelledMatrix matrix;
  for (const Node& row : node.items()) {
    std::vector<double>& entries = matrix.rows.emplace_back();
    for (const Node& entry : row.items()) entries.push_back(entry.number());
  }
  return matrix;
}

std::vector<std::string> names_in_workspace(const std::map<std::string, std::size_t>& bins) {
  std::vector<std::string> names;
  names.reserve(bins.size());
  for (const auto& [name, count] : bins) names.push_back(name);
  return names;
}

/// ATLAS's workspaces hold validation regions, named VR..., which its own patches remove. So do we, by default.
void read_removed(const Node* given, const std::vector<std::string>& names, Fit& fit) {
  const auto has_signal = [&](const std::string& name) {
    return std::ranges::count(fit.channels, name, &WorkspaceChannel::name) > 0;
  };
  if (given == nullptr) {
    std::ranges::copy_if(names, std::back_inserter(fit.removed),
                         [&](const std::string& name) { return name.starts_with("VR") && !has_signal(name); });
    return;
  }
  for (const Node& item : given->items()) {
    const std::vector<std::size_t> found = regions_matching(item.text(), names);
    if (found.empty())
      throw PlacedError(item.where, "this matches none of the channels " + text::join(names, ", ") + ".");
    for (const std::size_t index : found) {
      if (has_signal(names[index]))
        throw PlacedError(item.where, text::quoted(names[index]) + " is under 'channels' too.");
      fit.removed.push_back(names[index]);
    }
  }
}

void read_channels(const Node& node, const std::map<std::string, std::size_t>& bins, const cards::Card& card,
                   Fit& fit) {
  if (node.members().empty())
    throw PlacedError(node.key_where,
                      "give the regions of each channel that has signal, as in {SR_meff: [low, high]}.");
  for (const Node& channel : node.members()) {
    const auto known = bins.find(channel.key);
    if (known == bins.end()) {
      const std::vector<std::string> names = names_in_workspace(bins);
      throw PlacedError(channel.key_where, fmt::format("the workspace has no channel {}. It has {}.",
                                                       text::quoted(channel.key), text::join(names, ", ")));
    }
    std::vector<std::string> regions = add_fit_regions(channel, card, fit);
    if (regions.size() != known->second) {
      throw PlacedError(channel.key_where, fmt::format("this channel needs a region for each of its bins: {}, not {}.",
                                                       known->second, regions.size()));
    }
    fit.channels.push_back({channel.key, std::move(regions)});
  }
}

}  // namespace

std::string CardReader::text_of_fit_file(const Node& node, std::string_view what) {
  std::string text = text_of_file(node, what, cards::most_fit_file_bytes);
  card_.files_read.push_back(path_in(node));
  return text;
}

void CardReader::read_fit(const Node& node) {
  if (node.has_key("main") || region_names_.contains(text::lower(node.key)))
    throw PlacedError(node.key_where, "a region has this name, and a fit needs one of its own.");
  if (std::ranges::count(card_.fits, node.key, &Fit::name) > 0)
    throw PlacedError(node.key_where, "there are two fits of this name.");
  Fit fit{node.key};
  if (const Node* workspace = node.is_mapping() ? node.find("workspace") : nullptr) {
    check_keys(node, workspace_fit_form().key_names(), diagnostics_);
    fit.workspace = text_of_fit_file(*workspace, "a workspace");
    const auto bins = about_fit_file(*workspace, "workspace", [&] { return cards::workspace_channels(fit.workspace); });
    read_channels(node.at("channels"), bins, card_, fit);
    refuse_blind_channels(*workspace, fit);
    read_removed(node.find("remove"), names_in_workspace(bins), fit);
    return card_.fits.push_back(std::move(fit));
  }
  if (node.is_mapping()) check_keys(node, regions_fit_form().key_names(), diagnostics_);
  add_fit_regions(node.is_mapping() ? node.at("regions") : node, card_, fit);
  for (const std::string key : {"covariance", "correlation"}) {
    const Node* given = node.is_mapping() ? node.find(key) : nullptr;
    if (given == nullptr) continue;
    if (!fit.matrix.empty()) throw PlacedError(given->key_where, "give either a 'covariance' or a 'correlation'.");
    fit.is_correlation = key == "correlation";
    fit.matrix = about_fit_file(*given, key, [&] {
      const cards::LabelledMatrix matrix = given->is_sequence()
                                               ? written_matrix(*given)
                                               : cards::parse_matrix(text_of_fit_file(*given, "a matrix"), key);
      return cards::matrix_for(matrix, fit.regions, fit.is_correlation);
    });
  }
  card_.fits.push_back(std::move(fit));
}

}  // namespace cutflow::yaml
