#include "cutflow/io/run/options/run_options.hpp"

#include <algorithm>
#include <charconv>
#include <filesystem>

#include "cutflow/core/error.hpp"
#include "cutflow/core/results/published.hpp"
#include "cutflow/core/size_limits.hpp"
#include "cutflow/io/base/units.hpp"
#include "cutflow/io/base/url.hpp"
#include "cutflow/io/read/file_list.hpp"
#include "cutflow/io/read/run_folder.hpp"
#include "cutflow/io/read/sample_list.hpp"
#include "cutflow/io/run/cores.hpp"
#include "cutflow/io/run/options/choice_options.hpp"
#include "cutflow/io/run/options/presentation_options.hpp"
#include "cutflow/io/run/options/reading_options.hpp"
#include "cutflow/io/run/result_size.hpp"
#include "cutflow/io/run/searches.hpp"
#include "cutflow/io/run/settings.hpp"
#include "cutflow/io/run/skim/skim_paths.hpp"
#include "cutflow/io/run/skim/skim_regions.hpp"
#include "cutflow/io/write/fits/model.hpp"

namespace cutflow {
namespace {

/// What the names of the files have in common, up to the end of a word.
std::string sample_name_for(const std::vector<std::string>& files) {
  const auto stem = [](const std::string& path) {
    if (is_folder(path)) return folder_name(path);
    std::filesystem::path name = std::filesystem::path(public_name(path)).filename();
    while (is_one_of(".gz .xz .zst .lhco .root .lhe .hepmc .txt .list .lst", name.extension().string()))
      name = name.stem();
    return name.string();
  };
  std::string name = stem(files.front());
  for (const std::string& file : files) {
    while (!name.empty() && !(stem(file) + '_').starts_with(name + '_')) {
      name.resize(name.rfind('_') == std::string::npos ? 0 : name.rfind('_'));
    }
  }
  return name.empty() || name == "-" ? "events" : name;
}

SampleKind kind_of(const Invocation& invocation) {
  if (!invocation.has("kind")) return SampleKind::unspecified;
  for (const SampleKind kind : {SampleKind::signal, SampleKind::background, SampleKind::data}) {
    if (text::lower(invocation.value("kind")) != tables::describe(kind)) continue;
    if (kind == SampleKind::data && invocation.has("xsec"))
      throw UsageError("data are never scaled, so they take no --xsec");
    return kind;
  }
  throw UsageError("--kind takes data, background or signal, not " + text::quoted(invocation.value("kind")));
}

/// Published counts hold at one energy only.
void warn_of_other_energy(const LoadedCard& card, const Schema& file) {
  const auto has_counts = [](const cards::RegionDefinition& region) { return region.observed.has_value(); };
  if (!card.source.energy || std::ranges::none_of(card.source.regions, has_counts)) return;
  if (const std::string mismatch = energy_mismatch(card, file.collision_energy()); !mismatch.empty())
    messages::warning(mismatch);
}

}  // namespace

Shard shard_of(const Invocation& invocation) {
  if (!invocation.has("shard")) return {};
  const std::string text = invocation.value("shard");
  const char* const end = text.data() + text.size();
  Shard shard{0, 0};
  const char* const slash = std::from_chars(text.data(), end, shard.index).ptr;
  const bool whole = slash != end && *slash == '/' && std::from_chars(slash + 1, end, shard.count).ptr == end;
  if (!whole || shard.index < 1 || shard.index > shard.count || shard.count > size_limits::shards) {
    throw UsageError("--shard takes K/N, with K from 1 to N and N at most " + std::to_string(size_limits::shards));
  }
  return shard;
}

std::vector<Option> run_options() {
  std::vector<Option> options{
      {"samples", "LIST.yaml", "Run over the named samples of this list, side by side, instead of over FILEs."},
      {"xsec", "SIGMA", "The cross section of the FILEs with its unit, such as 831.8pb. It overrides their own."},
      kind_option,
      unblind_option,
      detector_option,
      {"n-minus-one", "", "Add a table of what passes when each cut in turn is left out."},
      set_option,
      {"scan", "NAME=VALUES", "Also try these values of a parameter, as in 100:400:25 or 100,140,200, and rank them.",
       true},
      seed_option,
      threads_option,
      external_option,
      list_events_option,
      {"skip-bad-files", "", "Leave out whole the files that cannot be read, and list them, instead of stopping."},
  };
  std::ranges::copy(reading_options(), std::back_inserter(options));
  return in_group("Samples and settings", std::move(options));
}

std::vector<Sample> samples_of(const Invocation& invocation) {
  const std::string& card = invocation.operands.front();
  if (card.ends_with(".root") || card.ends_with(".lhco") || card.ends_with(".lhco.gz")) {
    throw UsageError("the card comes first, and then the event files");
  }
  return samples_of(invocation, {invocation.operands.begin() + 1, invocation.operands.end()});
}

std::vector<Sample> samples_of(const Invocation& invocation, const std::vector<std::string>& files) {
  if (!files.empty() && (files.front().ends_with(".yaml") || files.front().ends_with(".yml"))) {
    throw UsageError(files.front() + " is no event file; a list of samples follows --samples");
  }
  if (invocation.has("samples")) {
    if (!files.empty()) throw UsageError("give either event files or --samples, not both");
    if (invocation.has("xsec")) throw UsageError("with --samples, cross sections belong in the list and not in --xsec");
    if (invocation.has("kind")) throw UsageError("with --samples, kinds belong in the list and not in --kind");
    return read_sample_list(invocation.value("samples"));
  }
  if (files.empty()) {
    throw UsageError(invocation.has("sample") ? "--sample chooses what is shown; a list of samples follows --samples"
                                              : "name the event files after the card, or give --samples");
  }
  Sample sample{.name = sample_name_for(files), .kind = kind_of(invocation)};
  for (const std::string& path : files) {
    std::ranges::copy(lists_files(path) || is_folder(path) ? files_named(path, "") : std::vector{path},
                      std::back_inserter(sample.files));
  }
  if (const std::optional<double> pb = quantity_option(invocation, "xsec", parse_cross_section))
    sample.cross_section = Declaration{CrossSectionSource::command_line, *pb};
  return {sample};
}

CardOptions card_options_of(const Invocation& invocation) {
  CardOptions options{.scan = parse_scan(invocation.values("scan")), .seed = invocation.count("seed", 0, 0, SIZE_MAX)};
  options.settings = parse_settings(invocation.values("set"));
  options.unblind = invocation.has("unblind");
  options.writes_skim = is_columnar_skim(invocation.value("skim"));
  options.detector = invocation.value("detector");
  if (invocation.has("detector") && options.detector.empty()) throw UsageError("--detector needs a name or a path");
  return options;
}

LoadedCard card_of(const Invocation& invocation, std::span<const Sample> samples, bool awaits_file,
                   const std::optional<std::string>& text) {
  CardOptions options = card_options_of(invocation);
  options.awaits_file = awaits_file;
  for (const Sample& sample : samples) options.sample_settings.insert(sample.set);
  LoadedCard card = read_card(path_of_card(invocation.operands.front()), invocation.registry, options, text);
  add_regions_of_estimates(card, samples);
  return card;
}

Job job_of(const Invocation& invocation) {
  std::vector<std::string> inputs = invocation.operands;
  inputs.push_back(invocation.value("samples"));
  ReadOptions reading = read_options_of(invocation);
  const std::string skim = invocation.value("skim");
  try {
    if (!is_columnar_skim(skim)) refuse_foreign_extension("--skim", skim, "LHCO");
  } catch (const UsageError& error) {
    throw UsageError(std::string(error.what()) + "; for columns, end the name in .root or .parquet");
  }
  reading.needs.identifiers = invocation.has(list_events_option.name);
  return {.reading = std::move(reading),
          .n_minus_one = wants_n_minus_one(invocation),
          .threads = invocation.count("threads", usable_cores(), 1, most_threads),
          .allow_external = invocation.has("allow-external"),
          .skip_bad_files = invocation.has("skip-bad-files"),
          .listed_step = invocation.value(list_events_option.name),
          .force = invocation.has("force"),
          .skim = skim,
          .other_inputs = inputs};
}

void check_names_early(Job& job, const Presentation& how, const std::vector<Sample>& samples) {
  tables::chosen_samples(how.choice, samples);
  const bool any_published = std::ranges::any_of(samples, [](const Sample& one) { return !one.published.empty(); });
  if (how.choice.regions.empty() && how.channels.empty() && !any_published) return;
  job.check_flows = [how, unchecked = samples](std::span<const Flow> flows) mutable {
    tables::chosen_regions(how.choice, flows);
    tables::check_channels(flows, how.channels);
    for (Sample& sample : unchecked) tables::locate_published(sample, flows);
    unchecked.clear();
  };
}

Result result_of_run(const Invocation& invocation, const Presentation& presentation,
                     const std::function<void(Job&, const LoadedCard&)>& adjust,
                     const std::optional<std::string>& card_text) {
  Job job = job_of(invocation);
  job.distributions = wants_distributions(invocation);
  job.shard = shard_of(invocation);
  job.other_outputs = presentation.paths();
  job.check_file = warn_of_other_energy;
  job.has_sample_list = invocation.has("samples");
  job.luminosity = presentation.assumptions.luminosity;
  job.eras = invocation.values("era");
  refuse_foreign_extension("--values", job.values = invocation.value("values"), "CSV");
  const std::vector<Sample> samples = samples_of(invocation);
  const LoadedCard card = card_of(invocation, samples, true, card_text);
  for (const cards::RegionDefinition& region : card.source.regions) {
    if (!region.only_for_files) continue;
    messages::warning(region.name + " is left out: it filters stored .cut files, which 'cutflow aeacus' does");
  }
  check_names_early(job, presentation, samples);
  adjust(job, card);
  job.check_pipeline = size_check(card, samples, job, /*writes_json=*/presentation.format == "json");
  presentation.check_writable();
  return run_card(card, samples, job);
}

}  // namespace cutflow
