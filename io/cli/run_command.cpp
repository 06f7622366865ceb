#include <algorithm>

#include "cutflow/core/registry.hpp"
#include "cutflow/io/aeacus/cut/cut_file.hpp"
#include "cutflow/io/cli/commands.hpp"
#include "cutflow/io/run/options/presentation_options.hpp"
#include "cutflow/io/run/options/run_options.hpp"

namespace cutflow::cli {
namespace {

HistogramDetail histograms_shown_by(const Presentation& presentation) {
  if (!is_one_of("text csv markdown latex hepdata saf", presentation.format)) return HistogramDetail::all;
  return presentation.report.empty() ? HistogramDetail::none : HistogramDetail::yields;
}

void run_selection(const Invocation& invocation) {
  const Presentation presentation = presentation_of(invocation);
  refuse_foreign_extension("--cut-file", invocation.value("cut-file"), "AEACuS's .cut format");
  const auto adjust = [&](Job& job, const LoadedCard& card) {
    job.histograms = histograms_shown_by(presentation);
    if (invocation.has("cut-file")) job.cut_file = cut_output(invocation.value("cut-file"), card, invocation.registry);
  };
  presentation.write(result_of_run(invocation, presentation, adjust));
}

}  // namespace

Command run_command() {
  std::vector<Option> options = run_options();
  options.insert(options.begin(), shard_option);
  const std::vector<Option> of_events = in_group(
      passing_events_group, {{"values", "PATH.csv", "Write the values of each surviving event, at full precision."},
                             {"cut-file", "PATH", "Write an AEACuS .cut file, and its channels in CHN_nnn/ beside it."},
                             skim_option});
  std::ranges::copy(presentation_options(), std::back_inserter(options));
  std::ranges::copy(of_events, std::back_inserter(options));
  return {.name = "run",
          .operands = "CARD FILE...",
          .least_operands = 1,
          .summary = "Run a card over event files and print its cut flow.",
          .details =
              "The card is in AEACuS's syntax or in YAML, or is the name of one of 'cutflow searches'. The files "
              "are ROOT, HepMC, LHE, LHCO, Parquet or CSV, and form one sample; '-' is standard input.\n\n"
              "  cutflow run card.dat run_*.lhco.gz\n"
              "  cutflow run card.yaml --samples samples.yaml --lumi 139/fb --report report.html",
          .options = options,
          .run = run_selection};
}

}  // namespace cutflow::cli
