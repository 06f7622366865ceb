#include "cutflow/io/write/tables/data_notes.hpp"

#include <fmt/format.h>

#include "cutflow/core/text.hpp"
#include "cutflow/io/write/tables/notes.hpp"

namespace cutflow::tables {
namespace {

bool has_data_sample(const Analysis& analysis) {
  return std::ranges::count(analysis.processes, SampleKind::data, &Process::kind) > 0;
}

std::string note_on_blind_regions(const Analysis& analysis) {
  std::vector<std::string> names;
  for (const Flow& flow : analysis.regions()) {
    if (flow.is_blind()) names.push_back(flow.name);
  }
  if (names.empty()) return {};
  const bool is_one = names.size() == 1;
  std::string note = fmt::format("{} {} blind, with expected limits only. ", some_of(names), is_one ? "is" : "are");
  if (!has_data_sample(analysis)) return note + "No sample is data, so no event is hidden.";
  const auto is_point = [](const Variation& variation) { return variation.kind == Variation::Kind::scan; };
  const bool has_scan = std::ranges::any_of(analysis.result.samples.front().variations, is_point);
  note += fmt::format(
      "Events of data that would pass {}{} are left out of every row, from the first on, while simulation keeps them.",
      is_one ? "it" : "one of them", has_scan ? ", at any point of the scan," : "");
  const bool has_others = names.size() + 1 < analysis.regions().size();
  const auto is_data = [](const SampleResult& sample) { return sample.sample.kind == SampleKind::data; };
  if (has_others && std::ranges::all_of(analysis.result.samples, is_data))
    note += " Without a simulated sample, another region that overlaps, and so lacks them too, may go unnoticed.";
  return note;
}

std::string note_on_duplicates(const SampleResult& data) {
  std::uint64_t duplicates = 0;
  for (const FileResult& file : data.files) duplicates += file.duplicates;
  const std::string count = duplicates == 0 ? "no duplicate" : counted(duplicates, "duplicate");
  return fmt::format("{} {} left out, by {}.", count, duplicates > 1 ? "are" : "is",
                     text::join(data.sample.unique_by, ", "));
}

/// A step that has no name of the user's goes by its label.
std::vector<std::string> steps_that_data_skip(const Analysis& analysis) {
  std::vector<std::string> names;
  for (const Flow& flow : analysis.regions()) {
    for (const FlowStep& step : flow.steps) {
      if (!step.is_weight || step.weighs_data) continue;
      const std::string name = text::quoted(step.name.starts_with("cut_") ? step.label : step.name);
      if (std::ranges::count(names, name) == 0) names.push_back(name);
    }
  }
  return names;
}

}  // namespace

void add_notes_on_data(const Analysis& analysis, Remarks& notes) {
  for (const SampleResult& member : analysis.result.samples) {
    if (!member.sample.unique_by.empty()) notes.add(member.sample.name, note_on_duplicates(member));
  }
  if (std::string note = note_on_blind_regions(analysis); !note.empty()) notes.add(std::move(note));
  const std::vector<std::string> skipped = steps_that_data_skip(analysis);
  if (skipped.empty() || !has_data_sample(analysis)) return;
  notes.add(fmt::format("Data skip the weight step{} {}.", skipped.size() == 1 ? "" : "s", some_of(skipped, 8)));
}

std::vector<std::string> warnings_about_blinding(const Analysis& analysis) {
  std::vector<std::string> names;
  for (const SampleResult& member : analysis.result.samples) {
    if (member.flows.front().overlaps_blind) names.push_back(member.sample.name);
  }
  if (!names.empty()) {
    return {some_of(names) +
            ": the files are skims of data that were blinded with other regions, definitions or parameters. Any region "
            "may lack events, so none has an observation; run on the original files"};
  }
  for (std::size_t region = 1; region < analysis.regions().size(); ++region) {
    const Flow& flow = analysis.regions()[region];
    if (!flow.is_blind() && analysis.lacks_blind_events(region)) names.push_back(flow.name);
  }
  if (names.empty() || !has_data_sample(analysis)) return {};
  return {
      fmt::format("a blind region overlaps {}. Data lack the shared events there too, so they fall short of the "
                  "prediction, and are not taken as an observation",
                  some_of(names))};
}

}  // namespace cutflow::tables
