#include <fmt/format.h>

#include "cutflow/core/error.hpp"
#include "cutflow/core/results/published.hpp"
#include "cutflow/core/text.hpp"
#include "cutflow/io/base/csv_field.hpp"
#include "cutflow/io/write/tables/formats.hpp"
#include "cutflow/io/write/tables/notes.hpp"

namespace cutflow::tables {
namespace {

/// A row of the CSV table, which also collects the names of its columns.
struct CsvRow {
  std::vector<std::string> names, fields;

  void put(std::string name, std::string field) {
    names.push_back(std::move(name));
    fields.push_back(std::move(field));
  }

  void words(std::string name, std::string_view given) {
    put(std::move(name), csv_words(std::string(text::trim(one_line(given)))));
  }

  void number(std::string name, double value) {
    put(std::move(name), std::isfinite(value) ? fmt::format("{}", value) : "");
  }

  void estimate(const std::string& name, const Estimate& figure) {
    number(name, figure.value);
    number(name + "_error", figure.error);
    number(name + "_low", figure.low);
    number(name + "_high", figure.high);
  }
};

CsvRow csv_row(const Analysis& analysis, const Process& process, std::string_view level, const Place& place) {
  const Flow& flow = analysis.regions()[place.region];
  const SampleResult& member = *process.samples().front();
  const Figures figures = process.at(place);
  const bool single = level == "sample";
  CsvRow row;
  row.words("table", place.without ? "n_minus_one" : "flow");
  row.words("region", flow.name);
  row.words("sample", process.name);
  row.words("level", level);
  row.words("type", describe(process.kind));
  row.words("step", flow.steps[place.step].name);
  row.words("label", flow.steps[place.step].label);
  const bool is_blind = process.is_blind(place);
  row.put("events", is_blind ? "" : std::to_string(figures.events));
  row.number("sum_w", single ? figures.weight.value : undefined);
  row.number("sum_w2", single && !is_blind ? tally_at(member, place).sum_w2.value() : undefined);
  row.estimate("cross_section_pb", figures.cross_section);
  row.estimate("yield", figures.yield);
  row.estimate("step_efficiency", figures.step);
  row.estimate("total_efficiency", figures.total);
  const bool compared = analysis.background && process.kind == SampleKind::signal;
  const Comparison found = compared ? analysis.compare(process, place) : Comparison{};
  row.number("s_over_b", found.ratio);
  row.number("z", found.significance);
  row.words("undefined_because", is_blind ? "blind" : found.obstacle);
  row.number("luminosity_per_pb", process.luminosity());
  return row;
}

/// Adds the systematic errors. They come after the notes, so that the older columns keep their positions.
void add_systematics(CsvRow& row, const Process& process, const Place& place) {
  const Figures figures = process.at(place);
  for (const auto& [name, figure] :
       {std::pair("cross_section_pb", figures.cross_section), std::pair("yield", figures.yield)}) {
    const bool known = is_defined(figure.value) && !place.without;
    row.number(std::string(name) + "_syst_up", known ? figure.syst_up : undefined);
    row.number(std::string(name) + "_syst_down", known ? figure.syst_down : undefined);
  }
}

/// Adds the limits, which are filled only in a signal's last row of each region.
void add_limits(CsvRow& row, const Analysis& analysis, const SignalLimits* limits, const Place& place) {
  const bool tested = limits != nullptr && !place.without && place.step == analysis.end_of(place.region).step;
  const UpperLimits s95 = tested ? analysis.exclusion.regions[place.region].s95 : UpperLimits();
  const SignalTest test = tested ? limits->regions[place.region] : SignalTest();
  row.number("s95", s95.observed);
  row.number("s95_expected", s95.expected());
  row.number("cls", test.cls);
  row.number("r", test.r);
  row.number("r_expected", test.r_expected);
  row.words("best", !tested ? "" : limits->best == place.region ? "true" : "false");
}

void add_published(CsvRow& row, const std::optional<PublishedStep>& found) {
  const PublishedStep step = found.value_or(PublishedStep());
  row.number("published_yield", step.is_share ? undefined : step.value);
  row.number("published_efficiency", step.is_share ? step.value : undefined);
  row.number("published_ratio", step.ratio.value);
  row.number("published_ratio_error", step.ratio.error);
  row.number("published_step_ratio", step.step_ratio);
}

/// A figure in a field, and its errors in fields of their own if any figure of its column has them.
void add_cell(CsvRow& row, const TableColumn& column, const Cell& cell, bool rounded) {
  const std::string name = joined_label(Cell::words(column.heading), " ", Cell::words(column.detail)).text;
  const Estimate& figure = cell.figure;
  const auto put = [&](std::string_view suffix, const std::string& digits, double exact) {
    const std::string power = cell.exponent ? fmt::format("e{}", *cell.exponent) : "";
    const std::string field = rounded || !std::isfinite(exact) ? digits + power : fmt::to_string(exact);
    row.put(csv_words(one_line(name + std::string(suffix))), digits.empty() ? "" : field + std::string(cell.unit));
  };
  put("", cell.numeric ? cell.text : csv_words(one_line(cell.text)), figure.value);
  if (std::ranges::any_of(column.cells, [](const Cell& one) { return !one.up.empty(); })) {
    put(" error up", cell.up, figure.high - figure.value);
    put(" error down", cell.down.empty() ? cell.up : cell.down, figure.value - figure.low);
  }
  if (std::ranges::any_of(column.cells, [](const Cell& one) { return !one.syst_up.empty(); })) {
    put(" syst up", cell.syst_up, figure.syst_up);
    put(" syst down", cell.syst_down, figure.syst_down);
  }
}

}  // namespace

std::string as_csv(const Document& document, bool rounded) {
  if (document.tables.size() != 1) {
    throw UserError(
        fmt::format("a CSV file holds one table, but {} are chosen; narrow them with --table, --region or "
                    "--sample",
                    document.tables.size()));
  }
  const Table& table = document.tables.front();
  std::string out;
  for (std::size_t index = 0; index < table.labels.cells.size(); ++index) {
    CsvRow row;
    row.words(table.labels.heading, table.labels.cells[index].text);
    for (const TableColumn& column : table.columns) add_cell(row, column, column.cells[index], rounded);
    if (!document.partial.empty()) row.words("notes", document.partial);
    if (out.empty()) out = text::join(row.names, ",") + '\n';
    out += text::join(row.fields, ",") + '\n';
  }
  return out;
}

std::string as_csv(const View& view) {
  const Analysis& analysis = view.analysis;
  const std::string remarks = text::join(all_remarks(view), " | ");
  const bool published = std::ranges::any_of(analysis.samples, has_published);
  std::string out;
  const bool varied =
      !analysis.from_data.empty() || std::ranges::any_of(analysis.result.samples, [](const SampleResult& one) {
        return !one.variations.empty() || one.sample.stand_in;
      });
  const std::vector<SignalLimits>& signals = analysis.exclusion.signals;
  const auto add = [&](const Process& process, std::string_view level) {
    const auto limits = std::ranges::find_if(signals, [&](const SignalLimits& one) {
      return one.signal->name == process.name && one.signal->samples() == process.samples();
    });
    for (const Place& place : view.places()) {
      CsvRow row = csv_row(analysis, process, level, place);
      // Notes go in a column, because most CSV readers cannot skip comment lines.
      row.words("notes", out.empty() ? remarks : partial_notice(analysis.result));
      if (varied) add_systematics(row, process, place);
      if (!signals.empty()) add_limits(row, analysis, limits == signals.end() ? nullptr : &*limits, place);
      if (published) add_published(row, published_at(analysis, process, place));
      if (out.empty()) out = text::join(row.names, ",") + '\n';
      out += text::join(row.fields, ",") + '\n';
    }
  };
  for (const Process* sample : view.samples()) add(*sample, "sample");
  for (const Process* process : view.processes) {
    if (view.is_total(*process)) {
      add(*process, "total");
    } else if (process->name == process->samples().front()->sample.group) {
      add(*process, "group");
    } else if (!process->transfers().empty()) {
      add(*process, "from_data");
    }
  }
  return out;
}

}  // namespace cutflow::tables
