#include "cutflow/io/write/tables/document.hpp"

#include <fmt/format.h>

#include <utility>

#include "cutflow/core/error.hpp"
#include "cutflow/core/results/published.hpp"
#include "cutflow/core/text.hpp"
#include "cutflow/io/base/messages.hpp"
#include "cutflow/io/write/tables/flow_tables.hpp"
#include "cutflow/io/write/tables/notes.hpp"
#include "cutflow/io/write/tables/summaries.hpp"

namespace cutflow::tables {
namespace {

/// With more regions than this, nobody would page through their cut flows to find the summary.
constexpr std::size_t few_regions = 8;

/// A cut flow is one table on the screen, or if it is asked for by its name or its regions. Else each region has its
/// own.
std::vector<Rows> rows_of_cuts(const View& view) {
  const std::vector<Flow>& regions = view.analysis.regions();
  const bool is_whole = view.choice.names_tables() || !view.choice.regions.empty() ||
                        (view.choice.brief && regions.size() <= few_regions);
  std::vector<Rows> wanted;
  if (is_whole) wanted.push_back(whole_flow_rows(view));
  for (const std::size_t region : view.regions) {
    const bool has_cuts = regions[region].steps.size() > 1;
    if (!is_whole && (has_cuts || region > 0 || regions.size() == 1))
      wanted.push_back(flow_rows(view.analysis, region));
    if (regions[region].has_n_minus_one()) wanted.push_back(n_minus_one_rows(view.analysis, region));
  }
  return wanted;
}

void add_process_tables(std::vector<Table>& tables, const View& view, const Rows& rows) {
  const std::vector<const Process*> columns = view.side_by_side();
  for (const Process* process : columns) {
    if (view.is_total(*process) && view.choice.samples.empty()) continue;
    tables.push_back(process_table(view, *process, rows));
    tables.back().detail = view.processes.size() > 1;
  }
  // A sample within a group or a grid has no column in which its published figures could stand.
  for (const Process* sample : view.samples()) {
    const auto is_this = [&](const Process* one) { return one->samples() == sample->samples(); };
    if (rows.kind == Rows::Kind::flow && has_published(*sample) && std::ranges::none_of(columns, is_this))
      tables.push_back(process_table(view, *sample, rows));
  }
  if (!view.has_many_signals()) return;
  tables.push_back(signal_table(view, rows));
  tables.back().detail = !view.analysis.exclusion.regions.empty();
}

/// The tables with one row for each region, signal or point of a scan.
std::vector<Table> overviews(const View& view) {
  std::vector<Table> tables = scan_tables(view);
  const Rows rows = region_rows(view);
  if (!view.analysis.exclusion.regions.empty()) {
    tables.push_back(comparison_table(view, rows));
    add_limit_columns(tables.back(), view);
    tables.push_back(fit_table(view));
    if (view.has_many_signals() || view.choice.names_tables()) tables.push_back(verdict_table(view));
  } else if (view.regions.size() > 2 || view.choice.names_tables()) {
    tables.push_back(view.processes.size() > 1 ? comparison_table(view, rows)
                                               : process_table(view, *view.processes.front(), rows));
  }
  return tables;
}

std::vector<Table> all_tables(const View& view) {
  const std::vector<Rows> wanted = rows_of_cuts(view);
  std::vector<Table> tables;
  for (const Rows& rows : wanted) add_process_tables(tables, view, rows);
  for (const Rows& rows : wanted) {
    if (view.processes.size() > 1 || view.choice.names_tables()) tables.push_back(comparison_table(view, rows));
  }
  for (const std::size_t region : view.regions) tables.push_back(breakdown_table(view, region));
  const std::vector<Table> summaries = overviews(view);
  tables.insert(view.regions.size() > few_regions ? tables.begin() : tables.end(), summaries.begin(), summaries.end());
  std::erase_if(tables, [](const Table& table) { return table.columns.empty(); });
  return tables;
}

/// Says which of the names that were asked for the result lacks: as an error if that is all of them.
void report_absent(std::span<const std::string> asked, const std::vector<std::string>& present, std::string_view what) {
  std::vector<std::string> absent;
  std::ranges::copy_if(asked, std::back_inserter(absent),
                       [&](const std::string& name) { return std::ranges::count(present, name) == 0; });
  if (absent.empty()) return;
  const std::string cause = fmt::format("there is no {0} {1} to show. The {0}s of this result are: {2}", what,
                                        text::join(absent, " or "), text::join(present, ", "));
  if (absent.size() == asked.size()) throw UserError(cause);
  messages::warning(cause);
}

void add_once(std::vector<std::string>& names, std::string_view name) {
  if (!name.empty() && std::ranges::count(names, name) == 0) names.emplace_back(name);
}

std::vector<Table> named_tables(const View& view, const std::vector<Table>& all) {
  std::vector<Table> chosen;
  for (const std::string& name : view.choice.tables)
    std::ranges::copy_if(all, std::back_inserter(chosen), [&](const Table& table) { return table.name == name; });
  return chosen;
}

/// Compares the chosen tables and columns with all that the result can show.
void check_names(const View& view) {
  if (view.choice.columns.empty() && !view.choice.names_tables()) return;
  View whole = view;
  whole.choice.columns.assign(column_names.begin(), column_names.end());
  std::vector<Table> tables = all_tables(whole);
  std::vector<std::string> names;
  if (view.choice.names_tables()) {
    for (const Table& table : tables) add_once(names, table.name);
    report_absent(view.choice.tables, names, "table");
    tables = named_tables(view, tables);
  }
  names.clear();
  for (const Table& table : tables) {
    for (const TableColumn& column : table.columns) add_once(names, column.name);
  }
  report_absent(view.choice.columns, names, "column");
}

/// Leaves the tables that sum the result up, with a scan first. True if it drops any.
bool shorten(std::vector<Table>& tables, const View& view) {
  const auto is_published = [](const TableColumn& column) { return column.name == "published"; };
  const bool has_many_regions = view.regions.size() > few_regions && view.choice.regions.empty();
  const std::size_t dropped = std::erase_if(tables, [&](const Table& table) {
    const bool is_minor = has_many_regions && table.region > 0U && !table.name.starts_with("n-minus-one");
    return table.detail || (is_minor && std::ranges::none_of(table.columns, is_published));
  });
  std::stable_partition(tables.begin(), tables.end(), [](const Table& table) { return table.name == "scan"; });
  return dropped > 0;
}

}  // namespace

Document lay_out(const View& view, std::size_t most_files) {
  const Result& result = view.analysis.result;
  const Choice& choice = view.choice;
  check_names(view);
  Document document{.title = result.card_title.empty() ? result.card_path : result.card_title,
                    .partial = partial_notice(result),
                    .tables = all_tables(view),
                    .verdicts = verdicts_on(view),
                    .warnings = warnings_about(view.analysis, choice.brief),
                    .notes = notes_on(view.analysis, choice.brief),
                    .origin = provenance(result, most_files)};
  if (choice.brief) document.origin = {text::join(document.origin, ". ") + '.'};
  std::vector<Table>& tables = document.tables;
  if (choice.names_tables()) tables = named_tables(view, tables);
  if (choice.brief && choice.tables.empty() && shorten(tables, view))
    document.notes.emplace_back("For all tables and notes, add --table all.");
  for (Table& table : tables) apply_choice(table, choice);
  std::erase_if(tables, [](const Table& table) { return table.columns.empty(); });
  return document;
}

}  // namespace cutflow::tables
