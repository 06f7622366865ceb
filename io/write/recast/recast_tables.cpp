#include "cutflow/io/write/recast/recast_tables.hpp"

#include <fmt/format.h>

#include "cutflow/io/write/recast/recast_notes.hpp"
#include "cutflow/io/write/tables/limit_cells.hpp"
#include "cutflow/io/write/tables/notes.hpp"

namespace cutflow::tables {
namespace {

using FindingCell = std::function<Cell(const Finding&)>;

void add_finding_column(Table& table, std::span<const Finding> rows, TableColumn column, const FindingCell& cell_of) {
  add_column(table, std::move(column), [&](std::size_t row) { return cell_of(rows[row]); });
}

Cell search_cell(const Finding& finding) { return Cell::words(finding.search->name); }
Cell signal_cell(const Finding& finding) { return Cell::words(finding.signal->name, finding.signal->latex()); }
Cell validation_cell(const Finding& finding) { return Cell::words(validation_in_words(finding.search->validation)); }

Cell region_cell(const Finding& finding) {
  const std::optional<std::size_t> best = finding.best();
  if (!best) return Cell::words(obstacle_to(finding));
  return Cell::words((*best < finding.limits->regions.size() ? "" : "fit ") + test_name(*finding.analysis, *best));
}

Cell excluded_cell(const Finding& finding) {
  const double r = finding.test().r;
  return Cell::words(r >= 1 ? "yes" : r < 1 ? "no" : "");
}

/// With `in_full`, a tiny r stays a number, and S and CLs are shown too.
void add_figure_columns(Table& table, std::span<const Finding> rows, bool in_full) {
  const auto add = [&](TableColumn column, const FindingCell& cell_of) {
    add_finding_column(table, rows, std::move(column),
                       [&](const Finding& finding) { return finding.best() ? cell_of(finding) : Cell{}; });
  };
  const auto ratio_cell = [&](double r) { return in_full ? number_or_blank(r, 3) : r_cell(r); };
  add_finding_column(table, rows, {"Best expected"}, region_cell);
  if (in_full) add({"S"}, [](const Finding& finding) { return number_or_blank(finding.test().s, 3); });
  add({"r"}, [&](const Finding& finding) { return ratio_cell(finding.test().r); });
  add({"r exp."}, [&](const Finding& finding) { return ratio_cell(finding.test().r_expected); });
  if (in_full) add({"CLs"}, [](const Finding& finding) { return number_or_blank(finding.test().cls, 2); });
  add({"Limit", "[fb]"}, [](const Finding& finding) { return number_or_blank(1000 * finding.excluded_pb(), 3); });
  add({"MC", "events"}, [](const Finding& finding) { return Cell::count(rounded_events(finding)); });
}

Table table_of(std::string title, std::string label, std::span<const Finding> rows, const FindingCell& label_of) {
  Table table{.title = std::move(title), .labels = {std::move(label)}};
  std::ranges::transform(rows, std::back_inserter(table.labels.cells), label_of);
  return table;
}

Table searches_on_signal(std::span<const Finding> rows) {
  Table table = table_of(rows.front().signal->name + ": the searches, by expected r", "Search", rows, search_cell);
  table.name = "searches";
  table.subject = rows.front().signal->name;
  add_figure_columns(table, rows, /*in_full=*/false);
  add_finding_column(table, rows, {"Validation"}, validation_cell);
  return table;
}

Table signals_of_grid(const RecastAnalysis& recast) {
  std::vector<Finding> rows;
  for (const std::vector<Finding>& findings : recast.signals) rows.push_back(findings.front());
  Table table = table_of("Each signal in the search of its best expected limit", "Signal", rows, signal_cell);
  table.name = "signals";
  add_finding_column(table, rows, {"Search"},
                     [](const Finding& one) { return one.best() ? search_cell(one) : Cell{}; });
  add_figure_columns(table, rows, /*in_full=*/false);
  add_finding_column(table, rows, {"Excluded"}, excluded_cell);
  return table;
}

Table searches_on_grid(const RecastAnalysis& recast) {
  std::vector<Finding> rows = recast.signals.front();
  std::ranges::sort(rows, {}, &Finding::search);
  Table table = table_of("The searches", "Search", rows, search_cell);
  table.name = "searches";
  add_finding_column(table, rows, {"Best expected", "for signals"}, [&](const Finding& row) {
    const auto decides = [&](const std::vector<Finding>& all) { return all[0].search == row.search && all[0].best(); };
    return Cell::count(static_cast<std::uint64_t>(std::ranges::count_if(recast.signals, decides)));
  });
  add_finding_column(table, rows, {"Validation"}, validation_cell);
  return table;
}

Document without_tables(const RecastAnalysis& recast, std::size_t most_files) {
  return {.title = recast_title(recast.recast),
          .partial = partial_notice(recast.recast.any_result()),
          .verdicts = verdicts_on(recast),
          .warnings = warnings_about(recast),
          .notes = notes_on(recast),
          .origin = provenance(recast.recast, most_files)};
}

}  // namespace

std::string validation_in_words(const Validation& validation) {
  if (validation.ratios().empty()) return "not validated";
  return fmt::format("{:.0f} % ({} of {})", 100 * validation.median_deviation(), validation.within_20_percent(),
                     counted(validation.ratios().size(), validation.yield_ratios.empty() ? "limit" : "yield"));
}

Document lay_out(const RecastAnalysis& recast, std::size_t most_files) {
  Document document = without_tables(recast, most_files);
  if (recast.signals.size() > most_signal_columns) {
    document.tables = {signals_of_grid(recast), searches_on_grid(recast)};
  } else {
    std::ranges::transform(recast.signals, std::back_inserter(document.tables), searches_on_signal);
  }
  for (Table& table : document.tables) apply_choice(table, {});
  return document;
}

Document lay_out_flat(const RecastAnalysis& recast) {
  std::vector<Finding> rows;
  for (const std::vector<Finding>& findings : recast.signals) std::ranges::copy(findings, std::back_inserter(rows));
  Table table = table_of("", "Signal", rows, signal_cell);
  add_finding_column(table, rows, {"Search"}, search_cell);
  add_figure_columns(table, rows, /*in_full=*/true);
  add_finding_column(table, rows, {"Validation"}, validation_cell);
  add_column(table, {"Verdict"}, [&](std::size_t row) {
    const double r = rows[row].test().r;
    if (row % recast.searches.size() != 0 || !is_defined(r)) return Cell{};
    return Cell::words(r >= 1 ? "excluded" : "not excluded");
  });
  Document document = without_tables(recast, SIZE_MAX);
  document.tables = {table};
  return document;
}

}  // namespace cutflow::tables
