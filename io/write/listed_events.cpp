#include "cutflow/io/write/listed_events.hpp"

#include <fmt/format.h>

#include "cutflow/core/results/bad_files.hpp"
#include "cutflow/io/base/csv_field.hpp"
#include "cutflow/io/write/tables/notes.hpp"

namespace cutflow {
namespace {

std::vector<std::reference_wrapper<const SampleResult>> samples_to_list(const Result& result,
                                                                        const tables::Choice& choice) {
  std::vector<Sample> all;
  for (const SampleResult& member : result.samples) all.push_back(member.sample);
  const std::vector<std::string> names = tables::chosen_samples(choice, all);
  const bool takes_total = std::ranges::count(names, tables::total_name) > 0;
  std::vector<std::reference_wrapper<const SampleResult>> chosen;
  for (const SampleResult& member : result.samples) {
    const Sample& sample = member.sample;
    const auto is_it = [&](const std::string& name) { return name == sample.name || name == sample.group; };
    if (names.empty() || std::ranges::any_of(names, is_it) || (takes_total && sample.kind == SampleKind::background))
      chosen.emplace_back(member);
  }
  return chosen;
}

}  // namespace

std::string event_list_text(const Result& result, const tables::Choice& choice) {
  const auto comment = [](const std::string& words) { return fmt::format("# {}\n", tables::one_line(words)); };
  const bool has_one_file = result.samples.size() == 1 && result.samples.front().files.size() == 1;
  const std::string notice = tables::partial_notice(result);
  std::string out = notice.empty() ? "" : comment(notice);
  for (const SampleResult& member : samples_to_list(result, choice)) {
    for (const std::string& bad : bad_files_of(member)) out += comment(member.sample.name + ": left out " + bad);
    for (std::size_t file = 0; file < member.files.size(); ++file) {
      const std::vector<ListedEvent>& listed = member.files[file].listed;
      if (!has_one_file && !listed.empty())
        out += comment(fmt::format("{}: {}", member.sample.name, member.sample.files[file]));
      for (const ListedEvent& event : listed)
        out += (event.id.event ? event.id.text() : fmt::format("position {}", event.position)) + '\n';
    }
  }
  return out;
}

std::string event_list_csv(const Result& result, const tables::Choice& choice) {
  const auto cell = [](std::optional<std::uint64_t> number) { return number ? std::to_string(*number) : ""; };
  // As in the CSV of a cut flow, each row of an incomplete result says so.
  const std::string notice = tables::partial_notice(result);
  std::string out = "sample,file,position,run,block,event,notes\n";
  for (const SampleResult& member : samples_to_list(result, choice)) {
    for (std::size_t file = 0; file < member.files.size(); ++file) {
      const std::string origin = csv_words(member.sample.name) + ',' + csv_words(member.sample.files[file]);
      for (const auto& [position, id] : member.files[file].listed) {
        out += fmt::format("{},{},{},{},{},{}\n", origin, position, cell(id.run), cell(id.block), cell(id.event),
                           csv_field(notice));
      }
    }
  }
  return out;
}

}  // namespace cutflow
