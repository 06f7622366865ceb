#include "cutflow/core/results/rebin.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "cutflow/core/error.hpp"
#include "cutflow/core/text.hpp"

namespace cutflow {
namespace {

/// The indices of a region and of one of its histograms.
using PlotIndex = std::pair<std::size_t, std::size_t>;

std::vector<PlotIndex> plots_named(std::span<const Flow> flows, const std::string& name) {
  const std::size_t slash = name.find('/');
  const std::string own = slash == std::string::npos ? name : name.substr(slash + 1);
  std::vector<std::size_t> chosen(flows.size());
  std::iota(chosen.begin(), chosen.end(), 0);
  if (slash != std::string::npos) chosen = regions_matching(name.substr(0, slash), names_of(flows));
  std::vector<PlotIndex> found;
  for (const std::size_t region : chosen) {
    for (std::size_t plot = 0; plot < flows[region].plots.size(); ++plot) {
      if (text::same_but_for_case(flows[region].plots[plot].name, own)) found.emplace_back(region, plot);
    }
  }
  return found;
}

[[noreturn]] void refuse_histogram_name(std::span<const Flow> flows, const std::string& name) {
  std::vector<std::string> known;
  for (const Flow& flow : flows) {
    for (const FlowPlot& plot : flow.plots) known.insert(known.end(), {plot.name, flow.name + '/' + plot.name});
  }
  throw UserError(
      fmt::format("--rebin: the card has no histogram {}.{}", text::quoted(name), text::suggestion(name, known)));
}

std::vector<double> every_nth_edge(std::span<const double> edges, double step, const std::string& name) {
  const auto bins = static_cast<double>(edges.size() - 1);
  if (!(step >= 1) || step != std::floor(step) || std::fmod(bins, step) != 0) {
    throw UserError(fmt::format(
        "--rebin: the {} bins of {} cannot be joined in groups of {}; give the new edges instead", bins, name, step));
  }
  std::vector<double> kept;
  for (std::size_t edge = 0; edge < edges.size(); edge += static_cast<std::size_t>(step)) kept.push_back(edges[edge]);
  return kept;
}

std::vector<double> kept_edges(std::span<const double> edges, const Rebinning& rebinning) {
  if (edges.empty())
    throw UserError(fmt::format("--rebin: {} is no axis, as the histogram has only one", rebinning.name));
  if (rebinning.numbers.size() == 1) return every_nth_edge(edges, rebinning.numbers.front(), rebinning.name);
  std::vector<double> kept;
  for (const double wanted : rebinning.numbers) {
    const auto above = std::clamp(std::ranges::lower_bound(edges, wanted), edges.begin() + 1, edges.end() - 1);
    const double low = above[-1];
    const double high = *above;
    // The edges of equal bins are computed, and so may miss the number that a user types by a rounding.
    const double nearest = wanted - low < high - wanted ? low : high;
    const double tolerance = 1e-9 * (high - low);
    if (!(std::abs(nearest - wanted) < tolerance)) {
      throw UserError(fmt::format("--rebin: {} has no edge at {}, and a bin cannot be split; the nearest is {:.12g}",
                                  rebinning.name, wanted, nearest));
    }
    if (!kept.empty() && nearest <= kept.back())
      throw UserError(fmt::format("--rebin: the edges of {} must rise", rebinning.name));
    kept.push_back(nearest);
  }
  return kept;
}

/// For each old bin of an axis, with the underflow first, the new bin that takes it.
std::vector<std::size_t> new_bins_of(std::span<const double> old_edges, std::span<const double> new_edges) {
  std::vector<std::size_t> places{0};
  for (const double low : old_edges)
    places.push_back(static_cast<std::size_t>(std::ranges::upper_bound(new_edges, low) - new_edges.begin()));
  return places;
}

}  // namespace

Histogram with_wider_bins(const Histogram& old, const std::vector<double>& edges, const std::vector<double>& y_edges) {
  if (edges == old.edges && y_edges == old.y_edges) return old;
  Histogram made(edges, y_edges);
  const std::vector<std::size_t> rows = new_bins_of(old.edges, edges);
  const std::vector<std::size_t> columns = new_bins_of(old.y_edges, y_edges);
  const std::size_t size = made.bins.size();
  const auto place_of = [&](std::size_t bin) {
    if (bin == old.bins.size()) return size;  // The entries without a value, which a variation keeps after its bins.
    return rows[bin / columns.size()] * (y_edges.size() + 1) + columns[bin % columns.size()];
  };
  made.bins = old.bins.regrouped(size, place_of);
  made.without_value = old.without_value;
  for (const Tallies& varied : old.varied)
    made.varied.push_back(varied.size() == 0 ? varied : varied.regrouped(size + 1, place_of));
  return made;
}

void rebin(Result& result, const Rebinning& rebinning) {
  const std::vector<Flow>& flows = result.samples.front().flows;
  std::vector<PlotIndex> places = plots_named(flows, rebinning.name);
  const bool of_y = places.empty() && rebinning.name.ends_with(".y");
  if (of_y) places = plots_named(flows, rebinning.name.substr(0, rebinning.name.size() - 2));
  if (places.empty()) refuse_histogram_name(flows, rebinning.name);
  for (const auto& [region, index] : places) {
    const Histogram& first = flows[region].plots[index].histogram;
    const std::vector<double> edges = of_y ? first.edges : kept_edges(first.edges, rebinning);
    const std::vector<double> y_edges = of_y ? kept_edges(first.y_edges, rebinning) : first.y_edges;
    for (SampleResult& member : result.samples) {
      FlowPlot& plot = member.flows[region].plots[index];
      plot.histogram = with_wider_bins(plot.histogram, edges, y_edges);
      if (plot.passed) plot.passed = with_wider_bins(*plot.passed, edges, y_edges);
    }
  }
}

}  // namespace cutflow
