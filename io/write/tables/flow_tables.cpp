#include "cutflow/io/write/tables/flow_tables.hpp"

#include <fmt/format.h>

#include "cutflow/core/results/published.hpp"
#include "cutflow/core/results/weight_scale.hpp"
#include "cutflow/io/base/units.hpp"

namespace cutflow::tables {
namespace {

using CellOfRow = std::function<Cell(const Row&)>;

TableColumn filled(TableColumn column, const Rows& rows, const CellOfRow& cell_of) {
  for (const Row& row : rows.rows) column.cells.push_back(row.is_section ? Cell{} : cell_of(row));
  return column;
}

Table start_table(const Analysis& analysis, const Rows& rows) {
  Table table{.title = rows.title, .region = rows.region, .labels = {rows.heading}};
  if (rows.region && analysis.regions().size() > 1) table.subject = analysis.regions()[*rows.region].name;
  for (const Row& row : rows.rows) {
    if (row.is_section) table.sections.push_back(table.labels.cells.size());
    table.labels.cells.push_back(Cell::words(row.label, row.latex));
  }
  const auto telling = [](const Row& row) { return row.place.step > 0 && !row.key.empty() && row.key != row.label; };
  if (std::ranges::none_of(rows.rows, telling)) return table;
  for (const Row& row : rows.rows) table.keys.push_back(row.key);
  return table;
}

struct PublishedKinds {
  bool yields = false, shares = false;
};

/// The row that only repeats the end of the main cuts does not count.
PublishedKinds published_among(const Analysis& analysis, const Process& process, const Rows& rows) {
  PublishedKinds kinds;
  for (const Row& row : rows.rows) {
    if (row.is_section || (row.key.empty() && rows.kind != Rows::Kind::regions)) continue;
    if (const std::optional<PublishedStep> found = published_at(analysis, process, row.place))
      (found->is_share ? kinds.shares : kinds.yields) = true;
  }
  return kinds;
}

/// The columns of one process. Alone it has all that apply by default, and beside others only its amounts.
std::vector<TableColumn> process_columns(const View& view, const Process& process, const Rows& rows, bool alone) {
  const Analysis& analysis = view.analysis;
  const bool n_minus_one = rows.kind == Rows::Kind::n_minus_one;
  const auto [has_yields, has_shares] = published_among(analysis, process, rows);
  // Beside published figures, the screen has room only for those of ours that they are compared with.
  const bool compares = (has_yields || has_shares) && view.choice.brief;
  std::vector<TableColumn> columns;
  const auto add = [&](std::string_view name, bool by_default, TableColumn column, const CellOfRow& cell_of) {
    if (view.choice.columns.empty() ? !by_default : !view.choice.names_column(name)) return;
    column.name = name;
    columns.push_back(filled(std::move(column), rows, [&](const Row& row) {
      const bool rests_on_the_end = name == "step" && row.place.without;
      return process.is_blind(rests_on_the_end ? analysis.end_of(row.place.region) : row.place) ? Cell::blind()
                                                                                                : cell_of(row);
    }));
  };
  add("events", alone, {"Events"}, [&](const Row& row) { return Cell::count(process.at(row.place).events); });
  if (process.samples().size() == 1 && process.transfers().empty()) {
    add("weights", alone && process.weighted() && process.normalised(), {"Sum of", "weights"},
        [&](const Row& row) { return Cell::number(process.at(row.place).weight.value, 5); });
  }
  if (rows.kind != Rows::Kind::regions) {
    add("step", alone && !compares, {n_minus_one ? "N-1 eff." : "Step eff.", "[%]"}, [&](const Row& row) {
      return row.place.step == 0 || row.key.empty() ? Cell{} : Cell::estimate(process.at(row.place).step.times(100));
    });
  }
  add("total", has_shares || (alone && !n_minus_one && !compares), {"Total eff.", "[%]"}, [&](const Row& row) {
    return row.place.step == 0 ? Cell{} : Cell::estimate(process.at(row.place).total.times(100));
  });
  const auto [measure, unit] = describe_measure(process, analysis.assumptions);
  add("yield", !alone || ((has_yields || !compares) && (process.weighted() || process.normalised())), {measure, unit},
      [&](const Row& row) { return amount_cell(process, row.place); });

  const auto published = [&](const Row& row) { return published_cells(analysis, process, row.place); };
  if (!has_yields && !has_shares) return columns;
  add("published", true, {"Published"}, [&](const Row& row) { return published(row).figure; });
  add("ratio", true, {"Ratio"}, [&](const Row& row) { return published(row).ratio; });
  if (rows.kind == Rows::Kind::flow) {
    add("step-ratio", true, {"Step ratio"},
        [&](const Row& row) { return row.key.empty() ? Cell{} : published(row).step_ratio; });
  }
  return columns;
}

/// Side by side, the process is the heading, and what the column shows is its detail.
void add_process_columns(Table& table, const View& view, const Process& process, const Rows& rows) {
  std::vector<TableColumn> columns = process_columns(view, process, rows, false);
  const TableColumn head = column_for(process);
  for (TableColumn& column : columns) {
    if (column.name != "yield") {
      column.detail = joined_label(Cell::words(column.heading), " ", Cell::words(column.detail)).text;
    } else {
      column.detail = head.detail.empty() && columns.size() > 1 ? column.heading : head.detail;
    }
    column.heading = head.heading;
    column.latex = head.latex;
    column.process = head.process;
    column.block = view.is_total(process) ? total_name : describe(process.kind);
    table.columns.push_back(std::move(column));
  }
}

void add_significance_columns(Table& table, const View& view, const Rows& rows) {
  const Analysis& analysis = view.analysis;
  const std::vector<const Process*> signals = view.has_many_signals() ? std::vector<const Process*>() : view.signals();
  const bool has_limits = rows.kind == Rows::Kind::regions && !analysis.exclusion.regions.empty();
  const auto add = [&](TableColumn column, const std::function<Cell(const Comparison&)>& cell_of) {
    for (const Process* signal : signals) {
      if (signals.size() > 1) std::tie(column.detail, column.detail_latex) = std::pair(signal->name, signal->latex());
      table.columns.push_back(
          filled(column, rows, [&](const Row& row) { return cell_of(analysis.compare(*signal, row.place)); }));
    }
  };
  // A paper should not get a Z unasked, as only the notes say what it assumes. Several signals would fill the screen.
  const bool by_default = !view.choice.names_tables() && (signals.size() == 1 || !view.choice.brief);
  if ((by_default && !has_limits) || view.choice.names_column("s/b")) {
    add({.heading = "S/B", .name = "s/b"}, [](const Comparison& found) {
      return is_defined(found.ratio) ? Cell::number(found.ratio, 3) : Cell::words(found.obstacle);
    });
  }
  // Beside the limits stands the Z that has their error.
  if (has_limits || !analysis.assumptions.luminosity || !(by_default || view.choice.names_column("z"))) return;
  add({.heading = "Z", .name = "z"}, [](const Comparison& found) {
    const bool explained = found.obstacle.empty() || !is_defined(found.ratio);
    return explained ? Cell::number(found.significance, 3) : Cell::words(found.obstacle);
  });
}

std::string_view table_name(const Rows& rows, bool side_by_side) {
  if (rows.kind == Rows::Kind::regions) return "regions";
  if (rows.kind == Rows::Kind::flow) return side_by_side ? "yields" : "efficiencies";
  return side_by_side ? "n-minus-one" : "n-minus-one-efficiencies";
}

}  // namespace

Table process_table(const View& view, const Process& process, const Rows& rows) {
  Table table = start_table(view.analysis, rows);
  const Cell title = joined_label(Cell::words(table.title), ": ", Cell::words(process.name, process.latex()));
  table.title = title.text;
  table.latex = title.latex;
  table.name = table_name(rows, false);
  table.subject += ' ' + process.name;
  table.columns = process_columns(view, process, rows, true);
  return table;
}

Table comparison_table(const View& view, const Rows& rows) {
  Table table = start_table(view.analysis, rows);
  table.name = table_name(rows, true);
  const std::optional<double> luminosity = view.analysis.assumptions.luminosity;
  if (luminosity && std::ranges::any_of(view.processes, &Process::normalised))
    table.title += ": yields at " + describe_luminosity(*luminosity);
  for (const Process* process : view.side_by_side()) add_process_columns(table, view, *process, rows);
  add_significance_columns(table, view, rows);
  return table;
}

Table signal_table(const View& view, const Rows& rows) {
  Table table{.title = rows.title + ": signals", .region = rows.region, .labels = {"Signal"}};
  table.name = table_name(rows, true);
  table.subject = start_table(view.analysis, rows).subject + " signals";
  std::vector<const Process*> signals = view.processes;
  std::erase_if(signals, [](const Process* one) { return one->kind != SampleKind::signal; });
  for (const Process* signal : signals) {
    table.labels.cells.push_back(
        joined_label(Cell::words(signal->name, signal->latex()), " ", Cell::words(column_for(*signal).detail)));
  }
  std::string section;
  for (const Row& row : rows.rows) {
    if (row.is_section) {
      section = row.label;
      continue;
    }
    TableColumn& column = table.columns.emplace_back(
        TableColumn{.heading = row.label, .detail = section, .latex = row.latex, .name = "yield"});
    for (const Process* signal : signals) column.cells.push_back(amount_cell(*signal, row.place));
  }
  return table;
}

TableColumn column_for(const Process& process) {
  TableColumn column{.heading = process.name, .latex = process.latex(), .process = process.name};
  if (process.measure() == Process::Measure::cross_section) column.detail = "[pb]";
  if (!process.normalised() && process.summable())
    column.detail = process.kind == SampleKind::data ? "[events]" : "[unscaled]";
  return column;
}

std::pair<std::string, std::string> describe_measure(const Process& process, const Assumptions& assumptions) {
  if (!process.normalised()) return {process.weighted() ? "Sum of weights" : "Events", ""};
  if (!assumptions.luminosity) return {"Cross section", "[pb]"};
  return {"Yield", "at " + describe_luminosity(process.luminosity())};
}

Cell amount_cell(const Process& process, const Place& place) {
  if (process.is_blind(place)) return Cell::blind();
  if (!process.summable() || !process.is_known_at(place)) return Cell::words("n/a");
  Estimate amount = process.shown(place);
  const bool varied = amount.syst_up > 0 || amount.syst_down > 0;
  if (!process.normalised() && !process.weighted() && !varied)
    return Cell::count(static_cast<std::uint64_t>(amount.value));
  // The first row is the normalisation, not a count, unless the files hold only a part of the sample.
  const auto is_part = [](const SampleResult* sample) { return is_skimmed(*sample) || sample->sample.is_category(); };
  if (place.step > 0 || !process.normalised() || std::ranges::any_of(process.samples(), is_part))
    return Cell::estimate(amount);
  amount.error = 0;
  return varied ? Cell::estimate(amount) : Cell::exact(amount.value, 4);
}

PublishedCells published_cells(const Analysis& analysis, const Process& process, const Place& place) {
  const std::optional<PublishedStep> found = published_at(analysis, process, place);
  if (!found) return {};
  PublishedCells cells{Cell::exact(found->value * (found->is_share ? 100 : 1), 6), Cell::words(found->obstacle)};
  if (found->is_share) cells.figure.unit = "%";
  if (found->obstacle.empty()) cells.ratio = Cell::estimate(found->ratio);
  if (is_defined(found->step_ratio)) cells.step_ratio = Cell::number(found->step_ratio, 3);
  return cells;
}

}  // namespace cutflow::tables
