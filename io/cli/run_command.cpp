#include <algorithm>
#include <charconv>

#include "cutflow/core/limits.hpp"
#include "cutflow/io/base/messages.hpp"
#include "cutflow/io/base/output_file.hpp"
#include "cutflow/io/cli/commands.hpp"
#include "cutflow/io/cli/presentation.hpp"
#include "cutflow/io/cli/reading_options.hpp"
#include "cutflow/io/cli/run_options.hpp"
#include "cutflow/io/run/job.hpp"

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

std::vector<std::unique_ptr<SurvivorWriter>> open_writers(const Invocation& invocation, const LoadedCard& card,
                                                          Job& job) {
  std::vector<std::unique_ptr<SurvivorWriter>> writers;
  if (invocation.has("values")) {
    writers.push_back(values_writer(invocation.value("values"), card.compiled.pipeline));
    job.mode.columns = true;
  }
  if (invocation.has("cut-file")) {
    writers.push_back(cut_writer(invocation.value("cut-file"), card, invocation.registry));
    job.mode.columns = job.mode.overlaps = true;
  }
  if (invocation.has("skim")) {
    writers.push_back(skim_writer(invocation.value("skim")));
    job.reading.needs.copies = true;
  }
  return writers;
}

void run_selection(const Invocation& invocation) {
  const Presentation presentation(invocation);
  Job job{.reading = read_options_of(invocation),
          .mode = {.n_minus_one = invocation.has("n-minus-one"), .distributions = presentation.wants_distributions()},
          .shard = shard_of(invocation),
          .threads = invocation.count("threads", usable_cores(), 1, most_threads),
          .allow_external = invocation.has("allow-external")};
  const std::vector<Sample> samples = samples_of(invocation);
  if (samples.size() > 1 && (invocation.has("cut-file") || invocation.has("skim"))) {
    throw UsageError("a .cut file or a skim holds one sample under one cross section; run each sample on its own");
  }
  const LoadedCard card = read_card(invocation.operands.front(), invocation.registry);
  for (const cards::RegionDefinition& region : card.source.regions) {
    if (!region.only_for_files) continue;
    messages::warning(region.name + " is left out: it filters stored .cut files, which 'cutflow aeacus' does");
  }

  refuse_foreign_ending("--values", invocation.value("values"), "CSV");
  refuse_foreign_ending("--skim", invocation.value("skim"), "LHCO");
  std::vector<std::string> outputs = presentation.paths();
  outputs.insert(outputs.end(), {invocation.value("values"), invocation.value("skim")});
  if (invocation.has("cut-file")) {
    std::ranges::copy(cut_paths(invocation.value("cut-file"), card), std::back_inserter(outputs));
  }
  check_distinct(outputs, inputs_of(invocation, samples));
  presentation.check_writable();

  const std::vector<std::unique_ptr<SurvivorWriter>> writers = open_writers(invocation, card, job);
  const Result result = run_card(card, samples, job, writers);
  for (const auto& writer : writers) writer->commit();
  presentation.write(result);
}

}  // namespace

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
