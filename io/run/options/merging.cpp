#include "cutflow/io/run/options/merging.hpp"

#include <fmt/format.h>

#include "cutflow/core/error.hpp"
#include "cutflow/core/results/eras.hpp"
#include "cutflow/core/results/join.hpp"
#include "cutflow/io/base/messages.hpp"
#include "cutflow/io/base/output_file.hpp"
#include "cutflow/io/run/era_choice.hpp"
#include "cutflow/io/run/settings.hpp"

namespace cutflow {
namespace {

void check_has_list(const Result& result, const std::string& wanted) {
  if (wanted.empty() || wanted == result.listed_step) return;
  throw UserError(fmt::format("the results hold {}; run the card with --list-events {}",
                              result.listed_step.empty() ? "no list of events" : "the events of " + result.listed_step,
                              wanted));
}

/// One run shows a parameter by its name if its samples disagree on it, but separate runs each show their own value.
void warn_of_other_labels(const Result& result) {
  const SampleResult& first = result.samples.front();
  const auto same_labels = [](const Flow& a, const Flow& b) {
    return std::ranges::equal(a.steps, b.steps, {}, &FlowStep::label, &FlowStep::label);
  };
  for (const SampleResult& member : result.samples) {
    if (member.sample.set == first.sample.set || std::ranges::equal(member.flows, first.flows, same_labels)) continue;
    messages::warning(fmt::format("the rows are labelled with the parameters of {}, but {} was run with others",
                                  first.sample.name, member.sample.name));
  }
}

}  // namespace

void inherit_assumptions(const Invocation& invocation, const std::string& path, const Assumptions& stored,
                         Assumptions& assumptions) {
  const std::string& first = invocation.operands.front();
  const auto inherit = [&](auto Assumptions::*which, std::string_view option) {
    if (invocation.has(option)) return;
    if (&path != &first && assumptions.*which != stored.*which)
      throw UserError(fmt::format("{} was made with another --{} than {}; give the one to use", path, option, first));
    assumptions.*which = stored.*which;
  };
  inherit(&Assumptions::luminosity, "lumi");
  inherit(&Assumptions::background_uncertainty, "background-uncertainty");
  inherit(&Assumptions::mc_stats, "mc-stats");
}

Result result_of_merge(const Invocation& invocation, Presentation& presentation,
                       const std::function<StoredResult(const std::string&, const SampleVisitor&)>& read) {
  const std::vector<std::string>& paths = invocation.operands;
  check_distinct(presentation.paths(), paths);
  const std::vector<Rebinning> rebinnings = parse_rebinnings(invocation.values("rebin"));
  Joiner merger;
  std::optional<double> stored_luminosity;
  for (const std::string& path : paths) {
    StoredResult stored = read(path, [&](SampleResult& sample) { merger.take_histograms(sample); });
    stored_luminosity = stored.assumptions.luminosity;
    merger.add(std::move(stored.result), path);
    inherit_assumptions(invocation, path, stored.assumptions, presentation.assumptions);
  }
  Result result = std::move(merger).finish();
  for (const Rebinning& rebinning : rebinnings) rebin(result, rebinning);
  if (invocation.has("lumi")) {
    keep_eras(result, invocation.values("era"));
  } else {
    keep_eras(result, presentation.assumptions, invocation.values("era"));
  }
  check_has_list(result, presentation.listed_step);
  warn_of_other_labels(result);
  const std::vector<Flow>& flows = result.samples.front().flows;
  const bool counted =
      std::ranges::any_of(flows, [](const Flow& flow) { return flow.observed || flow.background; }) ||
      std::ranges::any_of(result.samples, [](const SampleResult& one) { return one.sample.kind == SampleKind::data; });
  if (counted && !counted_luminosity(result) && stored_luminosity &&
      stored_luminosity != presentation.assumptions.luminosity) {
    messages::warning(
        "observed and published counts hold at one luminosity only, and are now taken for those of another --lumi; "
        "state theirs as 'luminosity' in the card to project the limits instead");
  }
  const auto lacks_one = [](const FlowStep& step) { return !step.is_weight && !step.distribution; };
  if (wants_distributions(invocation) && std::ranges::any_of(std::span(flows.back().steps).subspan(1), lacks_one)) {
    messages::warning("the results hold no distributions to plot for the cuts; run with --distributions to keep them");
  }
  return result;
}

}  // namespace cutflow
