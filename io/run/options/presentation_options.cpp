#include "cutflow/io/run/options/presentation_options.hpp"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <filesystem>

#include "cutflow/core/error.hpp"
#include "cutflow/core/text.hpp"
#include "cutflow/io/base/messages.hpp"
#include "cutflow/io/base/units.hpp"
#include "cutflow/io/run/options/choice_options.hpp"

namespace cutflow {
namespace {

std::string_view promise_of(const TableFormat& format) {
  return format_promised_by("table" + std::string(format.extension));
}

/// The terminal's width. Absent unless the path is standard output, and that is a terminal.
std::optional<std::size_t> terminal_width(const std::string& path) {
  winsize size{};
  if (path != "-" || ::ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) != 0 || size.ws_col == 0) return std::nullopt;
  return std::max<std::size_t>(size.ws_col, 40);
}

void check_fit_options(const Invocation& invocation, const Presentation& how) {
  if (!is_one_of("pyhf pyhf-patch combine", how.format) &&
      (invocation.has("channel") || invocation.has("signal") || invocation.has("fit")))
    throw UsageError("--channel, --fit and --signal belong to --format pyhf and --format combine");
  if (invocation.has("channel") && invocation.has("fit")) throw UsageError("give either --channel or --fit");
  const auto is_root = [](const std::string& path) { return text::lower(path).ends_with(".root"); };
  if (how.format == "root" && !is_root(how.output)) {
    const std::string extension = std::filesystem::path(how.output).extension().string();
    throw UsageError(fmt::format("shapes go to a file whose name ends in .root{}, as in -o shapes.root",
                                 extension.empty() ? "" : ", and not " + extension));
  }
  if (how.format != "root" && format_promised_by(how.output) == "ROOT") {
    throw UsageError(
        fmt::format("--format {} is no ROOT file. For a datacard with its shapes, write --format combine "
                    "-o datacard.txt --shapes shapes.root",
                    how.format));
  }
  if (invocation.has("shapes") && how.format != "combine")
    throw UsageError("--shapes belongs to --format combine; -o shapes.root writes shapes alone");
  if (invocation.has("shapes") && !is_root(how.shapes)) throw UsageError("the name for --shapes ends in .root");
  if (is_one_of("root combine", how.format) && invocation.has("shard") && invocation.value("shard") != "1/1")
    throw UsageError("shapes and datacards need the whole result; store each shard, and give them to 'cutflow merge'");
}

}  // namespace

std::string chosen_format(const Invocation& invocation) {
  const std::string given = text::lower(invocation.value("format"));
  const std::string output = invocation.value("output");
  const std::string_view promised = format_promised_by(output);
  const auto implied = std::ranges::find(table_formats, promised, promise_of);
  if (implied == table_formats.end()) refuse_foreign_extension("--output", output, "tables");
  if (given.empty()) return std::string(implied == table_formats.end() ? "text" : implied->name);
  std::vector<std::string> names;
  for (const TableFormat& format : table_formats) {
    if (names.emplace_back(format.name) != given) continue;
    if (!promised.empty() && promised != "ROOT" && promised != promise_of(format)) {
      messages::warning(
          fmt::format("{}: the name promises {}, but --format {} is written there", output, promised, given));
    }
    return names.back();
  }
  throw UsageError(fmt::format("--format takes one of {}, not {}.{}", text::join(names, ", "), text::quoted(given),
                               text::suggestion(given, names)));
}

std::optional<bool> mc_stats_of(const Invocation& invocation) {
  if (!invocation.has(mc_stats_option.name)) return std::nullopt;
  const std::string given = text::lower(invocation.value(mc_stats_option.name));
  if (!is_one_of("on off true false", given))
    throw UsageError("--mc-stats takes on or off, not " + text::quoted(given));
  return given == "on" || given == "true";
}

std::optional<double> quantity_option(const Invocation& invocation, const std::string& name,
                                      double (*parse)(std::string_view)) {
  if (!invocation.has(name)) return std::nullopt;
  try {
    return parse(invocation.value(name));
  } catch (const UserError& error) {
    throw UsageError("--" + name + ": " + error.what());
  }
}

std::vector<Option> presentation_options() {
  std::vector<Option> options{
      {"format", "NAME",
       "text, json, compact, csv, markdown, latex, hepdata, saf, pyhf, pyhf-patch, combine or root. The default "
       "follows the ending of --output, or is text."},
      {"output,o", "PATH", "Write the tables here instead of to standard output."},
      {"report", "PATH.html", "Also write a page with the tables and a plot for every cut."},
      {"lumi", "LUMINOSITY", "Scale to this integrated luminosity, such as 139/fb."},
      {"era", "NAMES", "Take only these eras of the sample list. Commas separate them, and * matches any text.", true},
      {"background-uncertainty", "PERCENT",
       "The uncertainty of the background in significances and limits, such as 20%."},
      mc_stats_option,
      {"distributions", "", "Keep each cut's distribution in the JSON, so that a report can be made from it later."},
      {"channel", "REGION[/HISTOGRAM]",
       "A channel of the workspace or datacard: a region, a binned region or a pattern. The default is all regions.",
       true},
      {"signal", "NAME", "The signal of the workspace or datacard, where there are several."},
      {"fit", "NAME", "The card's fit that the workspace, patch or datacard is of, where there are several."},
      {"shapes", "PATH.root", "With --format combine: also write the histograms that the datacard refers to."},
      force_option,
  };
  std::ranges::copy(in_group("Choosing what the tables show", choice_options()), std::back_inserter(options));
  return in_group("Results", std::move(options));
}

Presentation presentation_of(const Invocation& invocation) {
  Presentation how{.assumptions = {quantity_option(invocation, "lumi", parse_luminosity),
                                   quantity_option(invocation, "background-uncertainty", parse_percentage),
                                   mc_stats_of(invocation).value_or(true)},
                   .format = chosen_format(invocation),
                   .output = invocation.has("output") ? invocation.value("output") : "-",
                   .report = invocation.value("report"),
                   .channels = invocation.values("channel"),
                   .signal = invocation.value("signal"),
                   .fit = invocation.value("fit"),
                   .force = invocation.has("force")};
  how.terminal_width = terminal_width(how.output);
  if (how.format == "compact" && how.terminal_width)
    throw UsageError("a compact result is no text for a terminal; name a file, as with -o result.cfr");
  how.choice = choice_of(invocation, how.format);
  how.listed_step = invocation.value(list_events_option.name);
  if (!how.listed_step.empty() && !is_one_of("text csv json", how.format))
    throw UsageError("--list-events writes text or CSV, or is kept in a stored result");
  if (!how.listed_step.empty() && (invocation.has("region") || invocation.has("table") || invocation.has("columns")))
    throw UsageError("--region, --table and --columns choose among tables, and --list-events writes none");
  how.shapes = invocation.value("shapes");
  check_fit_options(invocation, how);
  refuse_foreign_extension("--report", how.report, "HTML");
  return how;
}

}  // namespace cutflow
