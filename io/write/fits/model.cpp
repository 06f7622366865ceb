#include "cutflow/io/write/fits/model.hpp"

#include <fmt/format.h>

#include "cutflow/core/error.hpp"
#include "cutflow/io/base/messages.hpp"
#include "cutflow/io/write/tables/notes.hpp"

namespace cutflow::tables {
namespace {

Template fitted_template(const Analysis& analysis, const Process& process, const FitChannel& channel) {
  if (!process.normalised()) throw UserError(process.name + " has no cross section, which a fit needs");
  return inner_bins(analysis, channel, template_of(analysis, process, channel));
}

void add_backgrounds(const Analysis& analysis, ModelChannel& channel) {
  if (const std::optional<Template> published = published_in(analysis, channel.source)) {
    channel.is_published = true;
    channel.backgrounds = {*published};
    channel.total_background = *published;
    return;
  }
  if (!has_whole_background(analysis, channel.source)) {
    throw UserError(channel.source.name +
                    " lacks a background from data, which is not estimated there; choose others with --channel");
  }
  for (const Process& process : analysis.processes) {
    if (process.kind == SampleKind::background && process.is_known_at(analysis.end_of(channel.source.region)))
      channel.backgrounds.push_back(fitted_template(analysis, process, channel.source));
  }
  // Data and one simulated process alone make a measurement. Without data, the background was forgotten.
  const bool has_data = std::ranges::count(analysis.processes, SampleKind::data, &Process::kind) > 0;
  if (!analysis.background && !has_data) {
    throw UserError(channel.source.name +
                    " has no background, neither published nor from samples; choose others with --channel");
  }
  const std::vector<double> zeros(channel.signal.yields.size());
  channel.total_background = analysis.background ? fitted_template(analysis, *analysis.background, channel.source)
                                                 : Template{"", zeros, zeros};
}

void check_bins(const ModelChannel& channel) {
  for (std::size_t bin = 0; bin < channel.signal.yields.size(); ++bin) {
    const double signal = channel.signal.yields[bin];
    const double background = channel.total_background.yields[bin];
    if (signal >= 0 && background >= 0 && signal + background > 0) continue;
    throw UserError(fmt::format(
        "bin {} of {} has a signal of {:.3g} and a background of {:.3g}, but a fit needs one of them above zero and "
        "neither below; use wider bins, as 'cutflow merge --rebin' makes them, or more simulated events",
        bin + 1, channel.source.name, signal, background));
  }
}

ModelChannel model_channel(const Analysis& analysis, const Process& signal, const FitChannel& source) {
  ModelChannel channel{source, fitted_template(analysis, signal, source)};
  add_backgrounds(analysis, channel);
  check_bins(channel);
  const std::optional<Template> observed = observed_in(analysis, source);
  channel.is_observed = observed.has_value();
  channel.observation = inner_bins(analysis, source, observed ? *observed : asimov_in(analysis, source)).yields;
  return channel;
}

}  // namespace

FitModel::FitModel(const Analysis& of_run, const Process& measured, std::span<const FitChannel> chosen)
    : analysis(of_run),
      signal(measured),
      free_factors(free_factors_of(of_run)),
      flat_uncertainty(of_run.assumptions.background_uncertainty.value_or(0)) {
  std::vector<std::string> unobserved;
  std::vector<std::string> signal_alone;
  for (const FitChannel& source : chosen) {
    const ModelChannel& channel = channels.emplace_back(model_channel(analysis, signal, source));
    if (!channel.is_observed) unobserved.push_back(source.name);
    if (std::ranges::min(channel.total_background.yields) == 0) signal_alone.push_back(source.name);
  }
  if (!unobserved.empty()) {
    messages::warning(some_of(unobserved) +
                      ": there is no observation, so the fit has the expected background in its place");
  }
  if (!signal_alone.empty()) {
    messages::warning(fmt::format("{}: a bin holds only {}, so the fit takes every event there for it",
                                  some_of(signal_alone), signal.name));
  }
}

}  // namespace cutflow::tables
