#include <fmt/format.h>
#include <fmt/ranges.h>

#include "cutflow/core/results/published.hpp"
#include "cutflow/io/base/units.hpp"
#include "cutflow/io/write/tables/flow_tables.hpp"
#include "cutflow/io/write/tables/formats.hpp"
#include "cutflow/io/write/tables/notes.hpp"

namespace cutflow::tables {
namespace {

std::string yaml_string(std::string_view words) {
  std::string quoted = "'";
  for (const char c : one_line(words)) quoted.append(c == '\'' ? 2 : 1, c);
  return quoted + "'";
}

/// Formats a number for YAML 1.1, which accepts an exponent only with a decimal point and a sign.
std::string yaml_number(const std::string& digits, std::optional<int> exponent) {
  if (!exponent) return digits;
  return fmt::format("{}{}e{:+}", digits, digits.find('.') == std::string::npos ? ".0" : "", *exponent);
}

std::string hepdata_value(const Cell& cell, std::span<const Shift> shifts) {
  if (!cell.numeric) return "{value: '-'}";
  const auto number = [&](const std::string& digits) { return yaml_number(digits, cell.exponent); };
  std::vector<std::string> errors;
  if (!cell.up.empty()) {
    errors.push_back(cell.down.empty() ? fmt::format("{{label: stat, symerror: {}}}", number(cell.up))
                                       : fmt::format("{{label: stat, asymerror: {{plus: {}, minus: -{}}}}}",
                                                     number(cell.up), number(cell.down)));
  }
  for (const Shift& shift : shifts) {
    // HEPData refuses an error of zero, so zero shifts are left out and the others are rounded separately.
    if ((shift.up == 0 && shift.down == 0) || !std::isfinite(shift.up + shift.down)) continue;
    const Cell up = Cell::number(shift.up, 3), down = Cell::number(shift.down, 3);
    errors.push_back(fmt::format("{{label: {}, asymerror: {{plus: {}, minus: {}}}}}",
                                 yaml_string("sys," + shift.source), yaml_number(up.text, up.exponent),
                                 yaml_number(down.text, down.exponent)));
  }
  if (errors.empty()) return fmt::format("{{value: {}}}", number(cell.text));
  return fmt::format("{{value: {}, errors: [{}]}}", number(cell.text), fmt::join(errors, ", "));
}

class HepdataTable {
 public:
  explicit HepdataTable(const View& view) : view_(view), analysis_(view.analysis), places_(view.places()) {}

  std::string write() {
    for (const std::string& remark : all_remarks(view_)) out_ += "# " + one_line(remark) + '\n';
    out_ += "independent_variables:\n";
    if (analysis_.regions().size() > 1) {
      add_names("Region", [&](const Place& place) { return analysis_.regions()[place.region].name; });
    }
    add_names("Cut", [&](const Place& place) {
      return (place.without ? "All cuts but: " : "") + analysis_.regions()[place.region].steps[place.step].label;
    });
    out_ += "dependent_variables:\n";
    for (const Process* process : view_.processes) add_process(*process);
    for (const Process* signal : view_.signals()) {
      const auto compared = [&](const Place& place) { return analysis_.compare(*signal, place); };
      add_figures(*signal, "S/B", "", [&](const Place& place) { return Cell::number(compared(place).ratio, 3); });
      if (!analysis_.assumptions.luminosity) continue;
      add_figures(*signal, "Asimov significance", "",
                  [&](const Place& place) { return Cell::number(compared(place).significance, 3); });
    }
    for (const SignalLimits* limits : view_.signal_limits()) add_limits(*limits);
    for (const Process* sample : view_.samples()) {
      if (has_published(*sample)) add_published(*sample);
    }
    return out_;
  }

 private:
  void add_names(std::string_view heading, const std::function<std::string(const Place&)>& name_at) {
    out_ += fmt::format("- header: {{name: {}}}\n  values:\n", heading);
    for (const Place& place : places_) {
      const std::string name = one_line(name_at(place));
      // HEPData refuses a name such as "2-4", which it takes for a bin.
      const bool like_a_bin = name.find_first_not_of("0123456789+-.eE ") == std::string::npos;
      out_ += fmt::format("  - value: {}\n", yaml_string(like_a_bin ? fmt::format("{} {}", heading, name) : name));
    }
  }

