#include "cutflow/io/cli/presentation.hpp"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <filesystem>

#include "cutflow/core/error.hpp"
#include "cutflow/core/text.hpp"
#include "cutflow/io/base/messages.hpp"
#include "cutflow/io/base/output_file.hpp"
#include "cutflow/io/base/units.hpp"
#include "cutflow/io/write/json/json.hpp"
#include "cutflow/io/write/report/report.hpp"
#include "cutflow/io/write/tables/formats.hpp"
#include "cutflow/io/write/tables/notes.hpp"

namespace cutflow::cli {
namespace {

struct TableFormat {
  std::string_view name, ending;
};
constexpr std::array<TableFormat, 7> table_formats{{{"text", ".txt"},
                                                    {"json", ".json"},
                                                    {"csv", ".csv"},
                                                    {"markdown", ".md"},
                                                    {"latex", ".tex"},
                                                    {"hepdata", ".yaml"},
                                                    {"saf", ".saf"}}};

std::string chosen_format(const Invocation& invocation) {
  const std::string given = text::lower(invocation.value("format")), output = text::lower(invocation.value("output"));
  std::vector<std::string> names;
  for (const auto& [name, ending] : table_formats) {
    const bool implied = output.ends_with(ending) || output.ends_with(std::string(ending) + ".gz");
    if (given.empty() ? implied : given == name) return std::string(name);
    names.emplace_back(name);
  }
  if (given.empty()) return "text";
  throw UsageError(fmt::format("--format takes one of {}, not {}.{}", text::join(names, ", "), text::quoted(given),
                               text::suggestion(given, names)));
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

/// Absent unless the path is standard output, and that is a terminal.
std::optional<std::size_t> terminal_width(const std::string& path) {
  winsize size{};
  if (path != "-" || ::ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) != 0 || size.ws_col == 0) return std::nullopt;
  return std::max<std::size_t>(size.ws_col, 40);
}

std::string table_in(std::string_view format, const tables::Analysis& analysis, std::size_t width) {
  if (format == "text") return tables::as_text(analysis, width);
  if (format == "json") return to_json(analysis.result, analysis.assumptions);
  if (format == "csv") return tables::as_csv(analysis);
  if (format == "markdown") return tables::as_markdown(analysis);
  if (format == "latex") return tables::as_latex(analysis);
  if (format == "hepdata") return tables::as_hepdata(analysis);
  const std::vector<tables::SafFile> flows = tables::as_saf(analysis);
  if (flows.size() > 1) {
    messages::warning("MadAnalysis 5 expects one cut flow in a file; '--output FOLDER/' gives each its own");
  }
  std::string all;
  for (const tables::SafFile& flow : flows) all += flow.text;
  return all;
}

}  // namespace

std::vector<Option> presentation_options() {
  return {
      {"format", "NAME",
       "text, json, csv, markdown, latex, hepdata or saf. The default follows the ending of --output, or is text."},
      {"output,o", "PATH", "Write the tables here instead of to standard output."},
      {"report", "PATH.html", "Also write a page with the tables and a plot for every cut."},
      {"lumi", "LUMINOSITY", "Scale to this integrated luminosity, such as 139/fb."},
      {"background-uncertainty", "PERCENT", "The uncertainty of the background in significances, such as 20%."},
      {"distributions", "", "Keep each cut's distribution in the JSON, so that a report can be made from it later."},
  };
}

Presentation::Presentation(const Invocation& invocation)
    : assumptions{quantity_option(invocation, "lumi", parse_luminosity),
                  quantity_option(invocation, "background-uncertainty", parse_percentage)},
      output_(invocation.has("output") ? invocation.value("output") : "-"),
      report_(invocation.value("report")),
      format_(chosen_format(invocation)),
      distributions_(invocation.has("distributions")) {
  refuse_foreign_ending("--output", output_, "tables");
  refuse_foreign_ending("--report", report_, "HTML");
}

void Presentation::check_writable() const {
  for (const std::string& path : paths()) {
    if (path == output_ && writes_folder()) continue;
    if (std::error_code error; !is_stream(path) || std::filesystem::is_directory(path, error)) {
      const OutputFile trial(path);  // Uncommitted, it leaves nothing behind.
    }
  }
}

std::vector<std::string> Presentation::paths() const {
  return report_.empty() ? std::vector{output_} : std::vector{output_, report_};
}

std::string_view Presentation::ending() const {
  return std::ranges::find(table_formats, format_, &TableFormat::name)->ending;
}

bool Presentation::writes_folder() const {
  std::error_code error;
  return format_ == "saf" && (output_.ends_with('/') || std::filesystem::is_directory(output_, error));
}

void Presentation::write(const Result& result) const {
  constexpr std::size_t file_width = 100;
  const tables::Analysis analysis(result, assumptions);
  const std::optional<std::size_t> terminal = terminal_width(output_);
  if (!terminal || format_ != "text") {  // The text table ends with the same warnings.
    for (const std::string& warning : tables::warnings_about(analysis)) messages::warning(warning);
  }

  if (format_ == "text" && report_.empty() && !result.samples.front().flows.front().plots.empty()) {
    messages::info("the card's histograms are in --report and in --format json");
  }
  if (result.shard.count > 1 && output_ != "-" && format_ != "json") {
    messages::warning(output_ + ": 'cutflow merge' takes only JSON; add --format json, or end the name in .json");
  }

  std::vector<std::string> names, texts, inputs{result.card_path};
  if (!report_.empty()) {
    names.push_back(report_);
    texts.push_back(report::as_html(analysis));
  }
  if (writes_folder()) {
    for (tables::SafFile& flow : tables::as_saf(analysis)) {
      const std::filesystem::path path = std::filesystem::path(output_) / flow.path;
      std::error_code reported_on_writing;
      std::filesystem::create_directories(path.parent_path(), reported_on_writing);
      names.push_back(path);
      texts.push_back(std::move(flow.text));
    }
  } else {
    names.push_back(output_);
    texts.push_back(table_in(format_, analysis, terminal.value_or(file_width)));
  }
  for (const SampleResult& member : result.samples) std::ranges::copy(member.sample.files, std::back_inserter(inputs));
  check_distinct(names, inputs);

  std::vector<OutputFile> files;
  for (const std::string& name : names) {
    OutputFile& file = files.emplace_back(name);
    file.write(texts[files.size() - 1]);
    file.finish();
  }
  for (OutputFile& file : files) file.commit();
}

}  // namespace cutflow::cli
