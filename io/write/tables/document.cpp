#include "cutflow/io/write/tables/document.hpp"

#include <fmt/format.h>

#include "cutflow/io/base/units.hpp"
#include "cutflow/io/write/tables/notes.hpp"

namespace cutflow::tables {
namespace {

struct Row {
  Place place;
  std::string key, label;
};

/// The rows of a table, and what they are.
struct Rows {
  std::string title, heading;
  std::vector<Row> rows;
  bool has_steps = true;  ///< Each row is a cut, which has an efficiency of its own.
};

std::string in_region(const Analysis& analysis, std::size_t region) {
  return analysis.regions().size() == 1 ? "" : ", region " + analysis.regions()[region].name;
}

/// A region starts where the main flow ends.
Rows flow_rows(const Analysis& analysis, std::size_t region) {
  const std::vector<FlowStep>& steps = analysis.regions()[region].steps;
  const std::size_t first = region == 0 ? 0 : analysis.regions().front().steps.size() - 1;
  Rows flow{"Cut flow" + in_region(analysis, region), "Cut"};
  for (std::size_t step = first; step < steps.size(); ++step) {
    flow.rows.push_back({{region, step}, steps[step].name, steps[step].label});
  }
  if (first > 0) flow.rows.front() = {{region, first}, "", "After the main cuts"};
  return flow;
}

Rows n_minus_one_rows(const Analysis& analysis, std::size_t region) {
  const std::vector<FlowStep>& steps = analysis.regions()[region].steps;
  Rows table{"N-1 table" + in_region(analysis, region), "Cut left out"};
  for (std::size_t step = 1; step < steps.size(); ++step) {
    table.rows.push_back({{region, step, true}, steps[step].name, steps[step].label});
  }
  table.rows.push_back({{region, steps.size() - 1}, "", "None"});
  return table;
}

Rows region_rows(const Analysis& analysis) {
  Rows table{"All regions", "Region", {}, false};
  for (std::size_t region = 0; region < analysis.regions().size(); ++region) {
    const Flow& flow = analysis.regions()[region];
    table.rows.push_back({{region, flow.steps.size() - 1}, "", flow.name});
  }
  return table;
}

Table start_table(const Rows& rows) {
  Table table{.title = rows.title, .labels = {rows.heading}};
  if (rows.has_steps) table.region = rows.rows.front().place.region;
  for (const Row& row : rows.rows) table.labels.cells.push_back(Cell::words(row.label));
  const auto telling = [](const Row& row) { return row.place.step > 0 && !row.key.empty() && row.key != row.label; };
  if (std::ranges::none_of(rows.rows, telling)) return table;
  for (const Row& row : rows.rows) table.keys.push_back(row.key);
  return table;
}

/// Everything about one process.
Table process_table(const Analysis& analysis, const Process& process, const Rows& rows) {
  const bool n_minus_one = rows.rows.front().place.without;
  const auto [measure, unit] = describe_measure(process, analysis.assumptions);
  TableColumn events{"Events"}, weight{"Sum of", "weights"}, amount{measure, unit};
  TableColumn step{n_minus_one ? "N-1 eff." : "Step eff.", "[%]"}, total{"Total eff.", "[%]"};
  for (const Row& row : rows.rows) {
    const Figures figures = process.at(row.place);
    const bool first = row.place.step == 0;
    events.cells.push_back(Cell::count(figures.events));
    weight.cells.push_back(Cell::number(figures.weight.value, 5));
    step.cells.push_back(first || row.key.empty() ? Cell{} : Cell::estimate(figures.step.times(100)));
    total.cells.push_back(first ? Cell{} : Cell::estimate(figures.total.times(100)));
    amount.cells.push_back(amount_cell(process, row.place));
  }
  Table table = start_table(rows);
  table.title += ": " + process.name;
  table.detail = analysis.processes.size() > 1;
  table.columns.push_back(events);
  if (process.weighted() && process.normalised() && process.samples().size() == 1) table.columns.push_back(weight);
  if (rows.has_steps) table.columns.push_back(step);
  if (!n_minus_one) table.columns.push_back(total);
  if (process.weighted() || process.normalised()) table.columns.push_back(amount);
  return table;
}

/// The processes side by side.
Table comparison_table(const Analysis& analysis, const Rows& rows) {
  Table table = start_table(rows);
  const std::optional<double> luminosity = analysis.assumptions.luminosity;
  if (luminosity) table.title += ": yields at " + describe_luminosity(*luminosity);
  for (const Process* process : analysis.columns()) {
    const bool simulated = process->kind != SampleKind::data;
    TableColumn& column = table.columns.emplace_back(TableColumn{process->name});
    if (process->measure() == Process::Measure::cross_section) column.detail = "[pb]";
    if (!process->normalised() && process->summable()) column.detail = simulated ? "[unscaled]" : "[events]";
    for (const Row& row : rows.rows) column.cells.push_back(amount_cell(*process, row.place));
  }
  const std::vector<const Process*> signals = analysis.signals();
  for (const Process* signal : signals) {
    const std::string which = signals.size() > 1 ? signal->name : "";
    TableColumn ratio{"S/B", which}, significance{"Z", which};
    for (const Row& row : rows.rows) {
      const Comparison found = analysis.compare(*signal, row.place);
      ratio.cells.push_back(is_defined(found.ratio) ? Cell::number(found.ratio, 3) : Cell::words(found.obstacle));
      const bool explained = found.obstacle.empty() || !is_defined(found.ratio);
      significance.cells.push_back(explained ? Cell::number(found.significance, 3) : Cell::words(found.obstacle));
    }
    table.columns.push_back(ratio);
    if (luminosity) table.columns.push_back(significance);
  }
  return table;
}

}  // namespace

std::pair<std::string, std::string> describe_measure(const Process& process, const Assumptions& assumptions) {
  if (!process.normalised()) return {process.weighted() ? "Sum of weights" : "Events", ""};
  if (!assumptions.luminosity) return {"Cross section", "[pb]"};
  return {"Yield", "at " + describe_luminosity(*assumptions.luminosity)};
}

Cell amount_cell(const Process& process, const Place& place) {
  if (!process.summable()) return Cell::words("n/a");
  const Figures figures = process.at(place);
  if (!process.normalised() && !process.weighted()) return Cell::count(figures.events);
  if (place.step > 0 || !process.normalised()) return Cell::estimate(process.shown(figures));
  return Cell::number(process.shown(figures).value, 6);  // It is the normalisation, not a count.
}

Document lay_out(const Analysis& analysis) {
  const Result& result = analysis.result;
  Document document{.title = result.card_title.empty() ? result.card_path : result.card_title,
                    .partial = partial_notice(result),
                    .warnings = warnings_about(analysis),
                    .notes = notes_on(analysis)};
  const std::vector<Flow>& regions = analysis.regions();
  std::vector<Rows> wanted;
  for (std::size_t region = 0; region < regions.size(); ++region) {
    const bool has_cuts = regions[region].steps.size() > 1;
    if (has_cuts || region > 0 || regions.size() == 1) wanted.push_back(flow_rows(analysis, region));
    if (has_cuts && regions[region].steps.back().without) wanted.push_back(n_minus_one_rows(analysis, region));
  }
  if (regions.size() > 2) wanted.push_back(region_rows(analysis));

  // What matters most comes last, where a terminal leaves it in view.
  const bool several = analysis.processes.size() > 1;
  for (const Rows& rows : wanted) {
    if (several && !rows.has_steps) continue;
    for (const Process& process : analysis.processes) document.tables.push_back(process_table(analysis, process, rows));
  }
  for (const Rows& rows : wanted) {
    if (several) document.tables.push_back(comparison_table(analysis, rows));
  }
  return document;
}

}  // namespace cutflow::tables
