#include <fmt/format.h>

#include "cutflow/io/write/report/plots.hpp"
#include "cutflow/io/write/report/svg.hpp"
#include "cutflow/io/write/tables/cell.hpp"

namespace cutflow::report {
namespace {

using tables::Analysis;
using tables::Estimate;
using tables::Process;
using HistogramOf = std::function<const Histogram&(const SampleResult&)>;

/// Each bin holds one whole number.
bool shows_counts(const std::vector<double>& edges) {
  const auto uneven = [](double low, double high) { return high - low != 1; };
  return edges.front() - std::floor(edges.front()) == 0.5 && std::ranges::adjacent_find(edges, uneven) == edges.end();
}

/// The first and last bins take in what lies beyond them.
Layers binned_layers(const Analysis& analysis, const HistogramOf& histogram_of) {
  return layers_of(analysis, [&](const Process& process) {
    const std::size_t bins = histogram_of(*process.samples().front()).edges.size() - 1;
    std::vector<Estimate> values(bins, Estimate::normal(0, 0));
    for (std::size_t bin = 0; bin < bins + 2; ++bin) {
      const Estimate more =
          process.amount([&](const SampleResult& sample) -> const Tally& { return histogram_of(sample).bins[bin]; });
      Estimate& sum = values[std::clamp<std::size_t>(bin, 1, bins) - 1];
      sum = Estimate::normal(sum.value + more.value, std::hypot(sum.error, more.error));
    }
    return values;
  });
}

class HistogramPlot {
 public:
  HistogramPlot(const Analysis& analysis, const HistogramOf& histogram_of)
      : edges_(histogram_of(analysis.result.samples.front()).edges),
        layers_(binned_layers(analysis, histogram_of)),
        axis_(layers_),
        top_(svg_.legend(layers_, left, true)),
        bottom_(top_ + frame_height) {
    draw_stack();
    for (const Series& series : layers_.overlays) draw_overlay(series);
    remark_on_what_is_not_seen(analysis, histogram_of);
  }

