#include <fmt/format.h>

#include "cutflow/core/results/scan.hpp"
#include "cutflow/core/text.hpp"
#include "cutflow/io/write/tables/summaries.hpp"

namespace cutflow::tables {
namespace {

/// One name for points with equal figures: "a=1|2,b=3" if they are all such combinations, and else a count.
std::string joined_name(const Scan& scan, std::span<const ScanEntry> equals) {
  constexpr std::size_t most_values = 4;
  const Variation& first = *scan.points[equals.front().point];
  if (equals.size() == 1) return first.name;
  std::vector<std::string> parts;
  std::size_t combinations = 1;
  for (std::size_t axis = 0; axis < first.settings.size(); ++axis) {
    std::vector<std::string> values;
    for (const ScanEntry& entry : equals) {
      const Settings& own = scan.points[entry.point]->settings;
      if (axis < own.size() && std::ranges::count(values, own[axis].second) == 0) values.push_back(own[axis].second);
    }
    combinations *= values.size() > most_values ? 0 : values.size();
    parts.push_back(first.settings[axis].first + '=' + text::join(values, "|"));
  }
  if (combinations == equals.size()) return text::join(parts, ",");
  return fmt::format("{} and {} more", first.name, equals.size() - 1);
}

/// The first rows of a ranking, each with the entries that have equal figures.
std::vector<std::span<const ScanEntry>> joined_rows(std::span<const ScanEntry> ranking, std::size_t most) {
  std::vector<std::span<const ScanEntry>> rows;
  while (!ranking.empty() && rows.size() < most) {
    std::size_t equals = 1;
    while (equals < ranking.size() && ranking[equals].has_figures_of(ranking.front())) ++equals;
    rows.push_back(ranking.first(equals));
    ranking = ranking.subspan(equals);
  }
  return rows;
}

Cell merit_cell(const ScanEntry& entry) {
  const Cell cell = Cell::number(entry.merit, 3);
  return entry.borrowed_from ? Cell::words("\u2265 " + cell.joined()) : cell;
}

Table ranking_table(const Analysis& analysis, const Scan& scan, std::span<const Process* const> signals) {
  const bool alone = signals.size() == 1;
  constexpr std::size_t best_shown = 10;
  Table table{
      .title = alone ? "Scan: the best points for " + signals.front()->name : "Scan: the best point for each signal",
      .labels = {"Point"},
      .name = "scan",
      .subject = alone ? signals.front()->name : ""};
  const char* unit = analysis.assumptions.luminosity ? "" : "[pb]";
  TableColumn who{"Signal"}, region{"Region"}, kept{"S", unit}, behind{"B", unit};
  TableColumn merit{analysis.assumptions.luminosity ? "Z" : "S/\u221AB"};
  std::size_t decided = 0;
  for (const Process* signal : signals) {
    const std::vector<ScanEntry> ranking = scan.ranking(*signal);
    if (!ranking.empty() && scan.is_decided_by_rule(*signal, ranking.front())) ++decided;
    for (const std::span<const ScanEntry> equals : joined_rows(ranking, alone ? best_shown : 1)) {
      const ScanEntry& entry = equals.front();
      table.labels.cells.push_back(Cell::words(joined_name(scan, equals)));
      who.cells.push_back(Cell::words(signal->name, signal->latex()));
      region.cells.push_back(Cell::words(analysis.regions()[entry.region].name));
      kept.cells.push_back(Cell::estimate(entry.signal));
      behind.cells.push_back(Cell::estimate(entry.background));
      merit.cells.push_back(merit_cell(entry));
    }
  }
  if (table.labels.cells.empty()) return {};
  if (decided > 0) {
    table.title += fmt::format(" (the rule of {} simulated events decided{})", least_background_events,
                               alone ? "" : fmt::format(" for {} of them", decided));
  }
  if (!alone) table.columns.push_back(who);
  if (analysis.regions().size() > 1) table.columns.push_back(region);
  table.columns.insert(table.columns.end(), {kept, behind, merit});
  return table;
}

std::vector<Table> tables_of_every_point(const View& view, const Scan& scan) {
  const Analysis& analysis = view.analysis;
  std::vector<Table> tables;
  const std::size_t regions = analysis.regions().size();
  for (std::size_t region = 0; region < regions; ++region) {
    tables.push_back({.title = "Scan: what passes at each point" + in_region(analysis, region),
                      .region = region,
                      .labels = {"Point"},
                      .name = "scan",
                      .subject = analysis.regions()[region].name});
    for (const Variation* point : scan.points) tables.back().labels.cells.push_back(Cell::words(point->name));
  }
  for (const Process* process : view.side_by_side()) {
    const std::vector<Estimate> amounts = scan.amounts(*process);
    if (std::ranges::none_of(amounts, is_defined, &Estimate::value)) continue;
    for (Table& table : tables) table.columns.push_back(column_for(*process));
    for (std::size_t i = 0; i < amounts.size(); ++i) {
      if (process->is_blind(analysis.end_of(i % regions))) {
        tables[i % regions].columns.back().cells.push_back(Cell::blind());
        continue;
      }
      // A point may bring weights that the card itself does not have.
      const bool counts = !process->normalised() && !process->weighted() &&
                          amounts[i].error == std::sqrt(amounts[i].value) &&
                          amounts[i].value == std::trunc(amounts[i].value);
      tables[i % regions].columns.back().cells.push_back(
          counts ? Cell::count(static_cast<std::uint64_t>(amounts[i].value)) : Cell::estimate(amounts[i]));
    }
  }
  std::erase_if(tables, [&](const Table& table) { return std::ranges::count(view.regions, *table.region) == 0; });
  return tables;
}

}  // namespace

std::vector<Table> scan_tables(const View& view) {
  const Analysis& analysis = view.analysis;
  const Scan scan(analysis);
  if (scan.points.empty()) return {};
  std::vector<const Process*> signals = scan.signals();
  std::erase_if(signals, [&](const Process* one) { return std::ranges::count(view.processes, one) == 0; });
  if (view.has_many_signals() && !signals.empty()) {
    if (Table best = ranking_table(analysis, scan, signals); !best.columns.empty()) return {std::move(best)};
  }
  std::vector<Table> tables;
  for (const Process* const& signal : signals) {
    if (Table best = ranking_table(analysis, scan, {&signal, 1}); !best.columns.empty())
      tables.push_back(std::move(best));
  }
  return tables.empty() ? tables_of_every_point(view, scan) : tables;
}

}  // namespace cutflow::tables
