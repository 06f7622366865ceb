#include <fmt/format.h>

#include "cutflow/core/results/bad_files.hpp"
#include "cutflow/core/results/eras.hpp"
#include "cutflow/core/results/generated_totals.hpp"
#include "cutflow/core/results/math_label.hpp"
#include "cutflow/core/results/skims.hpp"
#include "cutflow/core/results/weight_scale.hpp"
#include "cutflow/core/text.hpp"
#include "cutflow/io/base/units.hpp"
#include "cutflow/io/write/tables/data_notes.hpp"
#include "cutflow/io/write/tables/limit_notes.hpp"
#include "cutflow/io/write/tables/list_notes.hpp"
#include "cutflow/io/write/tables/notes.hpp"

namespace cutflow::tables {
namespace {

void add_doubts_about_records(const SampleResult& member, std::vector<std::string>& doubts) {
  const CountedRecords found = counted_records(member);
  if (found.presumed > 0) {
    doubts.push_back(
        fmt::format("the tree Runs repeats {}, and the files together hold just the events that are counted without "
                    "the repeats, so these are "
                    "taken for copies that jobs made. If they are of other runs, give 'sum_of_weights' in a sample "
                    "list, or read: {{ignore: [Runs]}} to count each",
                    counted(found.presumed, "record")));
  }
  if (found.undecided > 0) {
    doubts.push_back(fmt::format(
        "the tree Runs repeats {}, and each is counted, as runs of equal size and weights do that too. If jobs have "
        "copied them, the yields are too low: give 'sum_of_weights' in a sample list. To silence this: read: {{ignore: "
        "[Runs]}}",
        counted(found.undecided, "record")));
  }
  const auto is_of_a_sample = [](const GeneratedRecord* record) {
    return record->repeat == GeneratedRecord::Repeat::sample;
  };
  if (const auto samples = std::ranges::count_if(found.records, is_of_a_sample); samples > 1) {
    doubts.push_back(
        fmt::format("its files state {} different sums of weights, which are added as those of parts of one process; "
                    "list different "
                    "processes as separate samples of one group, or give 'sum_of_weights'",
                    samples));
  }
}

/// The variations with `normalise` whose total the files do not record, so that only the events read can be used.
std::vector<std::string> normalised_without_record(const SampleResult& member, const Result& result) {
  const std::vector<VariedTotal> totals = varied_totals(member, result.samples);
  std::vector<std::string> sources;
  for (std::size_t place = 0; place < totals.size(); ++place) {
    const Variation& variation = member.variations[place];
    if (!variation.normalise || totals[place].is_recorded) continue;
    if (sources.empty() || sources.back() != variation.source) sources.push_back(variation.source);
  }
  return sources;
}

std::vector<std::string> doubts_about_weight(const SampleResult& member, const Result& result) {
  const WholeWeight whole = whole_weight(member);
  std::vector<std::string> doubts;
  if (whole.source == WholeWeight::Source::files) add_doubts_about_records(member, doubts);
  if (whole.files_without > 0) {
    doubts.push_back(
        fmt::format("{} of its {} files record no sum of the generated weights, and are taken as not skimmed",
                    whole.files_without, source_files(member).size()));
  }
  if (whole.source != WholeWeight::Source::events && whole.sum == 0)
    doubts.emplace_back("the generated weights add up to zero, so there are no yields");
  if (!is_skimmed(member) || whole.sum == 0) return doubts;
  // A randomly thinned and reweighted sample matches its full sum of weights only within statistical scatter.
  const double scatter = std::sqrt(member.all().sum_w2.value()) / std::abs(whole.sum);
  if (const double share = member.all().sum_w.value() / whole.sum; share > 1.01 + 3 * scatter) {
    doubts.push_back(fmt::format(
        "its events weigh {:.4g} times as much as all generated events are said to, so the yields may be too high",
        share));
  }
  if (has_skimmed_source(member) &&
      std::ranges::count(member.cross_section().sources, CrossSectionSource::weight_sum) > 0) {
    doubts.emplace_back(
        "its cross section is the sum of the weights that were read, which leaves out the same events again; give the "
        "whole one");
  }
  if (const std::vector<std::string> sources = normalised_without_record(member, result); !sources.empty()) {
    doubts.push_back(
        fmt::format("it is skimmed, and its files record no usable sums over all generated events for {}, so "
                    "'normalise' keeps the sum "
                    "of the events that were read, and misses what a variation does to the skim",
                    some_of(sources)));
  }
  return doubts;
}

void warn_about_choices(const Result& result, Remarks& warnings) {
  std::map<std::string, std::map<std::string, std::string>> first_files;
  for (const SampleResult& member : result.samples) {
    for (std::size_t file = 0; file < member.files.size(); ++file) {
      for (const auto& [what, taken] : member.files[file].choices)
        first_files[what].emplace(taken, member.sample.files[file]);
    }
  }
  for (const auto& [what, files] : first_files) {
    if (files.size() < 2) continue;
    std::vector<std::string> parts;
    for (const auto& [taken, path] : files) parts.push_back(fmt::format("{} in {}", taken, path));
    warnings.add(fmt::format("{} is not the same in all files: it is {}", what, text::join(parts, ", but ")));
  }
}

void warn_about_sample(const Analysis& analysis, const Process& process, Remarks& warnings) {
  const SampleResult& member = *process.samples().front();
  const auto warn = [&](std::string_view what) { warnings.add(process.name, std::string(what)); };
  const Tally& all = member.all();
  const bool whole = analysis.result.shard.count == 1, simulated = process.kind != SampleKind::data;
  if (whole && simulated) std::ranges::for_each(member.cross_section().warnings, warn);
  if (whole && all.events == 0) {
    warn("there are no events");
  } else if (all.events > 0 && all.sum_w.value() == 0) {
    const bool may_be_data = simulated && all.zero == all.events;
    warn(fmt::format("the weights add up to zero, so there are no efficiencies or yields{}",
                     may_be_data ? "; if these are data, say 'kind: data' in a sample list" : ""));
  } else if (whole && simulated && analysis.assumptions.luminosity && !process.normalised()) {
    warn("without a cross section it cannot be scaled to the luminosity");
  }
  for (std::size_t file = 0; file < member.files.size(); ++file) {
    if (member.files[file].skipped == 0) continue;
    warn(fmt::format("skipped {} of {}", counted(member.files[file].skipped, "damaged event"),
                     member.sample.files[file]));
  }
  for (const std::string& bad : bad_files_of(member))
    warn((simulated ? "left out " : "DATA ARE MISSING: left out ") + bad);
  std::ranges::for_each(limits_met(member), warn);
  if (const std::string path = repeated_origin(member); !path.empty())
    warn(fmt::format("several of its skims were made from {}, so the yields are wrong; take only one of them", path));
  if (whole && simulated) std::ranges::for_each(doubts_about_weight(member, analysis.result), warn);
  if (process.kind == SampleKind::unspecified && analysis.processes.front().kind != SampleKind::unspecified) {
    warn(
        "it has no kind, so it is left out of the background and of all comparisons; give it 'kind: background', "
        "'signal' or 'data'");
  }
  if (const auto stated = simulated ? std::nullopt : recorded_luminosity(analysis.result);
      stated && !is_same_luminosity(*stated, *analysis.assumptions.luminosity)) {
    warn(fmt::format("data are never scaled, so these are still the counts of the {} {}",
                     analysis.eras.empty() ? "card's" : "eras'", describe_luminosity(*stated)));
  }
  if (const std::string error = math_error(member.sample.latex); !error.empty())
    warn(error.substr(0, error.size() - 1));
}

/// Warns if the background rests on few simulated events, since a significance treats it as exactly known.
void warn_about_background(const Analysis& analysis, const Process& background, Remarks& warnings) {
  for (std::size_t region = 0; region < analysis.regions().size(); ++region) {
    const Flow& flow = analysis.regions()[region];
    if (!analysis.has_whole_background(analysis.end_of(region))) continue;
    const Figures left = background.at({region, flow.steps.size() - 1});
    const double relative = left.cross_section.error / left.cross_section.value;
    if (!(relative > 1 / std::sqrt(least_background_events) * (1 + 1e-9))) continue;
    warnings.add(fmt::format("the final background{} rests on {} (\u00B1{:.0f} %), so S/B and Z are rough",
                             analysis.regions().size() == 1 ? "" : " of region " + flow.name,
                             counted(left.events, analysis.from_data.empty() ? "simulated event" : "event"),
                             100 * relative));
  }
}

}  // namespace

std::vector<std::string> limits_met(const SampleResult& sample) {
  std::vector<std::string> limits;
  for (const Notice& notice : sample.notices) {
    if (notice.events > 0) limits.push_back(fmt::format("{} ({})", notice.text, counted(notice.events, "event")));
  }
  return limits;
}

std::vector<std::string> warnings_about(const Analysis& analysis, bool brief) {
  Remarks warnings;
  for (const Process& sample : analysis.samples) warn_about_sample(analysis, sample, warnings);
  warnings.add_all(warnings_about_blinding(analysis));
  add_warnings_about_list(analysis, warnings);
  warn_about_choices(analysis.result, warnings);
  if (analysis.background && !analysis.signals().empty() && analysis.result.shard.count == 1) {
    warn_about_background(analysis, *analysis.background, warnings);
  }
  warnings.add_all(limit_warnings(analysis));
  return warnings.sentences(brief);
}

}  // namespace cutflow::tables
