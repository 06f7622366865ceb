// Which signal, channels and fit go into a likelihood.

#include <fmt/format.h>

#include "cutflow/core/error.hpp"
#include "cutflow/core/text.hpp"
#include "cutflow/io/write/fits/model.hpp"
#include "cutflow/io/write/tables/notes.hpp"

namespace cutflow::tables {
namespace {

std::vector<std::string> region_names_of(std::span<const Flow> flows) {
  std::vector<std::string> names;
  for (const Flow& flow : flows) names.push_back(flow.name);
  return names;
}

[[noreturn]] void refuse_channel(std::span<const Flow> flows, const std::string& word) {
  std::vector<std::string> known;
  for (const Flow& flow : flows) {
    known.push_back(flow.name);
    for (const FlowPlot& plot : flow.plots) known.push_back(flow.name + '/' + plot.name);
  }
  throw UserError(fmt::format("--channel {} is neither a region nor REGION/HISTOGRAM.{}", text::quoted(word),
                              text::suggestion(word, known)));
}

std::vector<FitChannel> channels_matching(std::span<const Flow> flows, const std::string& word) {
  const std::size_t slash = word.find('/');
  std::vector<FitChannel> found;
  for (const std::size_t region : regions_matching(word.substr(0, slash), region_names_of(flows))) {
    const Flow& flow = flows[region];
    if (slash == std::string::npos) {
      found.push_back({flow.name, region});
      continue;
    }
    const auto plot = std::ranges::find(flow.plots, word.substr(slash + 1), &FlowPlot::name);
    if (plot == flow.plots.end()) continue;
    const std::string name = flow.name + '/' + plot->name;
    if (plot->per_object)
      throw UserError(name + " is filled for each object, so its bins share events and cannot be fitted");
    if (plot->passed) throw UserError(name + " is an efficiency, which cannot be fitted as counts");
    if (!plot->after.empty())
      throw UserError(name + " is filled before the region's last cut; give it a region of its own to fit it");
    found.push_back({name, region, static_cast<std::size_t>(plot - flow.plots.begin())});
  }
  if (found.empty()) refuse_channel(flows, word);
  return found;
}

/// The main cuts count only if no other region has one. In a measurement without any background, all regions do.
std::vector<std::string> regions_with_background(const Analysis& analysis) {
  const std::vector<Flow>& regions = analysis.regions();
  const bool any_published = std::ranges::any_of(regions, [](const Flow& flow) { return flow.background.has_value(); });
  std::vector<std::string> names;
  for (std::size_t region = 1; region < regions.size(); ++region) {
    const bool from_samples =
        analysis.background ? analysis.has_whole_background(analysis.end_of(region)) : !any_published;
    if (regions[region].background || from_samples) names.push_back(regions[region].name);
  }
  if (names.empty()) names.push_back(regions.front().name);
  return names;
}

std::vector<FitChannel> channels_named(const Analysis& analysis, std::vector<std::string> words) {
  if (words.empty()) words = regions_with_background(analysis);
  std::vector<FitChannel> chosen;
  for (const std::string& word : words) {
    for (const FitChannel& channel : channels_matching(analysis.regions(), word)) {
      for (const FitChannel& earlier : chosen) {
        const SampleResult* shared = sample_in_both(analysis.result, earlier.region, channel.region);
        if (shared == nullptr) continue;
        throw UserError(
            fmt::format("{} and {} share events of {}, which a fit would count twice; choose others with --channel",
                        earlier.name, channel.name, shared->sample.name));
      }
      chosen.push_back(channel);
    }
  }
  return chosen;
}

}  // namespace

void check_channels(std::span<const Flow> flows, std::span<const std::string> words) {
  for (const std::string& word : words) channels_matching(flows, word);
}

const Process& chosen_signal(const Analysis& analysis, const ModelChoice& choice) {
  const std::string& name = choice.signal;
  if (analysis.result.shard.count > 1)
    throw UserError("a fit needs the whole result; join the shards with 'cutflow merge'");
  if (!analysis.assumptions.luminosity) throw UserError("a fit needs yields; give --lumi");
  const std::vector<const Process*> signals = analysis.tested();
  std::vector<std::string> known;
  for (const Process* signal : signals) {
    if (known.emplace_back(signal->name) != name && !(name.empty() && signals.size() == 1)) continue;
    if (!signal->normalised()) throw UserError(signal->name + " has no cross section, which a fit needs");
    return *signal;
  }
  if (known.empty()) throw UserError("a fit needs a sample of kind signal");
  throw UserError(
      fmt::format("a fit holds one signal; give --signal one of {}.{}", some_of(known), text::suggestion(name, known)));
}

const Fit* chosen_fit(const Analysis& analysis, const ModelChoice& choice) {
  if (!choice.channels.empty()) return nullptr;
  std::vector<std::string> known;
  const Fit* found = nullptr;
  for (const Fit& fit : analysis.result.fits) {
    if (!choice.fit.empty() || !fit.workspace.empty()) known.push_back(fit.name);
    if (choice.fit.empty() ? !fit.workspace.empty() : fit.name == choice.fit) found = &fit;
  }
  if (choice.fit.empty() && known.size() > 1) throw UserError("give --fit one of " + some_of(known));
  if (choice.fit.empty() || found != nullptr) return found;
  throw UserError(fmt::format("there is no fit {}. {}", text::quoted(choice.fit),
                              known.empty() ? "The card has none." : "The fits are: " + some_of(known, known.size())));
}

FitModel chosen_model(const Analysis& analysis, const ModelChoice& choice) {
  const Process& signal = chosen_signal(analysis, choice);
  const Fit* fit = chosen_fit(analysis, choice);
  if (fit != nullptr && !fit->workspace.empty()) {
    throw UserError(fmt::format(
        "the fit '{}' is an experiment's workspace, which only pyhf reads; --channel gives regions without it",
        fit->name));
  }
  if (fit != nullptr && !fit->matrix.empty()) {
    throw UserError(
        fmt::format("neither a workspace nor a datacard can hold the matrix of the fit '{}'; --channel gives its "
                    "regions without it",
                    fit->name));
  }
  return {analysis, signal, channels_named(analysis, fit != nullptr ? fit->regions : choice.channels)};
}

}  // namespace cutflow::tables
