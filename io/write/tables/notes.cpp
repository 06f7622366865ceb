#include "cutflow/io/write/tables/notes.hpp"

#include <fmt/format.h>

#include "cutflow/core/text.hpp"
#include "cutflow/io/base/encoding.hpp"
#include "cutflow/io/base/units.hpp"

namespace cutflow::tables {
namespace {

std::string counted(std::uint64_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string sample_note(const SampleResult& member) {
  const Sample& sample = member.sample;
  std::vector<std::string> traits;
  if (sample.kind != SampleKind::unspecified) traits.emplace_back(describe(sample.kind));
  if (!sample.group.empty()) traits.push_back("in " + sample.group);
  const std::string who = traits.empty() ? sample.name : fmt::format("{} ({})", sample.name, text::join(traits, ", "));
  if (sample.kind == SampleKind::data) return who + ": not scaled.";
  const CrossSection found = member.cross_section();
  if (!is_defined(found.pb)) return who + ": the cross section is unknown; give it with --xsec or in a sample list.";
  std::vector<std::string> sources;
  for (const CrossSectionSource source : found.sources) sources.emplace_back(describe(source));
  return fmt::format("{}: cross section {:.6g}{} pb, from {}{}.", who, found.pb,
                     found.error_pb > 0 ? fmt::format(" \u00B1 {:.3g}", found.error_pb) : "",
                     text::join(sources, " and "),
                     sample.k_factor == 1 ? "" : fmt::format(", times a k-factor of {}", sample.k_factor));
}

void warn_about_sample(const Analysis& analysis, const Process& process, std::vector<std::string>& warnings) {
  const SampleResult& member = *process.samples().front();
  const auto warn = [&](std::string_view what) { warnings.push_back(fmt::format("{}: {}", process.name, what)); };
  const Tally& all = member.flows.front().steps.front().passed;
  const bool whole = analysis.result.shard.count == 1, simulated = process.kind != SampleKind::data;
  if (whole && simulated) std::ranges::for_each(member.cross_section().warnings, warn);
  if (whole && all.events == 0) {
    warn("there are no events");
  } else if (all.events > 0 && all.sum_w.value() == 0) {
    warn("the weights add up to zero, so there are no efficiencies or yields");
  } else if (whole && simulated && analysis.assumptions.luminosity && !process.normalised()) {
    warn("without a cross section it cannot be scaled to the luminosity");
  }
  for (std::size_t file = 0; file < member.files.size(); ++file) {
    if (member.files[file].skipped == 0) continue;
    warn(fmt::format("skipped {} of {}", counted(member.files[file].skipped, "damaged event"),
                     member.sample.files[file]));
  }
  std::ranges::for_each(limits_met(member), warn);
}

/// A significance takes the background as known, which a handful of simulated events does not make it.
void warn_about_background(const Analysis& analysis, const Process& background, std::vector<std::string>& warnings) {
  for (std::size_t region = 0; region < analysis.regions().size(); ++region) {
    const Flow& flow = analysis.regions()[region];
    const Figures left = background.at({region, flow.steps.size() - 1});
    const double relative = left.cross_section.error / left.cross_section.value;
    if (!(relative > 1 / std::sqrt(least_background_events) * (1 + 1e-9))) continue;
    warnings.push_back(fmt::format("the final background{} rests on {} (\u00B1{:.0f} %), so S/B and Z are rough",
                                   analysis.regions().size() == 1 ? "" : " of region " + flow.name,
                                   counted(left.events, "simulated event"), 100 * relative));
  }
}

}  // namespace

std::string partial_notice(const Result& result) {
  if (result.shard.count == 1) return {};
  return fmt::format("PARTIAL RESULT: this is shard {} of {}. Join all shards with 'cutflow merge' before using it.",
                     result.shard.index, result.shard.count);
}

std::vector<std::string> limits_met(const SampleResult& sample) {
  std::vector<std::string> limits;
  for (const Notice& notice : sample.notices) {
    if (notice.events > 0) limits.push_back(fmt::format("{} ({})", notice.text, counted(notice.events, "event")));
  }
  return limits;
}

std::vector<std::string> warnings_about(const Analysis& analysis) {
  std::vector<std::string> warnings;
  for (const Process& sample : analysis.samples) warn_about_sample(analysis, sample, warnings);
  if (analysis.background && !analysis.signals().empty() && analysis.result.shard.count == 1) {
    warn_about_background(analysis, *analysis.background, warnings);
  }
  return warnings;
}

std::vector<std::string> notes_on(const Analysis& analysis) {
  std::vector<std::string> notes;
  for (const SampleResult& member : analysis.result.samples) notes.push_back(sample_note(member));
  const Assumptions& assumed = analysis.assumptions;
  if (assumed.luminosity) {
    notes.push_back(fmt::format("Luminosity {}, from the command line.", describe_luminosity(*assumed.luminosity)));
  }
  notes.emplace_back("Errors are statistical, at 68 % confidence.");
  const std::vector<FlowStep>& steps = analysis.regions().back().steps;
  if (steps.back().without) notes.emplace_back("An N-1 efficiency is that of a cut when it is applied last.");
  if (analysis.signals().empty()) return notes;
  const double uncertainty = assumed.background_uncertainty.value_or(0);
  if (!assumed.luminosity) {
    notes.emplace_back("A significance needs a luminosity: give --lumi.");
  } else if (uncertainty > 0) {
    notes.push_back(
        fmt::format("Z is the Asimov significance, with the background known to {:g} %.", 100 * uncertainty));
  } else {
    notes.emplace_back("Z is the Asimov significance, with the background taken as exactly known.");
  }
  return notes;
}

std::vector<std::string> provenance(const Result& result, std::size_t most_files) {
  std::vector<std::string> lines{fmt::format("Made by cutflow {} with the card {}", result.version, result.card_path)};
  if (!result.reading.empty()) lines.push_back("Read with " + result.reading);
  for (const SampleResult& member : result.samples) {
    const std::span<const std::string> files = member.sample.files;
    const std::size_t named = std::min(files.size(), most_files);
    lines.push_back(fmt::format("{} of {}: {}{}", files.size() == 1 ? "File" : "Files", member.sample.name,
                                text::join(files.first(named), ", "),
                                named < files.size() ? fmt::format(" and {} more", files.size() - named) : ""));
  }
  return lines;
}

std::vector<std::string> all_remarks(const Analysis& analysis) {
  std::vector<std::string> remarks = provenance(analysis.result);
  if (analysis.result.shard.count > 1) remarks.insert(remarks.begin(), partial_notice(analysis.result));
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
    // YAML ends a line at the first two, and neither it nor XML may hold the others.
    for (const std::string_view banned : {"\u2028", "\u2029", "\xEF\xBF\xBE", "\xEF\xBF\xBF"}) {
      if (!line.ends_with(banned)) continue;
      line.resize(line.size() - banned.size() + 1);
      line.back() = ' ';
    }
  }
  return line;
}

}  // namespace cutflow::tables
