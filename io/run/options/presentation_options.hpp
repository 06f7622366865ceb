#pragma once

#include "cutflow/io/run/options/invocation.hpp"
#include "cutflow/io/write/presentation.hpp"

namespace cutflow {

inline constexpr std::string_view passing_events_group = "The events that pass";
inline constexpr Option list_events_option{
    "list-events", "REGION[/STEP]",
    "Write run, block and event of all that pass, in place of the tables. A stored result keeps both.", false,
    passing_events_group};
inline constexpr Option mc_stats_option{
    "mc-stats", "on|off", "'off' leaves the statistics of the simulated background out of the limits and their Z."};
/// Absent if the option is not given.
std::optional<bool> mc_stats_of(const Invocation& invocation);
/// The table format that --format names, or that the ending of --output implies.
std::string chosen_format(const Invocation& invocation);

/// The options that only change how a result is shown.
std::vector<Option> presentation_options();

/// The value of an option that is a number with its unit, if it is given. Throws a UsageError that names the option.
std::optional<double> quantity_option(const Invocation& invocation, const std::string& name,
                                      double (*parse)(std::string_view));

/// Parses the presentation options. Throws UsageError, so that a mistake is found before the run.
Presentation presentation_of(const Invocation& invocation);

/// Whether the run must fill each cut's distribution.
inline bool wants_distributions(const Invocation& invocation) {
  return invocation.has("distributions") || invocation.has("report");
}

}  // namespace cutflow
