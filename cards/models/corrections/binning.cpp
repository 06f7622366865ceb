#include "cutflow/cards/models/corrections/binning.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace cutflow::cards::corrections {
namespace {

double share_of(const Axis& axis, double x) { return (x - axis.low) / (axis.high - axis.low); }

/// Follows correctionlib's order of operations, so that a value within rounding of an edge gets the same bin.
std::size_t uniform_bin(const Axis& axis, double share) {
  return std::min(static_cast<std::size_t>(static_cast<double>(axis.bins) * share), axis.bins - 1);
}

/// The share of the axis that lies below x, if the axis repeats for ever. Undefined for an infinite x.
double wrapped_share(const Axis& axis, double x) {
  const double turns = share_of(axis, x);
  return turns - std::floor(turns);
}

/// Bisects for all values in step and without branches, as one search alone would keep the processor waiting.
void search_edges(const Axis& axis, std::span<const double> values, PerRow<std::size_t>& bins) {
  std::fill_n(bins.begin(), values.size(), 0);
  for (std::size_t count = axis.bins; count > 1; count -= count / 2) {
    const std::size_t half = count / 2;
    const double* middles = axis.edges.data() + half;
#pragma GCC unroll 4
    for (std::size_t i = 0; i < values.size(); ++i) {
      bins[i] += static_cast<std::size_t>(middles[bins[i]] <= values[i]) * half;
    }
  }
}

/// A value beyond the edges gets the nearest bin, unless the axis wraps around. The values may be overwritten.
void find_bins(const Axis& axis, bool wraps, std::span<double> values, PerRow<std::size_t>& bins) {
  if (axis.edges.empty()) {
    for (std::size_t i = 0; i < values.size(); ++i) {
      const double share = wraps ? wrapped_share(axis, values[i]) : share_of(axis, values[i]);
      bins[i] = uniform_bin(axis, share > 0 ? std::min(share, 1.0) : 0);
    }
    return;
  }
  if (wraps) {
    for (double& x : values) x = axis.low + wrapped_share(axis, x) * (axis.high - axis.low);
  }
  search_edges(axis, values, bins);
}

}  // namespace

Axis::Axis(std::size_t input_index, std::vector<double> rising_edges)
    : input(input_index), bins(rising_edges.size() - 1), low(0), high(0), edges(std::move(rising_edges)) {
  if (edges.size() < 2) throw UserError("there must be at least two edges.");
  for (std::size_t i = 0; i < bins; ++i) {
    if (!(edges[i] < edges[i + 1])) {
      throw UserError(fmt::format("the edges must rise, but {} follows {}.", edges[i + 1], edges[i]));
    }
  }
  low = edges.front();
  high = edges.back();
}

Axis::Axis(std::size_t input_index, std::size_t count, double from, double to)
    : input(input_index), bins(count), low(from), high(to) {
  if (bins == 0) throw UserError("there must be at least one bin.");
  if (!(low < high && std::isfinite(high - low))) {
    throw UserError(fmt::format("bins of equal width need a finite, rising range, not {} to {}.", low, high));
  }
}

Binning::Binning(std::vector<Axis> axes, TableFlow::Kind flow) : axes_(std::move(axes)), flow_(flow) {}

Content Binning::add_instance(std::span<const Content> cells, Content outside) {
  if (axes_.empty()) throw UserError("a table needs at least one axis.");
  double count = 1;
  std::vector<std::size_t> shape;
  for (const Axis& axis : axes_) {
    count *= static_cast<double>(shape.emplace_back(axis.bins));
    if (flow_ == TableFlow::Kind::wrap && !std::isfinite(axis.high - axis.low)) {
      throw UserError("an axis with an infinite edge cannot wrap around.");
    }
  }
  if (count != static_cast<double>(cells.size())) {
    throw UserError(
        fmt::format("the edges make {} bins, but there are {} values.", fmt::join(shape, " by "), cells.size()));
  }
  cells_.insert(cells_.end(), cells.begin(), cells.end());
  outside_.push_back(outside);
  return {.node = this, .instance = outside_.size() - 1};
}

void Binning::step(const Lookup& lookup, Rows rows) const {
  PerRow<std::size_t> cells, bins;
  PerRow<double> values;
  bool needs_flow = false;
  for (std::size_t i = 0; i < rows.size(); ++i) cells[i] = lookup.contents[rows[i]].instance;
  for (const Axis& axis : axes_) {
    const double* column = lookup.inputs[axis.input].numbers;
    const std::span own(values.data(), rows.size());
    for (std::size_t i = 0; i < rows.size(); ++i) own[i] = column[rows[i]];
    // The search clamps by itself.
    needs_flow = needs_flow || (flow_ != TableFlow::Kind::clamp &&
                                !std::ranges::all_of(own, [&](double x) { return axis.holds(x); }));
    find_bins(axis, flow_ == TableFlow::Kind::wrap, own, bins);
    for (std::size_t i = 0; i < rows.size(); ++i) cells[i] = cells[i] * axis.bins + bins[i];
  }
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (!needs_flow || !apply_flow(lookup, rows[i])) lookup.contents[rows[i]] = cells_[cells[i]];
  }
}

/// Gives a row that lies in no bin its content, and returns whether it did.
bool Binning::apply_flow(const Lookup& lookup, Row row) const {
  Content& content = lookup.contents[row];
  for (const Axis& axis : axes_) {
    const double x = lookup.inputs[axis.input].numbers[row];
    if (axis.holds(x)) continue;
    if (flow_ == TableFlow::Kind::wrap) {
      if (is_defined(wrapped_share(axis, x))) continue;
      content = {undefined};
    } else if (flow_ == TableFlow::Kind::value) {
      content = outside_[content.instance];
    } else {
      lookup.fail(row, axis.input,
                  fmt::format("{}: the table reaches from {} to just below {}.", x, axis.low, axis.high));
    }
    return true;
  }
  return false;
}

}  // namespace cutflow::cards::corrections
