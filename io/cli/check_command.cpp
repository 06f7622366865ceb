#include <fmt/format.h>

#include <algorithm>

#include "cutflow/core/counting/plan.hpp"
#include "cutflow/core/pipeline_listing.hpp"
#include "cutflow/core/text.hpp"
#include "cutflow/io/base/output_file.hpp"
#include "cutflow/io/base/url.hpp"
#include "cutflow/io/cli/commands.hpp"
#include "cutflow/io/read/particles/particle_columns.hpp"
#include "cutflow/io/run/bad_files.hpp"
#include "cutflow/io/run/dry_run.hpp"
#include "cutflow/io/run/options/reading_options.hpp"
#include "cutflow/io/run/options/run_options.hpp"
#include "cutflow/io/write/tables/notes.hpp"

namespace cutflow::cli {
namespace {

using cards::Meaning;

std::string section_text(std::string_view heading, const std::vector<Meaning>& rows) {
  std::size_t width = 0;
  for (const Meaning& row : rows) width = std::max(width, std::min<std::size_t>(text::width(row.name), 24));
  std::string out = rows.empty() ? "" : fmt::format("\n{}\n", heading);
  for (const Meaning& row : rows) {
    out += fmt::format("  {:{}}  {}\n", row.name, width,
                       text::join(text::wrap(row.words, 96 - width), '\n' + std::string(width + 4, ' ')));
  }
  return out;
}

std::vector<Meaning> meanings_of(const std::vector<Cut>& cuts) {
  std::vector<Meaning> rows;
  rows.reserve(cuts.size());
  for (const Cut& cut : cuts) rows.push_back({cut.name, cut.label});
  return rows;
}

std::string bins_in_words(const Display& variable, const std::vector<double>& edges) {
  return std::string(text::trim(fmt::format("{} in {} bins from {} to {} {}", variable.symbol, edges.size() - 1,
                                            edges.front(), edges.back(), variable.unit)));
}

std::string plot_in_words(const Plot& plot, const Pipeline& pipeline) {
  std::string words = bins_in_words(plot.x, plot.edges);
  if (plot.is_efficiency) words = fmt::format("the efficiency of {}, in {}", plot.y.symbol, words);
  if (plot.y_edges.size() > 1) words += ", and " + bins_in_words(plot.y, plot.y_edges);
  std::vector<std::string> places;
  for (const auto& [flow, step] : plot.places) {
    const std::vector<const Cut*> cuts = pipeline.steps_of(flow);
    const std::string after = step == cuts.size() ? "" : " after " + (step == 0 ? "all" : cuts[step - 1]->name);
    places.push_back((flow == 0 ? "main" : pipeline.regions[flow - 1].name) + after);
  }
  return places.empty() ? words : words + "; for " + text::join(places, ", ");
}

std::vector<Meaning> sources_of(const std::vector<VariedCard>& variations) {
  std::vector<Meaning> rows;
  for (std::size_t first = 0, end = 0; first < variations.size(); first = end) {
    const std::string& source = variations[first].variation.source;
    std::vector<std::string> names;
    for (; end < variations.size() && variations[end].variation.source == source; ++end)
      names.push_back(variations[end].variation.name);
    rows.push_back({source, tables::some_of(names)});
  }
  return rows;
}

std::string card_in_words(const LoadedCard& card, const cards::Compilation& compiled) {
  const Pipeline& pipeline = compiled.pipeline;
  std::string out = fmt::format("{} is a valid {} card{}{}\n", card.path, card.source.is_aeacus() ? "AEACuS" : "YAML",
                                card.source.title.empty() ? "." : ": ", card.source.title);
  if (compiled.pipeline.reading.through_detector)
    out += fmt::format("Its objects come from the detector {}.\n", public_name(card.source.detector->name));
  std::vector<Meaning> parameters;
  for (const auto& [name, value] : card.parameters()) parameters.push_back({name, value});
  out += section_text("Parameters", parameters) + section_text("Objects", compiled.lists) +
         section_text("Values", compiled.values);
  out += pipeline.cuts.empty() ? "\nIt has no main cuts, so every event passes.\n"
                               : section_text("An event must pass, in this order", meanings_of(pipeline.cuts));
  for (const Region& region : pipeline.regions) {
    out += section_text("Then, for the region " + region.name, meanings_of(region.cuts));
  }
  for (const cards::RegionDefinition& region : card.source.regions) {
    if (region.files.empty()) continue;
    out += fmt::format("\nUnder 'cutflow aeacus', {} filters the stored .cut files {}.\n", region.name,
                       text::join(region.files, ", "));
  }
  std::vector<Meaning> plots, programs;
  for (const Plot& plot : pipeline.plots) plots.push_back({plot.name, plot_in_words(plot, pipeline)});
  for (const std::string& program : pipeline.programs) programs.push_back({program, "only with --allow-external"});
  return out + section_text("Variations", sources_of(pipeline.variations)) + section_text("Histograms", plots) +
         section_text("Programs that it runs", programs);
}

std::string trial_in_words(const SampleResult& found) {
  const FileResult& file = found.files.front();
  std::string out = fmt::format("\nIt fits {} ({}).", public_name(found.sample.files.front()), file.format);
  if (found.all().events > 0) {
    out += fmt::format(" Of the first {}, {} pass the main cuts.", tables::counted(found.all().events, "event"),
                       found.flows.front().steps.back().passed.events);
  }
  for (const std::string& note : tables::notes_of(file)) out += "\n  " + text::join(text::wrap(note, 96), "\n    ");
  return out + '\n';
}

/// A detector needs particles, so without a file the card is checked for any HepMC file.
std::shared_ptr<const cards::Compilation> compiled_for_hadrons(const LoadedCard& card) {
  const bool takes_hadrons = (card.source.detector->card.reading.levels & bit(Level::hadron)) != 0;
  const particles::RunInfo run{.hepmc_version = takes_hadrons ? 3 : 0};
  SampleCard any_sample(card, {});
  std::shared_ptr<const cards::Compilation> compiled = any_sample.for_file(particles::ParticleSchema(run));
  for (const std::string& warning : any_sample.take_warnings()) messages::warning(warning);
  return compiled;
}

void check_card(const Invocation& invocation) {
  const bool has_files = invocation.operands.size() > 1 || invocation.has("samples");
  const std::vector<Sample> samples = has_files ? samples_of(invocation) : std::vector<Sample>();
  const LoadedCard card = card_of(invocation, samples, has_files);
  Job job = job_of(invocation);
  job.skip_bad_files = true;
  messages::WithoutRepeats once(messages::listener());
  const messages::Listening listening(once);
  if (has_files) check_job(card, samples, job);
  const auto shown = [&](const cards::Compilation& compiled) {
    return invocation.has("plan") ? listing_of(compiled.pipeline) : card_in_words(card, compiled);
  };
  std::string meaning, fits;
  FileErrors errors;
  if (!has_files) meaning = shown(card.source.detector ? *compiled_for_hadrons(card) : card.compiled);
  for (const std::span<const Sample> entry : by_entry(samples)) {
    const Sample& sample = entry.front();
    for (const std::string& path : sample.files) {
      errors.attempt([&] {
        const DryRun trial = dry_run({&card, 1}, sample, path, job);
        if (meaning.empty()) meaning = shown(*trial.compiled);
        fits += trial_in_words(trial.found);
      });
    }
  }
  write_file("-", meaning + fits);
  errors.throw_if_any();
}

}  // namespace

Command check_command() {
  std::vector<Option> options{
      {"samples", "LIST.yaml", "Try the card on the files of this list, each with its sample's settings."},
      {"plan", "", "Print the graph of operations that the card becomes, in place of the plain words."},
      kind_option,
      unblind_option,
      detector_option,
      set_option,
      external_option};
  std::ranges::copy(reading_options(), std::back_inserter(options));
  return {.name = "check",
          .operands = "CARD [FILE...]",
          .least_operands = 1,
          .summary = "Find every error in a card, or say in plain words what it will do.",
          .details =
              "With event files, it also checks the collections and columns that the card takes from them, and tries "
              "the first events of each.\n\n  cutflow check card.yaml\n  cutflow check card.yaml events.root",
          .options = options,
          .run = check_card};
}

}  // namespace cutflow::cli
