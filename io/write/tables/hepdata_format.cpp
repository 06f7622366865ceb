#include <fmt/format.h>

#include "cutflow/io/base/units.hpp"
#include "cutflow/io/write/tables/document.hpp"
#include "cutflow/io/write/tables/formats.hpp"
#include "cutflow/io/write/tables/notes.hpp"

namespace cutflow::tables {
namespace {

std::string yaml_string(std::string_view words) {
  std::string quoted = "'";
  for (const char c : one_line(words)) quoted.append(c == '\'' ? 2 : 1, c);
  return quoted + "'";
}

/// YAML 1.1 takes a power of ten for a number only with a point and a sign.
std::string yaml_number(const std::string& digits, int exponent) {
  if (exponent == 0) return digits;
  return fmt::format("{}{}e{:+}", digits, digits.find('.') == std::string::npos ? ".0" : "", exponent);
}

std::string hepdata_value(const Cell& cell) {
  if (!cell.numeric) return "{value: '-'}";
  const std::string value = yaml_number(cell.text, cell.exponent), up = yaml_number(cell.up, cell.exponent);
  if (cell.up.empty()) return fmt::format("{{value: {}}}", value);
  const std::string error =
      cell.down.empty() ? "symerror: " + up
                        : fmt::format("asymerror: {{plus: {}, minus: -{}}}", up, yaml_number(cell.down, cell.exponent));
  return fmt::format("{{value: {}, errors: [{{label: stat, {}}}]}}", value, error);
}

class HepdataTable {
 public:
  explicit HepdataTable(const Analysis& analysis) : analysis_(analysis), places_(analysis.places()) {}

  std::string write() {
    for (const std::string& remark : all_remarks(analysis_)) out_ += "# " + one_line(remark) + '\n';
    out_ += "independent_variables:\n";
    if (analysis_.regions().size() > 1) {
      add_names("Region", [&](const Place& place) { return analysis_.regions()[place.region].name; });
    }
    add_names("Cut", [&](const Place& place) {
      return (place.without ? "All cuts but: " : "") + analysis_.regions()[place.region].steps[place.step].label;
    });
    out_ += "dependent_variables:\n";
    for (const Process* process : analysis_.columns()) add_process(*process);
    for (const Process* signal : analysis_.signals()) {
      const auto compared = [&](const Place& place) { return analysis_.compare(*signal, place); };
      add_figures(*signal, "S/B", "", [&](const Place& place) { return Cell::number(compared(place).ratio, 3); });
      if (!analysis_.assumptions.luminosity) continue;
      add_figures(*signal, "Asimov significance", "",
                  [&](const Place& place) { return Cell::number(compared(place).significance, 3); });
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
                   const std::function<Cell(const Place&)>& cell_at) {
    out_ += fmt::format("- header: {{name: {}{}}}\n", yaml_string(name),
                        unit.empty() ? "" : ", units: " + yaml_string(unit));
    out_ += fmt::format("  qualifiers:\n  - {{name: Sample, value: {}}}\n", yaml_string(process.name));
    if (const std::optional<double> luminosity = analysis_.assumptions.luminosity) {
      out_ += fmt::format("  - {{name: Luminosity, value: {}}}\n", yaml_string(describe_luminosity(*luminosity)));
    }
    if (const std::string partial = partial_notice(analysis_.result); !partial.empty()) {
      out_ += fmt::format("  - {{name: Warning, value: {}}}\n", yaml_string(partial));
    }
    out_ += "  values:\n";
    for (const Place& place : places_) out_ += "  - " + hepdata_value(cell_at(place)) + '\n';
  }

  void add_process(const Process& process) {
    add_figures(process, "Events", "", [&](const Place& place) { return Cell::count(process.at(place).events); });
    if (process.normalised() || (process.weighted() && process.summable())) {
      add_figures(process, describe_measure(process, analysis_.assumptions).first,
                  process.measure() == Process::Measure::cross_section ? "pb" : "",
                  [&](const Place& place) { return amount_cell(process, place); });
    }
    add_figures(process, "Step efficiency", "%",
                [&](const Place& place) { return Cell::estimate(process.at(place).step.times(100)); });
    add_figures(process, "Total efficiency", "%",
                [&](const Place& place) { return Cell::estimate(process.at(place).total.times(100)); });
  }

  const Analysis& analysis_;
  std::vector<Place> places_;
  std::string out_;
};

}  // namespace

std::string as_hepdata(const Analysis& analysis) { return HepdataTable(analysis).write(); }

}  // namespace cutflow::tables
