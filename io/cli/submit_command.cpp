#include <fmt/format.h>

#include "cutflow/cards/shipped.hpp"
#include "cutflow/core/error.hpp"
#include "cutflow/core/results/merge.hpp"
#include "cutflow/core/size_limits.hpp"
#include "cutflow/core/text.hpp"
#include "cutflow/io/base/output_file.hpp"
#include "cutflow/io/base/url.hpp"
#include "cutflow/io/cli/commands.hpp"
#include "cutflow/io/cli/help.hpp"
#include "cutflow/io/run/batch/condor.hpp"
#include "cutflow/io/run/batch/slurm.hpp"
#include "cutflow/io/run/cores.hpp"
#include "cutflow/io/run/dry_run.hpp"
#include "cutflow/io/run/era_choice.hpp"
#include "cutflow/io/run/options/choice_options.hpp"
#include "cutflow/io/run/options/presentation_options.hpp"
#include "cutflow/io/run/options/reading_options.hpp"
#include "cutflow/io/run/options/recast_options.hpp"
#include "cutflow/io/run/options/run_options.hpp"
#include "cutflow/io/run/result_size.hpp"
#include "cutflow/io/run/skim/skim_paths.hpp"
#include "cutflow/io/run/skim/skim_run.hpp"

namespace cutflow::cli {
namespace {

void pass_on(batch::Words& to, const Invocation& invocation, std::string_view option) {
  for (const std::string& value : invocation.values(option)) {
    to.push_back(fmt::format("--{}{}{}", option, value.empty() ? "" : "=", value));
  }
}

/// False for a bad file that the jobs will leave out.
bool try_on_file(std::span<const LoadedCard> cards, const Sample& sample, const std::string& path, const Job& job) {
  try {
    dry_run(cards, sample, path, job);
  } catch (const BadFile&) {
    if (!job.skip_bad_files) throw;
    return false;
  }
  return true;
}

/// The merge job does not know the side files of the events, and could overwrite one. So if an output already exists, a
/// dry run on the event files in its folder shows whether they read it.
void guard_side_files(std::span<const LoadedCard> cards, const std::vector<Sample>& samples, const Job& job) {
  namespace fs = std::filesystem;
  std::set<fs::path> folders;
  for (const std::string& output : job.other_outputs) {
    if (fs::is_regular_file(output)) folders.insert(fs::canonical(output).parent_path());
  }
  if (folders.empty()) return;
  for (const Sample& sample : samples) {
    for (const std::string& path : sample.files) {
      if (is_url(path) || !folders.contains(fs::weakly_canonical(fs::absolute(path).parent_path()))) continue;
      try_on_file(cards, sample, path, job);
    }
  }
  check_distinct(job.other_outputs, {});
}

/// What the jobs are to run. It is one card, or the searches of a recast.
struct SubmittedWork {
  std::vector<LoadedCard> cards;
  std::vector<Sample> samples;
  Job job;
};

bool is_of_a_recast(const Invocation& invocation) {
  return invocation.operands.front() == "recast" && !std::filesystem::is_regular_file("recast");
}

/// The paths of the cards and the other small inputs, by their role. What ships with the program cannot change.
std::map<std::string, std::string> small_inputs(const Invocation& invocation, const SubmittedWork& work) {
  std::map<std::string, std::string> texts;
  std::set<std::string> others;
  for (const LoadedCard& card : work.cards) {
    const std::string& path = is_of_a_recast(invocation) ? card.path : invocation.operands.front();
    if (!shipped::is_path(card.path) && !texts.emplace("card", path).second) others.insert(path);
    others.insert(card.source.files_read.begin(), card.source.files_read.end());
  }
  for (const char* option : {"samples", "mapping"}) {
    if (invocation.has(option)) texts[option] = invocation.value(option);
  }
  for (const Sample& sample : work.samples) others.insert({sample.certified, sample.reading.mapping});
  for (const std::string& path : others) {
    if (!path.empty() && !is_url(path) && !shipped::is_path(path))
      texts.emplace(fmt::format("input{}", texts.size()), path);
  }
  return texts;
}

void pass_on_skim(batch::Campaign& campaign, const Invocation& invocation) {
  if (is_of_a_recast(invocation) || !is_columnar_skim(invocation.value("skim")))
    throw UsageError("batch jobs write a skim only for a card, and only as .root or .parquet");
  for (const char* option : {"skim", "force"}) pass_on(campaign.run, invocation, option);
}

batch::Campaign campaign_for(const Invocation& invocation, const Presentation& presentation,
                             const SubmittedWork& work) {
  namespace fs = std::filesystem;
  constexpr std::size_t usual_array_limit = 1000;
  const bool is_recast = is_of_a_recast(invocation);
  batch::Campaign campaign{.command = is_recast ? "recast" : "run", .texts = small_inputs(invocation, work)};
  for (const LoadedCard& card : work.cards) campaign.card_texts.push_back(card.text);
  for (const std::span<const Sample> entry : by_entry(work.samples))
    std::ranges::copy(entry.front().files, std::back_inserter(campaign.event_files));
  batch::Words inputs = campaign.event_files;
  for (const auto& [name, path] : campaign.texts) inputs.push_back(path);
  for (const std::string& input : inputs) {
    if (is_stream(input)) throw UserError(input + ": batch jobs can only read files, not a pipe, a device or a folder");
  }
  const std::string folder = invocation.has("dir") ? invocation.value("dir")
                                                   : fs::path(invocation.operands.front()).stem().string() + ".batch";
  campaign.folder = fs::weakly_canonical(fs::absolute(folder) / "run").parent_path();  // Without a final slash.
  campaign.shards =
      invocation.count("shards", std::min(campaign.event_files.size(), usual_array_limit), 1, size_limits::shards);
  if (invocation.has("compact") && is_recast)
    throw UsageError("a recast is stored only as JSON, and takes no --compact");
  if (invocation.has("compact") || presentation.format == "compact") campaign.extension = compact_extension;
  campaign.threads = invocation.count("threads", 1, 1, most_threads);

  for (const Option& option : is_recast ? recast_options() : run_options()) {
    if (long_name(option) != "threads") pass_on(campaign.run, invocation, long_name(option));
  }
  pass_on(campaign.run, invocation, "era");
  if (invocation.has("skim")) pass_on_skim(campaign, invocation);
  if (wants_n_minus_one(invocation) && !invocation.has("n-minus-one")) campaign.run.emplace_back("--n-minus-one");
  if (wants_distributions(invocation) && !is_recast) campaign.run.emplace_back("--distributions");
  campaign.run.emplace_back("--");
  std::ranges::copy(std::span(invocation.operands).subspan(is_recast ? 1 : 0), std::back_inserter(campaign.run));

  for (const char* option : {"lumi", "background-uncertainty", "mc-stats"})
    pass_on(campaign.assumptions, invocation, option);
  for (const char* option : {"format", "report", "shapes", "channel", "signal", "fit", "force", "list-events"})
    pass_on(campaign.show, invocation, option);
  for (const Option& option : choice_options()) pass_on(campaign.show, invocation, option.name);
  campaign.outputs = presentation.paths();
  if (!invocation.has("output"))
    campaign.outputs.front() = campaign.folder / fmt::format("table{}", presentation.extension());
  campaign.show.push_back("--output=" + campaign.outputs.front());
  for (const std::string& output : campaign.outputs) {
    if (output == "-") throw UsageError("a batch job has no terminal to write to; name a file instead of '-'");
  }
  return campaign;
}

/// Each shard holds every bin of every sample, so JSON is out of the question for a large analysis.
void adapt_to_size(batch::Campaign& campaign, const ResultSize& size) {
  if (size.least_json > size_limits::result_bytes) campaign.extension = compact_extension;
  if (campaign.extension != compact_extension && size.usual_sample_json > size_limits::result_bytes)
    messages::warning("if most bins get events, a sample will be too large to be stored as JSON; add --compact");
}

/// Builds the campaign, and checks before submission for errors that would fail every job.
batch::Campaign checked_campaign(const Invocation& invocation, const Presentation& presentation, SubmittedWork work) {
  batch::Campaign campaign = campaign_for(invocation, presentation, work);
  const std::vector<LoadedCard>& cards = work.cards;
  const std::vector<Sample>& samples = work.samples;
  Job job = std::move(work.job);
  job.shard.count = campaign.shards;
  job.other_outputs = campaign.outputs;
  job.other_outputs.push_back(campaign.folder / campaign.merged_name());
  for (const LoadedCard& card : cards) check_job(card, samples, job);
  check_names_early(job, presentation, samples);
  keep_eras(work.samples, invocation.values("era"));
  std::erase_if(work.samples, [](const Sample& sample) { return sample.files.empty(); });
  // How many weights a set of variations has shows only in a file.
  ResultSize size(cards.front(), cards.front().compiled.pipeline, samples, HistogramDetail::all);
  job.check_pipeline = [&](const Pipeline& pipeline) {
    size = {cards.front(), pipeline, samples, HistogramDetail::all};
  };
  if (cards.front().compiled.needs_file || job.check_flows || job.check_file) {
    for (const std::string& path : samples.front().files) {
      if (try_on_file(cards, samples.front(), path, job)) break;
    }
  }
  if (!is_of_a_recast(invocation)) adapt_to_size(campaign, size);
  if (!job.skim.empty()) try_skims(cards.front(), samples, job);
  guard_side_files(cards, samples, job);
  return campaign;
}

batch::Campaign campaign_of(const Invocation& invocation) {
  const Presentation presentation = presentation_of(invocation);
  if (is_of_a_recast(invocation)) {
    Invocation of_files = invocation;
    of_files.operands.erase(of_files.operands.begin());
    const RecastJob recast = recast_job_of(of_files, presentation);
    std::set<std::string> doubts;  // The shards will report them.
    return checked_campaign(invocation, presentation,
                            {recast.cards, recast.samples, job_with_energy_check(recast, doubts)});
  }
  if (invocation.has(search_option.name) || invocation.has(energy_option.name))
    throw UsageError("--search and --energy belong to 'cutflow submit recast'");
  const std::vector<Sample> samples = samples_of(invocation);
  return checked_campaign(invocation, presentation, {{card_of(invocation, samples)}, samples, job_of(invocation)});
}

void submit_run(const Invocation& invocation) {
  const batch::Campaign campaign = campaign_of(invocation);
  const batch::SbatchOptions options(invocation.values("sbatch"), campaign.shards);
  // Ask the queue before reading the folder, so that a shard that ends in between is not missed by both.
  std::optional<batch::Slurm> slurm;
  if (!invocation.has("dry-run")) slurm.emplace(campaign, options);
  batch::prepare(campaign, slurm && slurm->busy());
  presentation_of(invocation).check_writable();
  std::vector<std::size_t> missing = batch::missing_shards(campaign);
  batch::write_condor_files(campaign, missing);

  const std::string outputs = text::join(campaign.outputs, " and ");
  const auto say = [](const std::string& line) { write_file("-", line + '\n'); };
  if (missing.empty() && batch::is_merged(campaign)) return say("Nothing is missing: see " + outputs);
  const std::size_t done = campaign.shards - missing.size();
  if (done > 0) say(fmt::format("Shards done: {} of {}", done, campaign.shards));
  if (!slurm) {
    return say(fmt::format("Nothing is submitted. {} holds the scripts for {}the merge.\nFor HTCondor, run there: {}",
                           campaign.folder.string(), missing.empty() ? "" : "shards " + as_ranges(missing) + " and ",
                           batch::condor_command()));
  }
  const std::size_t queued = std::erase_if(missing, [&](std::size_t shard) { return slurm->has_queued(shard); });
  if (queued > 0) say(fmt::format("Shards waiting or running: {} of {}", queued, campaign.shards));
  if (!missing.empty()) {
    say(fmt::format("Submitted job {} for shards {} of {}", slurm->submit_shards(missing), as_ranges(missing),
                    campaign.shards));
  }
  say(fmt::format("Submitted job {} to merge them into {}", slurm->submit_merge(), outputs));
}

}  // namespace

Command submit_command() {
  std::vector<Option> options{
      {"shards", "N", "How many jobs share the work. The default is one for each file, up to 1000."},
      {"dir", "FOLDER", "For the scripts, logs and results. The default is the card's name with the ending .batch."},
      {"sbatch", "OPTION", "An option for sbatch without its dashes, such as time=2:00:00 or array=%20.", true},
      {"compact", "", "Store the shards and the merged result as compact results. A large analysis gets those anyway."},
      {"dry-run", "", "Write the scripts and the HTCondor files, but submit nothing."}};
  std::ranges::copy(presentation_options(), std::back_inserter(options));
  std::ranges::copy(run_options(), std::back_inserter(options));
  options.insert(options.end(), {skim_option, search_option, energy_option});
  std::ranges::find(options, "output", long_name)->help = "Write the tables here instead of into the folder.";
  std::ranges::find(options, "skim", long_name)->help = "Write a .root or .parquet skim for each sample and shard.";
  std::ranges::find(options, "threads", long_name)->help = "The cores and threads of each job. The default is 1.";
  return {.name = "submit",
          .operands = "CARD FILE...",
          .least_operands = 1,
          .summary = "Run a card as a Slurm job array, with a job that merges the results.",
          .details =
              "Given again, the same command submits only what is missing. The files and this program must have the "
              "same paths on every node. Files for HTCondor are written too. With the word 'recast' for the card, the "
              "jobs run 'cutflow recast'.\n\n"
              "  cutflow submit card.yaml --samples all.yaml --shards 200 --sbatch time=30\n"
              "  cutflow submit recast --samples grid.yaml --report recast.html",
          .options = options,
          .run = submit_run};
}

}  // namespace cutflow::cli