  void add_figures(const Process& process, std::string_view name, std::string_view unit,
                   const std::function<Cell(const Place&)>& cell_at, bool varied = false) {
    out_ += fmt::format("- header: {{name: {}{}}}\n", yaml_string(name),
                        unit.empty() ? "" : ", units: " + yaml_string(unit));
    out_ += fmt::format("  qualifiers:\n  - {{name: Sample, value: {}}}\n", yaml_string(process.name));
    if (analysis_.assumptions.luminosity) {
      out_ +=
          fmt::format("  - {{name: Luminosity, value: {}}}\n", yaml_string(describe_luminosity(process.luminosity())));
    }
    if (const std::string partial = partial_notice(analysis_.result); !partial.empty()) {
      out_ += fmt::format("  - {{name: Warning, value: {}}}\n", yaml_string(partial));
    }
    out_ += "  values:\n";
    for (const Place& place : places_) {
      if (process.is_blind(place)) {
        out_ += "  - {value: blind}\n";
        continue;
      }
      Cell cell = cell_at(place);
      restyle(cell, view_.choice.digits, true);
      out_ += "  - " + hepdata_value(cell, varied ? process.shifts(place) : std::vector<Shift>()) + '\n';
    }
  }

  void add_process(const Process& process) {
    add_figures(process, "Events", "", [&](const Place& place) { return Cell::count(process.at(place).events); });
    if (process.normalised() || (process.summable() && (process.weighted() || !process.shifts({}).empty()))) {
      add_figures(
          process, describe_measure(process, analysis_.assumptions).first,
          process.measure() == Process::Measure::cross_section ? "pb" : "",
          [&](const Place& place) { return amount_cell(process, place); }, true);
    }
    add_figures(process, "Step efficiency", "%",
                [&](const Place& place) { return Cell::estimate(process.at(place).step.times(100)); });
    add_figures(process, "Total efficiency", "%",
                [&](const Place& place) { return Cell::estimate(process.at(place).total.times(100)); });
  }

  void add_published(const Process& sample) {
    const auto cells = [&](const Place& place) { return published_cells(analysis_, sample, place); };
    for (const std::string_view unit : {"", "%"}) {
      const auto figure = [&](const Place& place) {
        return cells(place).figure.unit == unit ? cells(place).figure : Cell{};
      };
      if (std::ranges::any_of(places_, [&](const Place& place) { return figure(place).numeric; }))
        add_figures(sample, unit.empty() ? "Published yield" : "Published efficiency", unit, figure);
    }
    add_figures(sample, "Ratio to published", "", [&](const Place& place) { return cells(place).ratio; });
    add_figures(sample, "Step ratio to published", "", [&](const Place& place) { return cells(place).step_ratio; });
  }

  /// Adds a signal's limits, which are filled only in the last row of each region.
  void add_limits(const SignalLimits& limits) {
    const auto add = [&](std::string_view name, const std::function<double(std::size_t region)>& figure) {
      add_figures(*limits.signal, name, "", [&](const Place& place) {
        const bool last = !place.without && place.step == analysis_.end_of(place.region).step;
        return Cell::number(last ? figure(place.region) : undefined, 3);
      });
    };
    add("S95 observed", [&](std::size_t region) { return analysis_.exclusion.regions[region].s95.observed; });
    add("S95 expected", [&](std::size_t region) { return analysis_.exclusion.regions[region].s95.expected(); });
    add("CLs", [&](std::size_t region) { return limits.regions[region].cls; });
  }

  const View& view_;
  const Analysis& analysis_;
  std::vector<Place> places_;
  std::string out_;
};

}  // namespace

std::string as_hepdata(const View& view) { return HepdataTable(view).write(); }

}  // namespace cutflow::tables
