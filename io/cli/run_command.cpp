#include <algorithm>
#include <charconv>

#include "cutflow/core/limits.hpp"
#include "cutflow/io/aeacus/cut/cut_file.hpp"
#include "cutflow/io/cli/commands.hpp"
#include "cutflow/io/cli/presentation_options.hpp"
#include "cutflow/io/cli/run_options.hpp"

namespace cutflow::cli {
namespace {

Shard shard_of(const Invocation& invocation) {
  if (!invocation.has("shard")) return {};
  const std::string text = invocation.value("shard");
  const char* const end = text.data() + text.size();
  Shard shard{0, 0};
  const char* const slash = std::from_chars(text.data(), end, shard.index).ptr;
  const bool whole = slash != end && *slash == '/' && std::from_chars(slash + 1, end, shard.count).ptr == end;
  if (!whole || shard.index < 1 || shard.index > shard.count || shard.count > limits::shards) {
    throw UsageError("--shard takes K/N, with K from 1 to N and N at most " + std::to_string(limits::shards));
  }
  return shard;
}

void run_selection(const Invocation& invocation) {
  const Presentation presentation = presentation_of(invocation);
  presentation.write(result_of_run(invocation, presentation, job_of(invocation)));
}

}  // namespace

Result result_of_run(const Invocation& invocation, const Presentation& presentation, Job job,
                     const std::optional<std::string>& card_text) {
  job.distributions = wants_distributions(invocation);
  job.shard = shard_of(invocation);
  job.other_outputs = presentation.paths();
  refuse_foreign_ending("--values", job.values = invocation.value("values"), "CSV");
  refuse_foreign_ending("--skim", job.skim = invocation.value("skim"), "LHCO");
  const std::vector<Sample> samples = samples_of(invocation);
  const LoadedCard card = card_of(invocation, true, card_text);
  for (const cards::RegionDefinition& region : card.source.regions) {
    if (!region.only_for_files) continue;
    messages::warning(region.name + " is left out: it filters stored .cut files, which 'cutflow aeacus' does");
  }
  if (invocation.has("cut-file")) job.cut_file = cut_output(invocation.value("cut-file"), card, invocation.registry);
  presentation.check_writable();
  return run_card(card, samples, job);
}

Command run_command() {
  std::vector<Option> options = presentation_options();
  options.insert(options.end(),
                 {{"values", "PATH.csv", "Write the values of each surviving event, at full precision."},
                  {"cut-file", "PATH", "Write an AEACuS .cut file, and its channels in CHN_nnn/ beside it."},
                  {"skim", "PATH.lhco[.gz]", "Write the surviving events, with their weights and cross section."},
                  {"shard", "K/N", "Do share K of N of the work. 'cutflow merge' joins the JSON results."}});
  std::ranges::copy(run_options(), std::back_inserter(options));
  return {.name = "run",
          .operands = "CARD FILE...",
          .least_operands = 1,
          .summary = "Run a card over LHCO or ROOT files and print its cut flow.",
          .details =
              "The card is in AEACuS's syntax or in YAML. The files form one sample; '-' is standard input.\n\n"
              "  cutflow run card.dat run_*.lhco.gz\n"
              "  cutflow run card.yaml --samples samples.yaml --lumi 139/fb --report report.html",
          .options = options,
          .run = run_selection};
}

}  // namespace cutflow::cli
