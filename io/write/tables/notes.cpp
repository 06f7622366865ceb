#include "cutflow/io/write/tables/notes.hpp"

#include <fmt/format.h>

#include "cutflow/core/results/bad_files.hpp"
#include "cutflow/core/results/generated_totals.hpp"
#include "cutflow/core/results/skims.hpp"
#include "cutflow/core/results/weight_scale.hpp"
#include "cutflow/core/text.hpp"
#include "cutflow/io/base/encoding.hpp"
#include "cutflow/io/base/units.hpp"
#include "cutflow/io/write/tables/data_notes.hpp"
#include "cutflow/io/write/tables/limit_notes.hpp"
#include "cutflow/io/write/tables/list_notes.hpp"
#include "cutflow/io/write/tables/summaries.hpp"

namespace cutflow::tables {
namespace {

std::string scaling_note(const SampleResult& member) {
  const Sample& sample = member.sample;
  if (sample.kind == SampleKind::data) {
    const auto events = static_cast<double>(member.all().events);
    const bool is_counted = member.all().sum_w.value() == events && member.all().sum_w2.value() == events;
    const auto is_weighted = [](const Flow& flow) { return std::ranges::any_of(flow.steps, &FlowStep::weighs_data); };
    return is_counted && std::ranges::none_of(member.flows, is_weighted) ? "not scaled, and each event counts as 1."
                                                                         : "not scaled.";
  }
  const CrossSection found = member.cross_section();
  if (!is_defined(found.pb) && member.all().events == 0) return "no event was read.";
  if (!is_defined(found.pb)) return "the cross section is unknown; give it with --xsec or in a sample list.";
  std::vector<std::string> sources;
  for (const CrossSectionSource source : found.sources) sources.emplace_back(describe(source));
  const auto states_it = [](const FileResult& file) { return file.stated_pb.has_value(); };
  if (found.sources == std::vector{CrossSectionSource::banner} && std::ranges::any_of(source_files(member), states_it))
    sources = {"the tree's branches"};
  return fmt::format("cross section {:.6g}{} pb, from {}{}.", found.pb,
                     found.error_pb > 0 ? fmt::format(" \u00B1 {:.3g}", found.error_pb) : "",
                     text::join(sources, " and "),
                     sample.k_factor == 1 ? "" : fmt::format(", times a k-factor of {}", sample.k_factor));
}

std::string record_in_words(const SampleResult& member) {
  // Runs is the only source in results of earlier releases.
  std::string source = has_skims(member) ? "the skim's metadata" : "Runs.genEventSumw";
  for (const FileResult& file : source_files(member)) {
    if (!file.generated.source.empty()) source = file.generated.source;
  }
  const CountedRecords found = counted_records(member);
  const std::string words = fmt::format("the files' record of all generated events ({})", source);
  if (found.copies > 0)
    return fmt::format("{}, without {} that jobs have copied", words, counted(found.copies, "record"));
  const bool is_stated_by_each =
      found.records.size() == 1 && found.records[0]->repeat == GeneratedRecord::Repeat::sample;
  return is_stated_by_each && member.files.size() > 1 ? words + ", which each file states for the whole sample" : words;
}

/// A note on the sum of weights that normalises a sample. Empty if that is just the sum over the events in its files.
std::string weight_note(const SampleResult& member, bool with_figures) {
  const WholeWeight whole = whole_weight(member);
  if (member.sample.kind == SampleKind::data || whole.source == WholeWeight::Source::events) return {};
  const std::string source = whole.source == WholeWeight::Source::files ? record_in_words(member) : "the sample list";
  if (!with_figures) return fmt::format("yields are divided by a sum of weights from {}.", source);
  return fmt::format("yields are divided by a sum of weights of {:.6g}, from {}{}.", whole.sum, source,
                     is_skimmed(member)
                         ? fmt::format(". The events that were read add up to {:.6g}, and efficiencies start from them",
                                       read_tally(member).sum_w.value())
                         : "");
}

std::string settings_in_words(const Settings& settings) {
  std::vector<std::string> parts;
  for (const auto& [name, value] : settings) parts.push_back(fmt::format("{} = {}", name, value));
  return text::join(parts, ", ");
}

/// The card's parameters, without those of which every sample has a value of its own.
Settings parameters_in_use(const Result& result) {
  Settings used = result.parameters;
  std::erase_if(used, [&](const auto& parameter) {
    const auto is_it = [&](const auto& own) { return text::same_but_for_case(own.first, parameter.first); };
    return std::ranges::all_of(result.samples,
                               [&](const SampleResult& one) { return std::ranges::any_of(one.sample.set, is_it); });
  });
  return used;
}

/// Adds the notes of the readers and the variations. Each appears once, after the names of the samples that it
/// concerns, unless it concerns all.
void add_file_notes(const Result& result, Remarks& notes) {
  constexpr std::size_t most_named = 5;
  Remarks found;
  for (const SampleResult& member : result.samples) {
    const auto add = [&](const std::string& note) { found.add(member.sample.name, note); };
    for (const FileResult& file : member.files) std::ranges::for_each(notes_of(file), add);
    const std::vector<VariedTotal> totals = varied_totals(member, result.samples);
    for (std::size_t place = 0; place < totals.size(); ++place) {
      const Variation& variation = member.variations[place];
      if (!variation.note.empty()) add(fmt::format("Variation {}: {}", variation.source, variation.note));
      if (!totals[place].is_recorded) continue;
      add(fmt::format("Variation {}: It is normalised by the sums over all generated events in {}.", variation.source,
                      has_skims(member) ? "the skim's metadata" : "Runs"));
    }
  }
  notes.add_all(found.joined(most_named, result.samples.size()));
}

void add_error_notes(const Analysis& analysis, std::vector<std::string>& notes) {
  const auto is_varied = [](const Process& sample) { return !sample.shifts({}).empty(); };
  const auto is_reweighted = [](const Flow& flow) { return flow.is_reweighted(flow.steps.size() - 1); };
  notes.emplace_back(std::ranges::any_of(analysis.samples, is_varied) ||
                             std::ranges::any_of(analysis.from_data, is_varied)
                         ? "The first error is statistical, at 68 % confidence, and +up -down is systematic, with the "
                           "sources added in quadrature."
                         : "Errors are statistical, at 68 % confidence.");
  if (std::ranges::any_of(analysis.regions(), is_reweighted)) {
    notes.emplace_back("The efficiency of a weight step is its mean factor.");
  }
  if (analysis.regions().back().has_n_minus_one())
    notes.emplace_back("An N-1 efficiency is that of a cut when it is applied last.");
}

}  // namespace

std::string partial_notice(const Result& result) {
  std::string missing = bad_files_notice(result.samples);
  if (result.shard.count == 1) return missing;
  return fmt::format(
      "PARTIAL RESULT: this is shard {} of {}. Join all shards with 'cutflow merge' before using it.{}{}",
      result.shard.index, result.shard.count, missing.empty() ? "" : " ", missing);
}

std::string counted(std::uint64_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::vector<std::string> notes_of(const FileResult& file) {
  std::vector<std::string> notes = file.notes;
  for (const auto& [what, taken] : file.choices)
    notes.push_back(fmt::format("By default, {} is taken from {}.", what, taken));
  return notes;
}

std::vector<std::string> notes_on_samples(const Analysis& analysis, bool brief) {
  Remarks notes;
  const Result& result = analysis.result;
  const bool is_grid = View(analysis).has_many_signals();
  constexpr std::size_t few_samples = 8;
  const bool is_terse = brief && result.samples.size() > few_samples;
  for (const SampleResult& member : result.samples) {
    const Sample& sample = member.sample;
    if (brief && is_grid && sample.kind == SampleKind::signal && is_defined(member.cross_section().pb)) continue;
    notes.add(is_terse ? sample.name : name_with_traits(sample), scaling_note(member));
    if (!is_terse) notes.add(sample.name, split_note(member));
    notes.add(sample.name, weight_note(member, /*with_figures=*/!is_terse));
    if (!sample.set.empty()) notes.add(sample.name, fmt::format("run with {}.", settings_in_words(sample.set)));
    if (!sample.certified.empty())
      notes.add(sample.name, fmt::format("only the luminosity blocks of {} are kept.", sample.certified));
  }
  add_notes_on_data(analysis, notes);
  add_notes_on_backgrounds_from_data(analysis, notes);
  add_file_notes(result, notes);
  if (const Settings used = parameters_in_use(result); !used.empty())
    notes.add("Parameters: " + settings_in_words(used) + '.');
  if (result.seed != 0) notes.add(fmt::format("The seed of random() is {}.", result.seed));
  return notes.sentences(brief);
}

std::vector<std::string> notes_on(const Analysis& analysis, bool brief) {
  std::vector<std::string> notes = notes_on_samples(analysis, brief);
  const Result& result = analysis.result;
  const Assumptions& assumed = analysis.assumptions;
  if (!analysis.eras.empty()) {
    notes.push_back(era_note(analysis));
  } else if (assumed.luminosity && (!brief || assumed.luminosity == result.card_luminosity)) {
    notes.push_back(fmt::format("Luminosity {}, from the {}.", describe_luminosity(*assumed.luminosity),
                                assumed.luminosity == result.card_luminosity ? "card" : "command line"));
  }
  add_error_notes(analysis, notes);
  std::ranges::copy(limit_notes(analysis, brief), std::back_inserter(notes));
  if (analysis.signals().empty()) return notes;
  const double uncertainty = assumed.background_uncertainty.value_or(0);
  if (!assumed.luminosity) {
    notes.emplace_back("A significance needs a luminosity: give --lumi.");
  } else if (uncertainty > 0) {
    notes.push_back(fmt::format("In a cut flow, Z is the Asimov significance, with the background known to {:g} %.",
                                100 * uncertainty));
  } else {
    notes.emplace_back("In a cut flow, Z is the Asimov significance, with the background taken as exactly known.");
  }
  return notes;
}

std::vector<std::string> provenance(const Result& result, std::size_t most_files) {
  std::vector<std::string> lines{fmt::format("Made by cutflow {} with the card {}", result.version, result.card_path)};
  if (!result.reading.empty()) lines.push_back("Read with " + result.reading);
  std::string last;
  for (const SampleResult& member : result.samples) {
    const std::string& name = member.sample.part ? member.sample.part->whole : member.sample.name;
    if (std::exchange(last, name) == name && member.sample.part) continue;
    const std::span<const std::string> files = member.sample.files;
    lines.push_back(
        fmt::format("{} of {}: {}", files.size() == 1 ? "File" : "Files", name, some_of(files, most_files)));
  }
  return lines;
}

std::vector<std::string> all_remarks(const View& view) {
  const Analysis& analysis = view.analysis;
  std::vector<std::string> remarks = provenance(analysis.result);
  if (std::string notice = partial_notice(analysis.result); !notice.empty())
    remarks.insert(remarks.begin(), std::move(notice));
  std::ranges::copy(verdicts_on(view), std::back_inserter(remarks));
  for (const std::string& warning : warnings_about(analysis)) remarks.push_back("Warning: " + warning);
  std::ranges::copy(notes_on(analysis), std::back_inserter(remarks));
  return remarks;
}

std::string one_line(std::string_view text) {
  std::string line;
  for (const char c : as_utf8(text)) {
    const auto byte = static_cast<unsigned char>(c);
    const bool second_control_block = line.ends_with('\xC2') && byte >= 0x80 && byte < 0xA0;
    if (second_control_block) line.pop_back();
    line += byte < ' ' || byte == 0x7F || second_control_block ? ' ' : c;
    // YAML treats the first two characters as line breaks, and neither YAML nor XML allows the others.
    for (const std::string_view banned : {"\u2028", "\u2029", "\xEF\xBF\xBE", "\xEF\xBF\xBF"}) {
      if (!line.ends_with(banned)) continue;
      line.resize(line.size() - banned.size() + 1);
      line.back() = ' ';
    }
  }
  return line;
}

}  // namespace cutflow::tables