  /// Shades what the cut rejects, and points from each threshold to what it keeps.
  void mark_cut(const FlowStep& step) {
    const auto keeps = [&](double value) { return step.range.contains(value) != step.inverted; };
    std::vector<double> stops = edges_;
    if (!shows_counts(edges_)) {
      stops = {edges_.front(), edges_.back()};
      for (const double end : {step.range.min, step.range.max}) {
        if (end > edges_.front() && end < edges_.back()) stops.push_back(end);
      }
      std::ranges::sort(stops);
    }
    const auto kept_after = [&](std::size_t stop) { return keeps(stops[stop] / 2 + stops[stop + 1] / 2); };
    for (std::size_t from = 0, to = 1; to < stops.size(); ++to) {
      const bool last = to + 1 == stops.size(), kept = kept_after(from);
      if (!last && kept_after(to) == kept) continue;
      const double x = x_of(stops[to]);
      if (!kept) svg_.box(x_of(stops[from]), top_, x, bottom_, R"(fill="#555" fill-opacity="0.13")");
      from = to;
      if (last) break;
      svg_.path(fmt::format("M{0:.1f} {1}V{2}m0 16h{3}m{4} -4l{5} 4l{4} 4", x, bottom_, top_, kept ? -16 : 16,
                            kept ? 5 : -5, kept ? -5 : 5),
                R"(class="threshold" fill="none" stroke="#000" stroke-width="1.5")");
    }
  }

  void mark_best(const Process& signal, const FlowStep& step, const tables::BestThreshold& best, double z_now) {
    const auto own = std::ranges::find(layers_.overlays, signal.name, &Series::name);
    svg_.path(fmt::format("M{:.1f} {}m0 12l-6 -12h12z", x_of(best.value), top_), Svg::filled(*own));
    const bool counts = shows_counts(edges_);
    const Range kept = best.keeps_above
                           ? Range{.min = counts ? std::floor(best.value) + 1 : best.value}
                           : Range{.max = counts ? std::floor(best.value) : best.value, .max_excluded = !counts};
    const auto digits = [](double z) { return tables::Cell::number(z, 3).joined(); };
    const std::string merit = is_defined(best.significance)
                                  ? fmt::format("Z = {}, now {}", digits(best.significance), digits(z_now))
                                  : "by S/\u221AB";
    const bool outermost = best.value == edges_.front() || best.value == edges_.back();
    remarks_.push_back(fmt::format("\u25BC Best threshold for {}: {} ({}){}.", signal.name,
                                   describe(kept, step.variable, step.unit), merit,
                                   outermost ? ", where the bins end" : ""));
  }

  Figure finish(const std::string& name, const std::string& title, const std::string& variable,
                const std::string& unit) {
    draw_value_axis();
    draw_amount_axis();
    svg_.box(left, top_, right, bottom_, R"(fill="none" stroke="#000")");
    svg_.write(right, bottom_ + 38, Svg::label(variable, 44) + (unit.empty() ? "" : " [" + Svg::label(unit, 12) + "]"),
               R"(text-anchor="end" font-size="14")");
    svg_.write(-top_, 16, Svg::label(layers_.measure + " per bin"),
               R"svg(transform="rotate(-90)" text-anchor="end" font-size="14")svg");
    return {name, title, svg_.finish(title, bottom_ + 48), remarks_};
  }

 private:
  static constexpr double left = 58, right = Svg::width - Svg::margin - 4, frame_height = 270;

  double x_of(double value) const {
    return left + (value - edges_.front()) / (edges_.back() - edges_.front()) * (right - left);
  }
  double y_of(double amount) const { return bottom_ - axis_.share(amount) * frame_height; }

  std::string outline(const Series& series) const {
    std::string data = fmt::format("M{} {}", left, bottom_);
    for (std::size_t bin = 0; bin < series.values.size(); ++bin) {
      data += fmt::format("V{:.1f}H{:.1f}", y_of(series.values[bin].value), x_of(edges_[bin + 1]));
    }
    return data + fmt::format("V{}", bottom_);
  }

  void draw_stack() {
    if (layers_.stack.empty()) return;
    for (std::size_t layer = layers_.stack.size(); layer-- > 0;) {
      svg_.path(outline(layers_.stack[layer]),
                Svg::filled(layers_.stack[layer]) + R"( stroke="#333" stroke-width="0.6")");
    }
    for (std::size_t bin = 0; bin + 1 < edges_.size(); ++bin) {
      draw_error(bin, layers_.stack.back().values[bin], R"(stroke="#333" stroke-opacity="0.6")");
    }
  }

  void draw_overlay(const Series& series) {
    if (!series.observed) return svg_.path(outline(series), Svg::stroked(series));
    for (std::size_t bin = 0; bin < series.values.size(); ++bin) {
      draw_error(bin, series.values[bin], R"(stroke="#000")");
      if (series.values[bin].value > 0) svg_.circle(middle_of(bin), y_of(series.values[bin].value), 2.8);
    }
  }

  double middle_of(std::size_t bin) const { return (x_of(edges_[bin]) + x_of(edges_[bin + 1])) / 2; }

  void draw_error(std::size_t bin, const Estimate& amount, std::string_view attributes) {
    if (amount.value > 0) svg_.line(middle_of(bin), y_of(amount.low), middle_of(bin), y_of(amount.high), attributes);
  }

  void draw_value_axis() {
    const int most_ticks = shows_counts(edges_) ? 12 : 8;
    const double least_stride = std::max((edges_.back() - edges_.front()) / most_ticks, shows_counts(edges_) ? 1.0 : 0);
    const double decade = std::pow(10, std::floor(std::log10(least_stride))), wanted = least_stride / decade;
    const double stride = decade * (wanted <= 1 ? 1 : wanted <= 2 ? 2 : wanted <= 5 ? 5 : 10);
    for (int tick = 0; tick <= most_ticks; ++tick) {
      const double value = (std::ceil(edges_.front() / stride - 1e-9) + tick) * stride, x = x_of(value);
      if (!(x <= right + 0.01)) break;
      svg_.line(x, bottom_, x, bottom_ + 5);
      svg_.write(x, bottom_ + 19, fmt::format("{}{:.9g}", value < 0 ? "\u2212" : "", std::abs(value)),
                 R"(text-anchor="middle")");
    }
  }

  void draw_amount_axis() {
    std::string ticks;
    for (int power = axis_.low; power < axis_.high; ++power) {
      for (int digit = 1; digit < 10; ++digit) {
        ticks += fmt::format("M{} {:.1f}h{}", left, y_of(digit * std::pow(10, power)), digit == 1 ? 7 : 3);
      }
    }
    svg_.path(ticks, R"(stroke="#000" stroke-width="0.7")");
    for (const int power : axis_.labelled()) {
      svg_.write(left - 5, y_of(std::pow(10, power)) + 5, Svg::power_of_ten(power), R"(text-anchor="end")");
    }
  }

  void remark_on_what_is_not_seen(const Analysis& analysis, const HistogramOf& histogram_of) {
    std::uint64_t below = 0, above = 0, valueless = 0, valued = 0;
    for (const SampleResult& sample : analysis.result.samples) {
      const Histogram& histogram = histogram_of(sample);
      below += histogram.bins.front().events;
      above += histogram.bins.back().events;
      valueless += histogram.without_value.events;
      for (std::size_t bin = 0; bin < histogram.bins.size(); ++bin) valued += histogram.bins[bin].events;
    }
    if (valued == 0) svg_.write((left + right) / 2, (top_ + bottom_) / 2, "No events", R"(text-anchor="middle")");
    if (below > 0) remarks_.emplace_back("The first bin includes the underflow.");
    if (above > 0) remarks_.emplace_back("The last bin includes the overflow.");
    if (valueless > 0) remarks_.emplace_back(fmt::format("Events without a value, not shown: {}.", valueless));
    if (layers_.negative) remarks_.emplace_back("Bins with a negative sum of weights cannot be shown.");
  }

  const std::vector<double>& edges_;
  Layers layers_;
  LogAxis axis_;
  Svg svg_;
  double top_, bottom_;
  std::vector<std::string> remarks_;
};

}  // namespace

Figure cut_plot(const Analysis& analysis, const tables::Place& place) {
  const std::vector<FlowStep>& steps = analysis.regions()[place.region].steps;
  const FlowStep& step = steps[place.step];
  HistogramPlot plot(analysis, [&](const SampleResult& sample) -> const Histogram& {
    return sample.flows[place.region].steps[place.step].distribution.value();
  });
  plot.mark_cut(step);
  for (const Process* signal : analysis.signals()) {
    const double z_now = analysis.compare(*signal, {place.region, steps.size() - 1}).significance;
    for (const tables::BestThreshold& best : analysis.best_thresholds(*signal, place)) {
      plot.mark_best(*signal, step, best, z_now);
    }
  }
  return plot.finish(step.name, step.label, step.variable, step.unit);
}

Figure card_plot(const Analysis& analysis, std::size_t region, std::size_t plot) {
  const FlowPlot& asked = analysis.regions()[region].plots[plot];
  const auto histogram_of = [&](const SampleResult& sample) -> const Histogram& {
    return sample.flows[region].plots[plot].histogram;
  };
  return HistogramPlot(analysis, histogram_of).finish(asked.name, asked.name, asked.variable, asked.unit);
}

}  // namespace cutflow::report
