#include "cutflow/io/write/report/report.hpp"

#include <fmt/format.h>

#include "cutflow/core/results/math_label.hpp"
#include "cutflow/core/text.hpp"
#include "cutflow/io/write/report/html.hpp"
#include "cutflow/io/write/report/markup.hpp"
#include "cutflow/io/write/report/page_style.hpp"
#include "cutflow/io/write/report/plots.hpp"
#include "cutflow/io/write/tables/document.hpp"
#include "cutflow/io/write/tables/latex_text.hpp"
#include "cutflow/io/write/tables/notes.hpp"

namespace cutflow::report {
namespace {

/// The user's own `latex:` form, or else the words.
std::string html_label(std::string_view latex, std::string_view words) {
  const MathLabel own(latex);
  if (latex.empty() || !own.error.empty()) return escaped(words);
  std::string out;
  for (const MathPiece& piece : own.pieces) {
    const std::string letters = piece.italic ? "<i>" + escaped(piece.text) + "</i>" : escaped(piece.text);
    out += piece.level == 0 ? letters : fmt::format("<{0}>{1}</{0}>", piece.level > 0 ? "sup" : "sub", letters);
  }
  return out;
}

std::string html_cell(const tables::Cell& cell) {
  if (!cell.numeric) return html_label(cell.latex, cell.text);
  const auto stacked = [](const std::string& up, const std::string& down) {
    return fmt::format("<span class=\"errors\">+{}<br>\u2212{}</span>", up, down);
  };
  const std::string value = cell.is_upper_limit() ? "&lt; " + cell.up : cell.text;
  const std::string unit = cell.unit.empty() ? "" : "\u00A0" + escaped(cell.unit);
  std::string figure = value;
  if (!cell.up.empty() && !cell.is_upper_limit())
    figure += cell.down.empty() ? " \u00B1 " + cell.up : stacked(cell.up, cell.down);
  if (!cell.syst_up.empty()) figure += stacked(cell.syst_up, cell.syst_down);
  if (!cell.exponent) return figure + unit;
  return fmt::format("{} \u00D7 10<sup>{}</sup>{}", figure == value ? figure : '(' + figure + ')', *cell.exponent,
                     unit);
}

std::string html_figure(const Figure& figure, const std::string& region) {
  std::string buttons;
  for (const std::string& view : figure.views) {
    buttons += fmt::format(R"(<button hidden data-view="{0}" aria-pressed="{1}">{0}</button>)", view, buttons.empty());
  }
  std::string out = fmt::format(
      R"(<figure><figcaption><span>{}</span>{}<button hidden data-file="{}.svg">Save SVG</button></figcaption>{}<div>)",
      html_label(figure.latex, figure.title), buttons,
      escaped(region.empty() ? figure.name : region + "_" + figure.name), figure.svg);
  for (const std::string& remark : figure.remarks) out += "<p>" + escaped(remark) + "</p>";
  return out + "</div></figure>\n";
}

std::string html_figures(const std::vector<Figure>& figures, const std::string& region = {}) {
  std::string out;
  for (const Figure& figure : figures) out += html_figure(figure, region);
  return out;
}

std::string html_plots(std::string_view heading, std::string_view hint, const std::string& figures) {
  if (figures.empty()) return {};
  return fmt::format("<h3>{}</h3>\n<p class=\"hint\">{}</p>\n<div class=\"plots\">\n{}</div>\n", heading, hint,
                     figures);
}

std::string html_region(const tables::Analysis& analysis, const tables::Document& document, std::size_t region) {
  const Flow& flow = analysis.regions()[region];
  std::string summaries, details, cuts, histograms;
  for (const tables::Table& table : document.tables) {
    if (table.region == region) (table.detail ? details : summaries) += html_table(table);
  }
  for (std::size_t step = 1; step < flow.steps.size(); ++step) {
    if (flow.steps[step].distribution) cuts += html_figure(cut_plot(analysis, {region, step}), flow.name);
  }
  for (std::size_t plot = 0; plot < flow.plots.size(); ++plot) {
    histograms += html_figures(card_plots(analysis, region, plot), flow.name);
  }
  std::string out;
  if (analysis.regions().size() > 1) {
    out += fmt::format("<h2 id=\"region-{}\">Region {}</h2>\n", region, escaped(flow.name));
  }
  out += fmt::format("<div class=\"overview\"><div>\n{}</div>\n{}</div>\n", summaries,
                     html_figure(flow_chart(analysis, region), flow.name));
  if (!details.empty()) {
    out += "<details><summary>Events and efficiencies, process by process</summary>\n" + details + "</details>\n";
  }
  std::string hint = "The shaded range is rejected. The hatched band is the statistical error of the simulation.";
  if (!analysis.signals().empty()) {
    hint += fmt::format(
        " A best threshold is the bin edge of highest significance that leaves at least {} effective "
        "simulated background events.",
        tables::least_background_events);
  }
  if (tables::View(analysis).has_many_signals()) hint += " Only a few of the signals are drawn.";
  out += html_plots("Each cut, with all others applied", hint, cuts);
  const bool is_early = std::ranges::any_of(flow.plots, [](const FlowPlot& plot) { return !plot.after.empty(); });
  const std::string when = is_early ? "After all cuts, or after the step that is named." : "After all cuts.";
  const bool varied =
      std::ranges::any_of(analysis.samples, [](const tables::Process& one) { return !one.shifts({}).empty(); });
  return out + html_plots("Histograms", varied ? when + " The band includes the systematic errors." : when, histograms);
}

std::string html_list(const std::vector<std::string>& items) {
  std::string out = "<ul>\n";
  for (const std::string& item : items) out += "<li>" + escaped(item) + "</li>\n";
  return out + "</ul>\n";
}

}  // namespace

std::string html_table(const tables::Table& table) {
  std::string out = fmt::format("<h3>{}</h3>\n<div class=\"scroll\"><table>\n<thead><tr>",
                                html_label(table.latex, tables::with_typeset_units(table.title)));
  if (!table.keys.empty()) out += R"(<th class="key">Key</th>)";
  out += fmt::format(R"(<th class="label">{}</th>)", escaped(table.labels.heading));
  for (const tables::TableColumn& column : table.columns) {
    out += fmt::format("<th>{} <small>{}</small></th>", html_label(column.latex, column.heading),
                       html_label(column.detail_latex, tables::with_typeset_units(column.detail)));
  }
  out += "</tr></thead>\n<tbody>\n";
  for (std::size_t row = 0; row < table.labels.cells.size(); ++row) {
    out += "<tr>";
    if (!table.keys.empty()) out += fmt::format(R"(<td class="key">{}</td>)", escaped(table.keys[row]));
    out += fmt::format(R"(<th class="label" scope="row">{}</th>)", html_cell(table.labels.cells[row]));
    for (const tables::TableColumn& column : table.columns) out += "<td>" + html_cell(column.cells[row]) + "</td>";
    out += "</tr>\n";
  }
  return out + "</tbody></table></div>\n";
}

std::string html_card(std::string_view card_text) {
  std::string out = "<details><summary>The card</summary><pre>\n";
  for (const std::string_view line : text::lines(card_text)) out += escaped(line) + '\n';
  return out + "</pre></details>\n";
}

std::string html_opening(const tables::Document& document, std::string_view navigation,
                         const std::vector<Figure>& maps) {
  std::string out = fmt::format(
      "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\">\n"
      "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
      "<title>{0}</title>\n<style>{1}</style>\n</head>\n<body>\n<h1>{0}</h1>\n{2}",
      escaped(document.title), page_style, navigation);
  const auto warn = [&](const std::string& words) { out += "<p class=\"warning\">" + escaped(words) + "</p>\n"; };
  if (!document.partial.empty()) warn(document.partial);
  for (const std::string& warning : document.warnings) warn("Warning: " + warning + ".");
  for (const std::string& verdict : document.verdicts) out += "<p class=\"verdict\">" + escaped(verdict) + "</p>\n";
  return maps.empty() ? out : out + "<div class=\"plots\">\n" + html_figures(maps) + "</div>\n";
}

std::string html_closing(const tables::Document& document, std::string_view appendix) {
  return fmt::format("<h2>Notes</h2>\n{}{}<footer>{}</footer>\n<script>{}</script>\n</body>\n</html>\n",
                     html_list(document.notes), appendix, html_list(document.origin), page_script);
}

std::string as_html(const tables::Analysis& analysis) {
  const tables::Document document = tables::lay_out(tables::View(analysis));
  const std::vector<Flow>& regions = analysis.regions();
  std::string links;
  for (std::size_t region = 0; region < regions.size(); ++region)
    links += fmt::format("<a href=\"#region-{}\">{}</a> ", region, escaped(regions[region].name));
  std::vector<Figure> maps = exclusion_maps(analysis.exclusion, conditions_of(analysis));
  std::ranges::move(scan_maps(analysis), std::back_inserter(maps));
  std::string out = html_opening(document, regions.size() > 1 ? "<nav>Regions: " + links + "</nav>\n" : "", maps);
  for (const tables::Table& table : document.tables) {
    if (!table.region) out += html_table(table);
  }
  for (std::size_t region = 0; region < regions.size(); ++region) out += html_region(analysis, document, region);
  return out + html_closing(document, html_card(analysis.result.card_text));
}

}  // namespace cutflow::report
