#include "cutflow/io/read/lhco/side_files.hpp"

#include <array>
#include <filesystem>

#include "cutflow/core/text.hpp"
#include "cutflow/io/base/messages.hpp"
#include "cutflow/io/base/text_file.hpp"
#include "cutflow/io/read/lhco/banner.hpp"

namespace cutflow {
namespace {

std::optional<std::string> run_tag_of(std::string_view name) {
  const auto strip_one_of = [&](std::initializer_list<std::string_view> endings) {
    const auto* found = std::ranges::find_if(endings, [&](std::string_view ending) { return name.ends_with(ending); });
    if (found != endings.end()) name.remove_suffix(found->size());
    return found != endings.end();
  };
  strip_one_of({".gz", ".xz", ".zst"});
  if (!strip_one_of({"_events.lhco", "_events.root", "_events.hepmc"}) ||
      !strip_one_of({"_pgs", "_delphes", "_AEACuS", "_pythia8"}))
    return {};
  return std::string(name);
}

/// A row for each merging scale: the scale, the cross section and its error.
std::optional<Declaration> mean_over_merging_scales(LineReader& lines) {
  double count = 0, sum = 0, squared_errors = 0;
  while (const std::optional<std::string_view> line = lines.next()) {
    std::string_view rest = *line;
    const auto scale = lhco::take_number(rest), pb = lhco::take_number(rest), error = lhco::take_number(rest);
    if (!scale || !pb || !error || !text::trim(rest).empty()) continue;
    count += 1;
    sum += *pb;
    squared_errors += *error * *error;
  }
  if (count == 0) return std::nullopt;
  return Declaration{CrossSectionSource::side_file, sum / count, std::sqrt(squared_errors / count)};
}

std::optional<Declaration> total_of_nlo_run(LineReader& lines) {
  while (std::optional<std::string_view> line = lines.next()) {
    if (!lhco::take_phrase(*line, "Total cross section:")) continue;
    const std::optional<Declaration> total = lhco::take_measurement(*line, CrossSectionSource::side_file);
    if (total && lhco::take_phrase(*line, "pb")) return total;
  }
  return std::nullopt;
}

std::optional<Declaration> last_of_pythia_log(LineReader& lines) {
  std::optional<Declaration> last;
  while (std::optional<std::string_view> line = lines.next()) {
    if (lhco::take_phrase(*line, "Cross section (pb):"))
      last = lhco::take_measurement(*line, CrossSectionSource::side_file);
  }
  return last;
}

}  // namespace

std::optional<Declaration> cross_section_beside(const std::string& path) {
  const std::filesystem::path events(path);
  const std::optional<std::string> tag = run_tag_of(events.filename().string());
  if (!tag) return std::nullopt;
  const std::array kinds{std::pair{*tag + "_merged_xsecs.txt", &mean_over_merging_scales},
                         std::pair{std::string("summary.txt"), &total_of_nlo_run},
                         std::pair{*tag + "_pythia.log", &last_of_pythia_log}};
  for (const auto& [name, read] : kinds) {
    const std::string beside = events.parent_path() / name;
    if (std::error_code error; !std::filesystem::is_regular_file(beside, error)) continue;
    LineReader lines(beside);
    if (const std::optional<Declaration> found = read(lines)) return found;
    messages::warning(beside + ": this gives no cross section, so it is passed over");
  }
  return std::nullopt;
}

}  // namespace cutflow
