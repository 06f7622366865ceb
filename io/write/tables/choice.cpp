#include "cutflow/io/write/tables/choice.hpp"

#include <fmt/format.h>
#include <fnmatch.h>

#include <algorithm>
#include <array>
#include <numeric>

#include "cutflow/core/results/fit.hpp"
#include "cutflow/core/text.hpp"
#include "cutflow/io/base/usage_error.hpp"
#include "cutflow/io/write/tables/notes.hpp"

namespace cutflow::tables {
namespace {

constexpr auto all_table_names =
    std::to_array<std::string_view>({"yields", "efficiencies", "n-minus-one", "n-minus-one-efficiencies", "regions",
                                     "fits", "signals", "uncertainties", "scan", "all"});
constexpr auto all_column_names = std::to_array<std::string_view>(
    {"events", "weights", "step", "total", "yield", "published", "ratio", "step-ratio", "s/b", "z", "background",
     "observed", "s95", "s95-expected", "r", "r-expected", "cls", "region", "excluded"});

using Matcher = std::vector<std::size_t> (*)(const std::string& pattern, std::span<const std::string> names);

std::vector<std::size_t> names_matching(const std::string& pattern, std::span<const std::string> names) {
  const bool is_name = std::ranges::count(names, pattern) > 0;
  std::vector<std::size_t> found;
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (is_name ? names[i] == pattern : ::fnmatch(pattern.c_str(), names[i].c_str(), 0) == 0) found.push_back(i);
  }
  return found;
}

/// A name may hold a comma or a bracket itself, so the whole text is tried as a name first.
void add_matches(std::vector<std::size_t>& found, const std::string& pattern, std::span<const std::string> names,
                 std::string_view what, Matcher matching) {
  constexpr std::size_t most_listed = 200;
  const std::vector<std::size_t> matches = matching(pattern, names);
  if (const std::size_t comma = pattern.find(','); matches.empty() && comma != std::string::npos) {
    for (const std::string& part : {pattern.substr(0, comma), pattern.substr(comma + 1)})
      add_matches(found, std::string(text::trim(part)), names, what, matching);
    return;
  }
  for (const std::size_t match : matches) {
    if (std::ranges::count(found, match) == 0) found.push_back(match);
  }
  if (!matches.empty()) return;
  throw UsageError(fmt::format("there is no {0} {1}.{2} The {0}{4} are: {3}", what, text::quoted(pattern),
                               text::suggestion(pattern, names), some_of(names, most_listed),
                               what.ends_with("ch") ? "es" : "s"));
}

}  // namespace

constinit const std::span<const std::string_view> table_names = all_table_names, column_names = all_column_names;

bool Choice::names_tables() const { return !tables.empty() && std::ranges::count(tables, "all") == 0; }

bool Choice::names_column(std::string_view name) const { return std::ranges::count(columns, name) > 0; }

std::vector<std::size_t> indices_matching(std::span<const std::string> patterns, std::span<const std::string> names,
                                          std::string_view what) {
  std::vector<std::size_t> found;
  for (const std::string& pattern : patterns) add_matches(found, pattern, names, what, names_matching);
  return found;
}

std::vector<std::size_t> chosen_regions(std::span<const std::string> patterns, std::span<const std::string> names) {
  std::vector<std::size_t> chosen(patterns.empty() ? names.size() : 0);
  std::iota(chosen.begin(), chosen.end(), 0);
  const Matcher to_show = [](const std::string& pattern, std::span<const std::string> regions) {
    return regions_matching(pattern, regions, RegionUse::show);
  };
  for (const std::string& pattern : patterns) add_matches(chosen, pattern, names, "region", to_show);
  return chosen;
}

std::vector<std::size_t> chosen_regions(const Choice& choice, std::span<const Flow> flows) {
  std::vector<std::string> names;
  for (const Flow& flow : flows) names.push_back(flow.name);
  return chosen_regions(choice.regions, names);
}

std::vector<std::string> chosen_samples(const Choice& choice, std::span<const Sample> samples) {
  if (choice.samples.empty()) return {};
  std::vector<std::string> names;
  const auto add = [&](std::string_view name) {
    if (!name.empty() && std::ranges::count(names, name) == 0) names.emplace_back(name);
  };
  for (const Sample& sample : samples) {
    add(sample.group);
    add(sample.name);
  }
  if (std::ranges::count(samples, SampleKind::background, &Sample::kind) > 0) add(total_name);
  std::vector<std::string> chosen;
  for (const std::size_t index : indices_matching(choice.samples, names, "sample")) chosen.push_back(names[index]);
  return chosen;
}

}  // namespace cutflow::tables
