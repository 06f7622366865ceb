#include <fmt/format.h>

#include "cutflow/core/text.hpp"
#include "cutflow/io/write/report/plots.hpp"
#include "cutflow/io/write/report/svg.hpp"
#include "cutflow/io/write/tables/cell.hpp"

namespace cutflow::report {

namespace {

/// The label of each bar, in drawing order, to three digits and in one style.
std::vector<tables::Cell> bar_labels(const Layers& layers, std::size_t steps) {
  std::vector<tables::Cell> labels;
  for (std::size_t step = 0; step < steps; ++step) {
    const auto add = [&](const Series& series) {
      const std::optional<double> rounded = text::number(fmt::format("{:.3g}", series.values[step].value));
      const bool is_blind = series.observed && !is_defined(series.values[step].value);
      labels.push_back(is_blind ? tables::Cell::blind() : tables::Cell::number(rounded.value_or(undefined), 3));
    };
    if (!layers.stack.empty()) add(layers.stack.back());
    std::ranges::for_each(layers.overlays, add);
  }
  tables::unify_style(labels);
  return labels;
}

}  // namespace

Layers flow_layers(const tables::Analysis& analysis, std::size_t region) {
  return layers_of(analysis, [&](const tables::Process& process) {
    std::vector<tables::Estimate> values;
    for (std::size_t step = 0; step < analysis.regions().at(region).steps.size(); ++step)
      values.push_back(process.shown({region, step}));
    return values;
  });
}

Figure flow_chart(const tables::Analysis& analysis, std::size_t region) {
  constexpr double left = Svg::margin + 6, right = Svg::width - 62, label_height = 20, bar_height = 12;
  const std::vector<FlowStep>& steps = analysis.regions()[region].steps;
  const Layers layers = flow_layers(analysis, region);
  const LogAxis axis(layers);
  const auto x_of = [&](double value) { return left + axis.share(value) * (right - left); };

  Svg svg;
  const double top = svg.legend(layers, left, false);
  const auto bars = static_cast<double>(layers.overlays.size() + (layers.stack.empty() ? 0 : 1));
  const double bottom = top + static_cast<double>(steps.size()) * (label_height + bars * bar_height) + 8;
  for (const int power : axis.labelled()) {
    const double x = x_of(std::pow(10, power));
    svg.line(x, top, x, bottom + 4, R"(stroke="#e2e2e2")");
    svg.write(x, bottom + 20, Svg::power_of_ten(power), R"(text-anchor="middle")");
  }
  svg.line(left, bottom, right, bottom);
  svg.write(right, bottom + 40, Svg::label(layers.measure), R"(text-anchor="end" font-size="14")");

  const std::vector<tables::Cell> labels = bar_labels(layers, steps.size());
  auto label = labels.begin();
  double y = top;
  for (std::size_t step = 0; step < steps.size(); ++step) {
    y += label_height;
    svg.write(left, y - 5, Svg::symbols(steps[step].latex, steps[step].label, 68));
    const auto add_bar = [&](std::span<const Series> parts) {
      for (std::size_t part = parts.size(); part-- > 0;) {
        svg.box(left, y, x_of(parts[part].values[step].value), y + bar_height - 2, Svg::filled(parts[part]));
      }
      const double value = parts.back().values[step].value;
      svg.write(x_of(value) + 4, y + 9, (label++)->joined(), R"(font-size="11" fill="#444")");
      y += bar_height;
    };
    if (!layers.stack.empty()) add_bar(layers.stack);
    for (const Series& series : layers.overlays) add_bar({&series, 1});
  }
  return {"flow", "Cut flow", svg.finish("Cut flow", bottom + 50)};
}

}  // namespace cutflow::report
