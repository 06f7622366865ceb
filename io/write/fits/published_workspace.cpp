// Our signal in an experiment's likelihood.

#include <fmt/format.h>

#include "cutflow/cards/models/fits/workspace.hpp"
#include "cutflow/core/error.hpp"
#include "cutflow/core/results/bad_files.hpp"
#include "cutflow/core/results/eras.hpp"
#include "cutflow/io/base/messages.hpp"
#include "cutflow/io/base/units.hpp"
#include "cutflow/io/write/fits/formats.hpp"
#include "cutflow/io/write/tables/notes.hpp"

namespace cutflow::tables {
namespace {

std::vector<double> channel_yields(const Analysis& analysis, const Process& signal, const WorkspaceChannel& channel) {
  const std::vector<Flow>& regions = analysis.regions();
  std::vector<double> yields;
  for (const std::string& name : channel.regions) {
    const auto region = static_cast<std::size_t>(std::ranges::find(regions, name, &Flow::name) - regions.begin());
    const double yield = signal.amount(analysis.end_of(region)).value;
    if (yield < 0)
      messages::warning(fmt::format("{}: its yield is negative in {}, which the fit takes for 0", signal.name, name));
    yields.push_back(std::max(yield, 0.0));
  }
  return yields;
}

/// pyhf's schema allows no comments.
void warn_of_missing_files(const Analysis& analysis) {
  if (const std::string notice = bad_files_notice(analysis.result.samples); !notice.empty())
    messages::warning("a file for pyhf has no place for this, so tell whoever uses it. " + notice);
}

/// The patch for an experiment's likelihood or, if `applied`, the workspace with it.
std::string with_our_signal(const Analysis& analysis, const Process& signal, const Fit& fit, bool applied) {
  const std::optional<double> stated = analysis.result.card_luminosity;
  if (stated && !is_same_luminosity(analysis.assumptions.luminosity.value_or(0), *stated)) {
    throw UserError(fmt::format("the likelihood of the fit '{}' holds at {}, and cannot be scaled to another --lumi",
                                fit.name, describe_luminosity(*stated)));
  }
  std::map<std::string, std::vector<double>> yields;
  for (const WorkspaceChannel& channel : fit.channels) yields[channel.name] = channel_yields(analysis, signal, channel);
  if (!fit.removed.empty())
    messages::info(fmt::format("the fit {} leaves out the channels {}", fit.name, some_of(fit.removed)));
  try {
    const std::string patch = cards::signal_patch(fit.workspace, signal.name, yields, fit.removed);
    return applied ? cards::apply_patch(fit.workspace, patch) : patch;
  } catch (const UserError& error) {
    throw UserError(fmt::format("the workspace of the fit '{}' {}", fit.name, error.what()));
  }
}

}  // namespace

std::string as_pyhf(const Analysis& analysis, const ModelChoice& choice) {
  warn_of_missing_files(analysis);
  const Fit* fit = chosen_fit(analysis, choice);
  if (fit == nullptr || fit->workspace.empty()) return as_workspace(chosen_model(analysis, choice));
  return with_our_signal(analysis, chosen_signal(analysis, choice), *fit, true);
}

std::string as_pyhf_patch(const Analysis& analysis, const ModelChoice& choice) {
  warn_of_missing_files(analysis);
  const Process& signal = chosen_signal(analysis, choice);
  const Fit* fit = chosen_fit(analysis, choice);
  if (fit == nullptr || fit->workspace.empty())
    throw UserError("a patch is for an experiment's likelihood, which the card must name as a fit's 'workspace'");
  return with_our_signal(analysis, signal, *fit, false);
}

}  // namespace cutflow::tables
