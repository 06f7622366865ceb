#include "cutflow/io/write/presentation.hpp"

#include <filesystem>

#include "cutflow/core/error.hpp"
#include "cutflow/core/registry.hpp"
#include "cutflow/core/results/bad_files.hpp"
#include "cutflow/core/text.hpp"
#include "cutflow/io/base/messages.hpp"
#include "cutflow/io/base/output_file.hpp"
#include "cutflow/io/base/replacement.hpp"
#include "cutflow/io/write/fits/formats.hpp"
#include "cutflow/io/write/json/json.hpp"
#include "cutflow/io/write/listed_events.hpp"
#include "cutflow/io/write/report/report.hpp"
#include "cutflow/io/write/tables/formats.hpp"
#include "cutflow/io/write/tables/notes.hpp"
#include "cutflow/io/write/tables/summaries.hpp"

namespace cutflow {
namespace {

bool writes_folder(const Presentation& how) {
  std::error_code error;
  return how.format == "saf" && (how.output.ends_with('/') || std::filesystem::is_directory(how.output, error));
}

std::string text_table(const tables::View& view, const Presentation& how) {
  if (!how.listed_step.empty()) return event_list_text(view.analysis.result, view.choice);
  constexpr std::size_t files_named = 4;
  tables::Document document = tables::lay_out(view, files_named);
  if (how.terminal_width && view.choice.brief) document.origin.clear();  // The user has just typed it.
  return tables::as_text(document, how.terminal_width.value_or(tables::file_width));
}

std::string markdown_tables(const tables::View& view, const Presentation& /*how*/) {
  return tables::as_markdown(tables::lay_out(view));
}

std::string latex_tables(const tables::View& view, const Presentation& /*how*/) {
  return tables::as_latex(tables::lay_out(view), view.choice);
}

std::string csv_table(const tables::View& view, const Presentation& how) {
  if (!how.listed_step.empty()) return event_list_csv(view.analysis.result, view.choice);
  if (!view.choice.names_tables()) return tables::as_csv(view);
  return tables::as_csv(tables::lay_out(view), view.choice.digits.has_value());
}

std::string hepdata_table(const tables::View& view, const Presentation& /*how*/) { return tables::as_hepdata(view); }

std::string json_result(const tables::View& view, const Presentation& /*how*/) {
  return to_json(view.analysis.result, view.analysis.assumptions);
}

std::string compact_result(const tables::View& view, const Presentation& /*how*/) {
  std::string bytes;
  write_compact(view.analysis, [&](std::string_view piece) { bytes += piece; });
  return bytes;
}

std::string pyhf_workspace(const tables::View& view, const Presentation& how) {
  return tables::as_pyhf(view.analysis, {how.channels, how.signal, how.fit});
}

std::string pyhf_patch(const tables::View& view, const Presentation& how) {
  return tables::as_pyhf_patch(view.analysis, {how.channels, how.signal, how.fit});
}

/// Combine looks for the shapes from the datacard's folder.
std::string shapes_in_datacard(const Presentation& how) {
  if (how.shapes.empty()) {
    messages::info("the datacard needs shapes.root beside it, which --shapes shapes.root writes too");
    return "shapes.root";
  }
  namespace fs = std::filesystem;
  const fs::path folder = is_stream(how.output) ? fs::current_path() : fs::absolute(how.output).parent_path();
  std::string path = fs::proximate(fs::absolute(how.shapes), folder);
  if (path.find_first_of(" \t\n:$") != std::string::npos)
    throw UserError(path + ": Combine cannot read a path with a space, a colon or a dollar sign");
  return path;
}

tables::FitModel model_of(const tables::View& view, const Presentation& how) {
  return tables::chosen_model(view.analysis, {how.channels, how.signal, how.fit});
}

std::string combine_datacard(const tables::View& view, const Presentation& how) {
  const tables::FitModel model = model_of(view, how);
  return tables::as_datacard(model, shapes_in_datacard(how));
}

std::string saf_flows(const tables::View& view, const Presentation& /*how*/) {
  const std::vector<tables::SafFile> flows = tables::as_saf(view);
  if (flows.size() > 1) {
    messages::warning("MadAnalysis 5 expects one cut flow in a file; '--output FOLDER/' gives each its own");
  }
  std::string all;
  for (const tables::SafFile& flow : flows) all += flow.text;
  return all;
}

const TableFormat& format_of(const Presentation& how) {
  const auto found = std::ranges::find(table_formats, how.format, &TableFormat::name);
  if (found == table_formats.end()) throw UserError("there is no table format " + text::quoted(how.format));
  return *found;
}

}  // namespace

constexpr std::string_view layout_choices = "table region sample columns digits no-errors transpose";
constexpr std::array all_formats = std::to_array<TableFormat>({
    {"text", ".txt", text_table, layout_choices},
    {"json", ".json", json_result},
    {"compact", compact_extension, compact_result},
    {"csv", ".csv", csv_table, layout_choices},
    {"markdown", ".md", markdown_tables, layout_choices},
    {"latex", ".tex", latex_tables, "table region sample columns digits no-errors transpose bare"},
    {"hepdata", ".yaml", hepdata_table, "region sample digits"},
    {"saf", ".saf", saf_flows, "region sample"},
    {"pyhf", ".json", pyhf_workspace},
    {"pyhf-patch", ".json", pyhf_patch},
    {"combine", ".txt", combine_datacard},
    {"root", ".root", nullptr, "region sample"},
});
constinit const std::span<const TableFormat> table_formats = all_formats;

void Presentation::check_writable() const {
  for (const std::string& path : paths()) {
    if (path == output && writes_folder(*this)) continue;
    if (std::error_code error; !is_stream(path) || std::filesystem::is_directory(path, error)) {
      const OutputFile trial(path);  // It is never committed, so it leaves no file.
    }
  }
  if (format == "root" || !shapes.empty()) tables::check_shapes_writer(shapes.empty() ? output : shapes);
}

std::vector<std::string> Presentation::paths() const {
  std::vector<std::string> all{output};
  for (const std::string& other : {report, shapes}) {
    if (!other.empty()) all.push_back(other);
  }
  return all;
}

std::string_view Presentation::extension() const { return format_of(*this).extension; }

std::string Presentation::text(const Result& result) const {
  const tables::Analysis analysis(result, assumptions);
  const TableFormat& chosen = format_of(*this);
  if (chosen.text_of == nullptr) throw UserError("the format " + format + " can only be written to a file");
  return chosen.text_of(tables::View(analysis, choice), *this);
}

void announce(const Presentation& how, const Result& result, const std::vector<std::string>& warnings) {
  // The text table ends with the same warnings.
  if (!how.terminal_width || how.format != "text" || !how.listed_step.empty()) {
    std::ranges::for_each(warnings, messages::warning);
    if (const std::string notice = bad_files_notice(result.samples); !notice.empty()) messages::warning(notice);
  }
  if (result.shard.count > 1 && how.output != "-" && !is_one_of("json compact", how.format))
    messages::warning(
        how.output +
        ": 'cutflow merge' takes only JSON and compact results; add --format json, or end the name in .json");
}

void write_together(const Presentation& how, const Result& result, std::span<const PendingOutput> outputs) {
  std::vector<std::string> names, inputs{result.card_path};
  for (const PendingOutput& output : outputs) {
    if (!how.force) check_replaceable(output.path);
    names.push_back(output.path);
  }
  for (const SampleResult& member : result.samples) {
    std::ranges::copy(member.sample.files, std::back_inserter(inputs));
    inputs.insert(inputs.end(), {member.sample.certified, member.sample.reading.mapping});
  }
  check_distinct(names, inputs);

  std::vector<OutputFile> files;
  for (const PendingOutput& output : outputs) {
    OutputFile& file = files.emplace_back(output.path);
    output.fill(file);
    file.finish();
  }
  for (OutputFile& file : files) file.commit();
}

void Presentation::write(const Result& result) const {
  const tables::Analysis analysis(result, assumptions);
  const tables::View view(analysis, choice);
  announce(*this, result, tables::warnings_about(analysis, /*brief=*/true));
  if (format == "text" && report.empty() && listed_step.empty() &&
      !result.samples.front().flows.front().plots.empty()) {
    messages::info("the card's histograms are in --report, in --format json and in -o shapes.root");
  }

  std::vector<PendingOutput> outputs;
  const auto add = [&](const std::string& name, std::function<void(OutputFile&)> fill) {
    outputs.push_back({name, std::move(fill)});
  };
  if (!report.empty()) add(report, [&](OutputFile& file) { file.write(report::as_html(analysis)); });
  if (format == "root") {
    add(output, [&](OutputFile& file) { tables::write_shapes(view, output, file); });
  } else if (!shapes.empty()) {
    const auto model = std::make_shared<tables::FitModel>(model_of(view, *this));
    const std::string datacard = tables::as_datacard(*model, shapes_in_datacard(*this));
    add(shapes, [this, model](OutputFile& file) { tables::write_shapes(*model, shapes, file); });
    add(output, [datacard](OutputFile& file) { file.write(datacard); });
  } else if (writes_folder(*this)) {
    for (tables::SafFile& flow : tables::as_saf(view)) {
      add(in_made_folder(std::filesystem::path(output) / flow.path),
          [text = std::move(flow.text)](OutputFile& file) { file.write(text); });
    }
  } else if (is_one_of("json compact", format)) {
    const auto store = format == "json" ? write_json : write_compact;
    add(output, [&, store](OutputFile& file) { store(analysis, [&](std::string_view piece) { file.write(piece); }); });
  } else {
    add(output, [&](OutputFile& file) { file.write(format_of(*this).text_of(view, *this)); });
  }
  write_together(*this, result, outputs);
  if (output == "-") return;
  for (const std::string& verdict : tables::verdicts_on(view)) messages::info(tables::one_line(verdict));
}

}  // namespace cutflow
