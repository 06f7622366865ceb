#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "cutflow/core/results/result.hpp"

namespace cutflow::tables {

/// What the user wants to see of a result. It changes no figure. An empty list chooses the default.
struct Choice {
  std::vector<std::string> tables, columns;   ///< Of table_names and column_names.
  std::vector<std::string> regions, samples;  ///< Names, lists of them with commas, or patterns with * and ?.
  std::optional<int> digits;                  ///< The significant digits of each figure.
  bool errors = true;
  bool transposed = false;
  bool bare = false;   ///< LaTeX without the float around each table.
  bool brief = false;  ///< By default, leave out the details and the explanations.

  /// Whether the user has named the tables.
  bool names_tables() const;
  bool names_column(std::string_view name) const;
};

/// The names for --table and --columns.
extern const std::span<const std::string_view> table_names, column_names;
inline constexpr std::string_view total_name = "total";  ///< Stands for the total background in --sample.

/// The indices of the names that the patterns match, in the order of the patterns. For a pattern that matches none,
/// it throws a UsageError that lists the names. `what` is a noun such as "region".
std::vector<std::size_t> indices_matching(std::span<const std::string> patterns, std::span<const std::string> names,
                                          std::string_view what);

/// The indices of the regions that regions_matching() gives for the patterns, or of all if there is no pattern.
std::vector<std::size_t> chosen_regions(std::span<const std::string> patterns, std::span<const std::string> names);
std::vector<std::size_t> chosen_regions(const Choice& choice, std::span<const Flow> flows);
/// The names of the chosen samples and groups, and total_name if the total background is among them.
std::vector<std::string> chosen_samples(const Choice& choice, std::span<const Sample> samples);

}  // namespace cutflow::tables
