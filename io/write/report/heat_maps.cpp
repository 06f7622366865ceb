#include <fmt/format.h>

#include "cutflow/core/results/scan.hpp"
#include "cutflow/io/write/report/map_frame.hpp"
#include "cutflow/io/write/report/panel.hpp"
#include "cutflow/io/write/report/plots.hpp"
#include "cutflow/io/write/tables/flow_tables.hpp"

namespace cutflow::report {
namespace {

using tables::Analysis;
using tables::Process;

Figure histogram_map(const Analysis& analysis, const FlowPlot& plot, const Process& process,
                     const Process::HistogramOf& histogram_of) {
  const std::vector<double>&x = plot.histogram.edges, &y = plot.histogram.y_edges;
  Layers content{.overlays = {{}}};
  std::vector<tables::Estimate>& values = content.overlays.front().values;
  for (std::size_t column = 1; column < x.size(); ++column) {
    for (std::size_t row = 1; row < y.size(); ++row) {
      std::vector<std::size_t> bins;
      for (const std::size_t i : folded_into(column, x.size() - 1)) {
        for (const std::size_t j : folded_into(row, y.size() - 1)) bins.push_back(i * (y.size() + 1) + j);
      }
      values.push_back(process.amount(histogram_of, bins));
    }
  }
  const LogAxis powers(content);
  const auto [measure, unit] = tables::describe_measure(process, analysis.assumptions);
  MapAxis colour{
      Svg::label(fmt::format("{} {} per bin", plot.per_object && measure == "Events" ? "Objects" : measure, unit)),
      static_cast<double>(powers.low), static_cast<double>(powers.high)};
  for (const int power : powers.labelled()) colour.ticks.emplace_back(power, Svg::power_of_ten(power));
  MapFrame frame(
      MapAxis::over(Svg::axis_title(plot.variable, plot.latex, plot.unit), x.front(), x.back(), shows_counts(x)),
      MapAxis::over(Svg::axis_title(plot.y_variable, plot.y_latex, plot.y_unit), y.front(), y.back(), shows_counts(y)),
      colour);
  for (std::size_t bin = 0; bin < values.size(); ++bin) {
    const std::size_t i = bin / (y.size() - 1), j = bin % (y.size() - 1);
    if (values[bin].value > 0) frame.cell(x[i], x[i + 1], y[j], y[j + 1], std::log10(values[bin].value));
  }
  const std::string title = plot.name + ": " + process.name;
  return {plot.name + '_' + process.name,
          title,
          frame.finish(title, conditions_of(analysis)),
          {process.is_blind(histogram_of)
               ? "The region is blind, so its data are not shown."
               : "The outer bins include what lies beyond them. White bins are empty or negative."}};
}

/// The values of one parameter of a scan, in their order.
struct ScanAxis {
  std::string name;
  std::vector<std::string> values;

  double place_of(const Variation& point) const {
    const auto own = std::ranges::find(point.settings, name, &Settings::value_type::first);
    return own == point.settings.end() ? 0
                                       : static_cast<double>(std::ranges::find(values, own->second) - values.begin());
  }

  MapAxis drawn() const {
    MapAxis axis{Svg::symbols("", name, 44), 0, static_cast<double>(values.size())};
    for (std::size_t i = 0; i < values.size(); i += (values.size() + 6) / 7)
      axis.ticks.emplace_back(static_cast<double>(i) + 0.5, Svg::label(values[i], 7));
    return axis;
  }
};

/// The scan's parameters that take more than one value.
std::vector<ScanAxis> axes_of(const tables::Scan& scan) {
  std::vector<ScanAxis> axes;
  for (const Variation* point : scan.points) {
    for (const auto& [name, value] : point->settings) {
      auto axis = std::ranges::find(axes, name, &ScanAxis::name);
      if (axis == axes.end()) axis = axes.insert(axis, {name});
      if (std::ranges::count(axis->values, value) == 0) axis->values.push_back(value);
    }
  }
  std::erase_if(axes, [](const ScanAxis& axis) { return axis.values.size() < 2; });
  return axes;
}

}  // namespace

std::vector<Figure> histogram_maps(const Analysis& analysis, const FlowPlot& plot,
                                   const Process::HistogramOf& histogram_of) {
  const bool summed = analysis.background && analysis.background->summable();
  const std::vector<const Process*> signals = plotted_signals(analysis);
  std::vector<Figure> figures;
  if (summed) figures.push_back(histogram_map(analysis, plot, *analysis.background, histogram_of));
  for (const Process& process : analysis.processes) {
    const bool shown = process.kind == SampleKind::signal ? std::ranges::count(signals, &process) > 0
                                                          : process.kind != SampleKind::background || !summed;
    if (shown && process.summable()) figures.push_back(histogram_map(analysis, plot, process, histogram_of));
  }
  return figures;
}

std::vector<Figure> scan_maps(const Analysis& analysis) {
  const tables::Scan scan(analysis);
  const std::vector<ScanAxis> axes = axes_of(scan);
  const std::vector<const Process*> ranked = scan.signals();
  std::vector<Figure> figures;
  for (const Process* signal : plotted_signals(analysis)) {
    if (axes.size() != 2 || std::ranges::count(ranked, signal) == 0) continue;
    for (const tables::ScanEntry& best : scan.ranking(*signal, 1)) {
      MapFrame frame(
          axes[0].drawn(), axes[1].drawn(),
          MapAxis::over(analysis.assumptions.luminosity ? "Z" : "S/\u221AB", 0, best.merit > 0 ? best.merit : 1));
      for (const tables::ScanEntry& entry : scan.entries(*signal)) {
        const double x = axes[0].place_of(*scan.points[entry.point]), y = axes[1].place_of(*scan.points[entry.point]);
        if (entry.region == best.region && is_defined(entry.merit)) frame.cell(x, x + 1, y, y + 1, entry.merit);
      }
      const Variation& point = *scan.points[best.point];
      frame.svg.circle(frame.x_of(axes[0].place_of(point) + 0.5), frame.y_of(axes[1].place_of(point) + 0.5), 4.5,
                       R"(fill="#fff" stroke="#000")");
      const std::string title = "Scan for " + signal->name + tables::in_region(analysis, best.region);
      figures.push_back(
          {"scan_" + signal->name,
           title,
           frame.finish(title, conditions_of(analysis)),
           {"The dot marks the best point, " + point.name + ". White points keep too little simulated background."}});
    }
  }
  return figures;
}

}  // namespace cutflow::report
