#include <fmt/format.h>

#include "cutflow/io/write/report/panel.hpp"
#include "cutflow/io/write/report/plots.hpp"
#include "cutflow/io/write/tables/cell.hpp"

namespace cutflow::report {
namespace {

using tables::Analysis;
using tables::Process;

/// Shades what the cut rejects, and points from each threshold to what it keeps.
void mark_cut(Panel& panel, const std::vector<double>& edges, const Stretches& rejected) {
  const auto mark_threshold = [&](double value, int to_kept) {
    if (value == edges.front() || value == edges.back()) return;
    panel.svg.path(fmt::format("M{0:.1f} {1}V{2}m0 30h{3}m{4} -4l{5} 4l{4} 4", panel.x_of(value), panel.bottom,
                               panel.top, 16 * to_kept, -5 * to_kept, 5 * to_kept),
                   R"(class="threshold" fill="none" stroke="#000" stroke-width="1.5")");
  };
  for (const auto& [from, to] : rejected) {
    panel.svg.box(panel.x_of(from), panel.top, panel.x_of(to), panel.bottom, R"(fill="#555" fill-opacity="0.13")");
    mark_threshold(from, -1);
    mark_threshold(to, 1);
  }
}

bool samples_cut_alike(const Analysis& analysis, const tables::Place& place) {
  const auto words = [&](const SampleResult& sample) {
    return describe(sample.flows[place.region].steps[place.step].range, "");
  };
  const std::string first = words(analysis.result.samples.front());
  return std::ranges::all_of(analysis.result.samples, [&](const SampleResult& one) { return words(one) == first; });
}

std::string remark_on(const tables::BestThreshold& best, const Process& signal, const FlowStep& step, double z_now) {
  const std::vector<double>& edges = step.distribution.value().edges;
  const bool counts = shows_counts(edges);
  const Range kept = best.keeps_above
                         ? Range{.min = counts ? std::floor(best.value) + 1 : best.value}
                         : Range{.max = counts ? std::floor(best.value) : best.value, .max_excluded = !counts};
  const auto digits = [](double z) { return tables::Cell::number(z, 3).joined(); };
  const std::string merit = is_defined(best.significance)
                                ? fmt::format("Z = {}, now {}", digits(best.significance), digits(z_now))
                                : "by S/\u221AB";
  const bool outermost = best.value == edges.front() || best.value == edges.back();
  return fmt::format("\u25BC Best threshold for {}: {} ({}){}.", signal.name, describe(kept, step.variable, step.unit),
                     merit, outermost ? ", where the bins end" : "");
}

/// A histogram in three views: logarithmic, linear and shapes. The last two are hidden until the reader picks them.
Figure plot_in_views(const Analysis& analysis, const Process::HistogramOf& histogram_of, const Layers& layers,
                     Figure figure, const std::string& axis_title, const std::function<void(Panel&)>& mark) {
  std::uint64_t below = 0, above = 0, valueless = 0;
  bool has_events = false;
  for (const SampleResult& sample : analysis.result.samples) {
    const Histogram& histogram = histogram_of(sample);
    below += histogram.bins.events(0);
    above += histogram.bins.events(histogram.bins.size() - 1);
    valueless += histogram.without_value.events;
    has_events = has_events || histogram.bins.has_events();
  }
  if (below > 0) figure.remarks.emplace_back("The first bin includes the underflow.");
  if (above > 0) figure.remarks.emplace_back("The last bin includes the overflow.");
  if (valueless > 0) figure.remarks.push_back(fmt::format("Events without a value, not shown: {}.", valueless));
  if (std::ranges::any_of(analysis.processes, [&](const Process& one) { return one.is_blind(histogram_of); }))
    figure.remarks.emplace_back("The region is blind, so data that pass all its cuts are not shown.");
  if (layers.negative) figure.remarks.emplace_back("Bins with a negative sum of weights show only in the linear view.");

  const auto finish = [&](Panel& panel) {
    if (mark) mark(panel);
    if (!has_events)
      panel.svg.write((Panel::left + Panel::right) / 2, (panel.top + panel.bottom) / 2, "No events",
                      R"(text-anchor="middle")");
    panel.svg.write(Panel::right - 6, panel.top + 16, conditions_of(analysis), R"(text-anchor="end" font-size="12")");
    panel.svg.write(Panel::right, panel.foot + 38, axis_title, R"(text-anchor="end" font-size="14")");
  };
  const std::vector<double>& edges = histogram_of(analysis.result.samples.front()).edges;
  Panel first(edges, layers, true);
  finish(first);
  const double height = first.foot + 48;
  if (has_events) figure.views = {"Log", "Linear", "Shapes"};
  for (std::size_t view = 1; view < figure.views.size(); ++view) {
    Panel other(edges, view == 1 ? layers : shapes_of(layers), false, first.top, first.foot);
    finish(other);
    first.svg.add(fmt::format(R"(<g data-view="{}" display="none"><rect width="{}" height="{}" fill="#fff"/>{}</g>)",
                              figure.views[view], Svg::width, height, other.svg.body()));
  }
  figure.svg = first.svg.finish(figure.title, height);
  return figure;
}

Figure stack_plot(const Analysis& analysis, const FlowPlot& asked, const Process::HistogramOf& histogram_of) {
  Layers layers = binned_layers(analysis, histogram_of);
  layers.unit = asked.unit;
  if (asked.per_object && layers.measure.starts_with("Events")) layers.measure.replace(0, 6, "Objects");
  Figure figure{asked.name, asked.name};
  if (asked.per_object) figure.remarks.emplace_back("It is filled once for each object.");
  return plot_in_views(analysis, histogram_of, layers, figure, Svg::axis_title(asked.variable, asked.latex, asked.unit),
                       {});
}

}  // namespace

Layers binned_layers(const Analysis& analysis, const Process::HistogramOf& histogram_of) {
  return layers_of(analysis, [&](const Process& process) {
    const std::size_t bins = histogram_of(*process.samples().front()).edges.size() - 1;
    std::vector<tables::Estimate> values;
    for (std::size_t bin = 1; bin <= bins; ++bin)
      values.push_back(process.amount(histogram_of, folded_into(bin, bins)));
    return values;
  });
}

std::vector<std::size_t> folded_into(std::size_t bin, std::size_t bins) {
  std::vector<std::size_t> places{bin};
  if (bin == 1) places.push_back(0);
  if (bin == bins) places.push_back(bins + 1);
  return places;
}

std::string conditions_of(const Analysis& analysis) {
  std::string markup;
  if (const std::optional<double> energy = analysis.result.card_energy) {
    markup = fmt::format(R"(√<tspan font-style="italic">s</tspan> = {:g} {})",
                         *energy < 1000 ? *energy : *energy / 1000, *energy < 1000 ? "GeV" : "TeV");
  }
  if (const std::optional<double> per_pb = analysis.assumptions.luminosity) {
    markup += fmt::format("{}{:g} {}\u207B\u00B9", markup.empty() ? "" : ", ", *per_pb < 100 ? *per_pb : *per_pb / 1000,
                          *per_pb < 100 ? "pb" : "fb");
  }
  return markup;
}

Stretches rejected_by(const Analysis& analysis, const tables::Place& place) {
  if (!samples_cut_alike(analysis, place)) return {};
  const FlowStep& step = analysis.regions()[place.region].steps[place.step];
  const std::vector<double>& edges = step.distribution.value().edges;
  std::vector<double> stops = edges;
  if (!shows_counts(edges)) {
    stops = {edges.front(), edges.back()};
    for (const double end : {step.range.min, step.range.max}) {
      if (end > edges.front() && end < edges.back() && end != stops.back()) stops.push_back(end);
    }
    std::ranges::sort(stops);
  }
  Stretches rejected;
  for (std::size_t i = 0; i + 1 < stops.size(); ++i) {
    if (step.range.contains(stops[i] / 2 + stops[i + 1] / 2) != step.inverted) continue;
    if (rejected.empty() || rejected.back().second != stops[i]) rejected.emplace_back(stops[i], 0);
    rejected.back().second = stops[i + 1];
  }
  return rejected;
}

Figure cut_plot(const Analysis& analysis, const tables::Place& place) {
  const FlowStep& step = analysis.regions()[place.region].steps[place.step];
  const auto histogram_of = [&](const SampleResult& sample) -> const Histogram& {
    return sample.flows[place.region].steps[place.step].distribution.value();
  };
  const Layers layers = binned_layers(analysis, histogram_of);
  Figure figure{.name = step.name, .title = step.label, .latex = step.latex};
  if (!samples_cut_alike(analysis, place))
    figure.remarks.emplace_back("The samples have thresholds of their own, so none is shown.");
  std::vector<std::pair<double, std::string>> markers;
  for (const Process* signal : plotted_signals(analysis)) {
    for (const tables::BestThreshold& best : analysis.best_thresholds(*signal, place)) {
      markers.emplace_back(best.value, Svg::filled(*std::ranges::find(layers.overlays, signal->name, &Series::name)));
      figure.remarks.push_back(
          remark_on(best, *signal, step, analysis.compare(*signal, analysis.end_of(place.region)).significance));
    }
  }
  return plot_in_views(analysis, histogram_of, layers, figure,
                       Svg::axis_title(step.variable, step.variable_latex, step.unit), [&](Panel& panel) {
                         mark_cut(panel, step.distribution.value().edges, rejected_by(analysis, place));
                         for (const auto& [value, paint] : markers)
                           panel.svg.path(fmt::format("M{:.1f} {}m0 6l-6 -12h12z", panel.x_of(value), panel.top),
                                          paint);
                       });
}

std::vector<Figure> card_plots(const Analysis& analysis, std::size_t region, std::size_t plot) {
  const Flow& flow = analysis.regions()[region];
  const FlowPlot& asked = flow.plots[plot];
  const auto histogram_of = [&](const SampleResult& sample) -> const Histogram& {
    return sample.flows[region].plots[plot].histogram;
  };
  std::vector<Figure> figures = asked.passed ? std::vector{turn_on_plot(analysis, region, plot)}
                                : asked.histogram.y_edges.empty()
                                    ? std::vector{stack_plot(analysis, asked, histogram_of)}
                                    : histogram_maps(analysis, asked, histogram_of);
  const auto step = std::ranges::find(flow.steps, asked.after, &FlowStep::name);
  for (Figure& figure : figures) {
    if (!asked.after.empty() && step != flow.steps.end())
      figure.remarks.push_back(fmt::format("It is filled after the step {}: {}.", step->name, step->label));
  }
  return figures;
}

}  // namespace cutflow::report
