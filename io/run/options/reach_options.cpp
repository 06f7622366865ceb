#include "cutflow/io/run/options/reach_options.hpp"

#include <fmt/format.h>

#include <numeric>

#include "cutflow/core/error.hpp"
#include "cutflow/core/results/eras.hpp"
#include "cutflow/core/text.hpp"
#include "cutflow/io/base/units.hpp"
#include "cutflow/io/run/options/choice_options.hpp"
#include "cutflow/io/run/options/presentation_options.hpp"
#include "cutflow/io/run/settings.hpp"
#include "cutflow/io/write/json/json_reach.hpp"
#include "cutflow/io/write/tables/formats.hpp"
#include "cutflow/io/write/tables/reach_tables.hpp"

namespace cutflow {
namespace {

constexpr double run2_luminosity = 139e3;

/// The quantities of an option that may be repeated, and may hold several with commas between them.
template <class Parse>
auto listed_quantities(const Invocation& invocation, const std::string& option, const Parse& parse) {
  constexpr std::size_t most = 1000;
  std::vector<decltype(parse(""))> found;
  for (const std::string& given : invocation.values(option)) {
    for (const std::string& field : fields_between(given, ',')) {
      try {
        found.push_back(parse(field));
      } catch (const UserError& error) {
        throw UsageError("--" + option + ": " + error.what());
      }
    }
  }
  if (found.size() > most) throw UsageError(fmt::format("--{} takes at most {} values", option, most));
  return found;
}

template <class Value>
std::vector<Value> sorted_once(std::vector<Value> values) {
  std::ranges::sort(values);
  values.erase(std::unique(values.begin(), values.end()), values.end());
  return values;
}

bool has_published_background(const Result& result) {
  return std::ranges::any_of(result.samples.front().flows,
                             [](const Flow& flow) { return flow.background.has_value(); });
}

/// The assumptions from which all else is scaled. The luminosity is that of the card's counts, if it has any.
Assumptions reach_assumptions(const Invocation& invocation, const Result& result, Assumptions assumed) {
  if (result.shard.count > 1) throw UserError("the reach needs the whole result; join the shards with 'cutflow merge'");
  if (const std::optional<double> own = counted_luminosity(result)) assumed.luminosity = own;
  if (!assumed.luminosity && has_published_background(result))
    throw UserError("the luminosity of the published counts is not known; state it as 'luminosity' in the card");
  assumed.luminosity = assumed.luminosity.value_or(run2_luminosity);
  assumed.mc_stats = mc_stats_of(invocation).value_or(assumed.mc_stats);
  return assumed;
}

std::vector<tables::AssumedError> assumed_errors(const Invocation& invocation, const tables::Analysis& analysis) {
  const bool published = has_published_background(analysis.result);
  const auto parse = [&](std::string_view given) {
    return given == "published" && published ? std::nullopt : tables::AssumedError(parse_percentage(given));
  };
  if (invocation.has("background-uncertainty")) return listed_quantities(invocation, "background-uncertainty", parse);
  std::vector<tables::AssumedError> errors{0.0, 0.1, 0.3};
  errors.push_back(published ? std::nullopt : std::optional(analysis.assumptions.background_uncertainty.value_or(0.2)));
  return sorted_once(std::move(errors));
}

/// The indices of the names that an option chooses, or of all.
std::vector<std::size_t> chosen_by(const Invocation& invocation, std::string_view option,
                                   std::span<const std::string> names) {
  if (invocation.has(option)) return tables::indices_matching(invocation.values(option), names, option);
  std::vector<std::size_t> all(names.size());
  std::iota(all.begin(), all.end(), 0);
  return all;
}

tables::ReachRequest reach_request(const Invocation& invocation, const tables::Analysis& analysis,
                                   const Assumptions& stored) {
  const std::vector<tables::SignalLimits>& signals = analysis.exclusion.signals;
  if (signals.empty())
    throw UserError("the reach needs a sample of kind signal, and either a background or published counts");
  tables::ReachRequest request{listed_quantities(invocation, "lumi", parse_luminosity),
                               assumed_errors(invocation, analysis)};
  const double own = analysis.assumptions.luminosity.value_or(run2_luminosity);
  if (request.luminosities.empty())
    request.luminosities = sorted_once<double>({own, stored.luminosity.value_or(own), 300e3, 1000e3, 3000e3});
  std::vector<std::string> names;
  for (std::size_t test = 0; test < signals.front().tests(); ++test) names.push_back(tables::test_name(analysis, test));
  request.tests = chosen_by(invocation, "region", names);
  names.clear();
  for (const tables::SignalLimits& limits : signals) names.push_back(limits.signal->name);
  for (const std::size_t index : chosen_by(invocation, "signal", names)) request.signals.push_back(&signals[index]);
  return request;
}

tables::Choice reach_choice(const Invocation& invocation) {
  const std::vector<std::string> names(tables::reach_table_names.begin(), tables::reach_table_names.end());
  tables::Choice choice{.digits = digits_of(invocation), .bare = invocation.has("bare")};
  for (const std::size_t index : tables::indices_matching(invocation.values("table"), names, "table"))
    choice.tables.push_back(names[index]);
  return choice;
}

}  // namespace

std::vector<Option> reach_options() {
  return {
      {"lumi", "LUMINOSITIES", "Such as 139/fb,3/ab. The default is the result's, 300/fb, 1/ab and 3/ab.", true},
      {"background-uncertainty", "PERCENTS",
       "The assumed errors of the background, such as 5%,20%. 'published' stands for the card's own.", true},
      mc_stats_option,
      {"signal", "NAMES", "Take only these signals. Commas separate them, and * matches any text.", true},
      {"region", "NAMES", "Take the best of only these regions and fits.", true},
      {"table", "NAME", "Show this table: reach, luminosity or mass.", true},
      {"digits", "N", "Round each figure to N significant digits."},
      {"bare", "", "Write LaTeX's tabular alone, without a float and a caption."},
      {"format", "NAME", "text, json, csv, markdown or latex. The default follows the ending of --output, or is text."},
      {"output,o", "PATH", "Write the tables here instead of to standard output."},
      force_option,
  };
}

std::string reach_text(const Invocation& invocation, const Result& result, const Assumptions& stored) {
  const std::string format = chosen_format(invocation);
  if (!is_one_of("text json csv markdown latex", format))
    throw UsageError("the reach is written as text, json, csv, markdown or latex, and not as " + format);
  const tables::Choice choice = reach_choice(invocation);
  const tables::Analysis analysis(result, reach_assumptions(invocation, result, stored));
  const tables::Reach reach(analysis, reach_request(invocation, analysis, stored));
  if (format == "json") return reach_json(reach);
  const tables::Document document = tables::lay_out(reach, choice);
  if (format == "csv" && document.tables.size() != 1)
    throw UsageError("a CSV file holds one table; choose it with --table, and perhaps --signal");
  if (format == "csv") return tables::as_csv(document, choice.digits.has_value());
  return tables::as_format(document, format, choice);
}

}  // namespace cutflow
