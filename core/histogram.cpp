#include "cutflow/core/histogram.hpp"

#include <algorithm>

namespace cutflow {
namespace {

/// The least of 1, 2, 2.5 and 5 times a power of ten that is not below width, as numerator and denominator. Dividing
/// last makes an edge such as 0.3 exactly the same double as a card's 0.3.
std::pair<double, double> round_width(double width) {
  const double exponent = std::floor(std::log10(width)) - 1;
  const double up = std::pow(10, std::max(exponent, 0.0)), down = std::pow(10, std::max(-exponent, 0.0));
  for (const double step : {10, 20, 25, 50}) {
    if (step * up / down >= width) return {step * up, down};
  }
  return {100 * up, down};
}

/// The ends of a cut that lie within a plot, in rising order. For whole numbers, each is where the outcome changes.
std::vector<double> thresholds_of(const Range& cut, const Display& variable, double low, double high) {
  std::vector<double> ends{cut.min, cut.max};
  if (variable.precision == Precision::integer) {
    ends = {cut.min_excluded ? std::floor(cut.min) + 1 : std::ceil(cut.min),
            cut.max_excluded ? std::ceil(cut.max) : std::floor(cut.max) + 1};
  }
  std::erase_if(ends, [&](double end) { return !(end > low && end < high); });
  std::ranges::sort(ends);
  ends.erase(std::unique(ends.begin(), ends.end()), ends.end());
  return ends;
}

/// Equal bins that start from the lower threshold. They are as wide as the round ones, or about as wide if a whole
/// number of them must fill a window. The round ones stay if the window is far narrower than they are.
std::vector<double> aligned_with(const std::vector<double>& thresholds, const std::vector<double>& round, double low) {
  const double anchor = thresholds.front(), usual_width = round[1] - round[0];
  const double stretch = thresholds.size() == 2 ? thresholds.back() - anchor : usual_width;
  const double round_bins = stretch / usual_width;
  if (round_bins < 0.4) return round;
  const double width = stretch / std::max(1.0, std::round(round_bins));
  std::vector<double> edges;
  for (auto step = static_cast<int>(std::floor((low - anchor) / width + 1e-9));
       edges.empty() || edges.back() < round.back() - 1e-9 * width; ++step)
    edges.push_back(anchor + step * width);
  return edges;
}

/// Each threshold replaces an edge that misses it only by rounding, and else splits a bin.
std::vector<double> with_edges_at(const std::vector<double>& thresholds, std::vector<double> edges) {
  const double tolerance = 1e-9 * (edges[1] - edges[0]);
  std::erase_if(edges, [&](double edge) {
    return std::ranges::any_of(thresholds, [&](double threshold) { return std::abs(edge - threshold) < tolerance; });
  });
  for (const double threshold : thresholds) edges.insert(std::ranges::upper_bound(edges, threshold), threshold);
  return edges;
}

}  // namespace

void Histogram::set_nominal(const Tallies& all) {
  without_value = all[bins.size()];
  bins = all.resized(bins.size());
}

Histogram& Histogram::operator+=(const Histogram& other) {
  bins += other.bins;
  without_value += other.without_value;
  for (std::size_t i = 0; i < std::min(varied.size(), other.varied.size()); ++i) varied[i] += other.varied[i];
  return *this;
}

std::vector<double> edges_around(const Range& cut, const Display& variable) {
  constexpr double wanted_bins = 40, largest = 1e12, smallest = 1e-12;
  double reach = 0;
  bool negative = false;
  for (const double end : {cut.min, cut.max}) {
    if (std::abs(end) < largest && std::abs(end) > smallest) reach = std::max(reach, std::abs(end));
    negative = negative || end < 0;
  }
  std::vector<double> edges;
  if (variable.precision == Precision::integer && reach < wanted_bins) {
    const int last = static_cast<int>(is_defined(variable.most) ? variable.most : std::max(reach + 4, 8.0));
    for (int count = negative ? -last : 0; count <= last + 1; ++count) edges.push_back(count - 0.5);
    return edges;
  }
  const double room = std::max(reach * (is_defined(cut.max) ? 2.5 : 4), variable.unit == "GeV" ? 400
                                                                        : reach > 0            ? 0
                                                                                               : 5.0);
  const double low = is_defined(variable.least) ? variable.least : negative || reach == 0 ? -room : 0;
  const double high = is_defined(variable.most) ? variable.most : room;
  const std::vector<double> thresholds = thresholds_of(cut, variable, low, high);
  const auto [numerator, denominator] = round_width((high - low) / wanted_bins);
  const auto first = static_cast<int>(std::floor(low * denominator / numerator));
  const auto last = static_cast<int>(std::floor(high * denominator / numerator)) + (is_defined(variable.most) ? 1 : 0);
  for (int step = first; step <= last; ++step) edges.push_back(step * numerator / denominator);
  if (std::ranges::includes(edges, thresholds)) return edges;
  // Whole numbers would fall unevenly into bins of any other width.
  if (variable.precision != Precision::integer) edges = aligned_with(thresholds, edges, low);
  return with_edges_at(thresholds, edges);
}

}  // namespace cutflow
