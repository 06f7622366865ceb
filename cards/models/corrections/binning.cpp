#include <fmt/format.h>
#include <fmt/ranges.h>

#include "cutflow/cards/models/corrections/nodes.hpp"

namespace cutflow::cards::corrections {
namespace {

double share_of(const Axis& axis, double x) { return (x - axis.low) / (axis.high - axis.low); }

/// Follows correctionlib's order of operations, so that a value within rounding of an edge gets the same bin.
std::size_t uniform_bin(const Axis& axis, double share) {
  return std::min(static_cast<std::size_t>(static_cast<double>(axis.bins) * share), axis.bins - 1);
}

/// A bisection without branches, since the next value's bin cannot be predicted.
std::size_t bin_among_edges(const Axis& axis, double x) {
  const double* edges = axis.edges.data();
  std::size_t first = 0;
  for (std::size_t count = axis.bins; count > 1; count -= count / 2) {
    first += static_cast<std::size_t>(edges[first + count / 2] <= x) * (count / 2);
  }
  return first;
}

class Binning final : public Node {
 public:
  Binning(std::vector<Axis> axes, std::vector<Content> cells, TableFlow::Kind flow, Content outside)
      : axes_(std::move(axes)), cells_(std::move(cells)), flow_(flow), outside_(std::move(outside)) {}

  Outcome step(Inputs inputs) const override {
    std::size_t cell = 0;
    for (const Axis& axis : axes_) {
      const double x = inputs[axis.input].number;
      cell *= axis.bins;
      if (flow_ == TableFlow::Kind::wrap) {
        const double turns = share_of(axis, x), share = turns - std::floor(turns);
        if (!is_defined(share)) return {undefined};
        cell += axis.edges.empty() ? uniform_bin(axis, share)
                                   : bin_among_edges(axis, axis.low + share * (axis.high - axis.low));
      } else if (x >= axis.low && x < axis.high) {
        cell += axis.edges.empty() ? uniform_bin(axis, share_of(axis, x)) : bin_among_edges(axis, x);
      } else if (!is_defined(x)) {
        return {undefined};
      } else if (flow_ == TableFlow::Kind::clamp) {
        cell += x < axis.low ? 0 : axis.bins - 1;
      } else if (flow_ == TableFlow::Kind::value) {
        return outside_.outcome();
      } else {
        throw NoValue(axis.input,
                      fmt::format("{}: the table reaches from {} to just below {}.", x, axis.low, axis.high));
      }
    }
    return cells_[cell].outcome();
  }

 private:
  std::vector<Axis> axes_;
  std::vector<Content> cells_;
  TableFlow::Kind flow_;
  Content outside_;
};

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

NodePointer binning_node(std::vector<Axis> axes, std::vector<Content> cells, TableFlow::Kind flow, Content outside) {
  if (axes.empty()) throw UserError("a table needs at least one axis.");
  double count = 1;
  std::vector<std::size_t> shape;
  for (const Axis& axis : axes) {
    count *= static_cast<double>(shape.emplace_back(axis.bins));
    if (flow == TableFlow::Kind::wrap && !std::isfinite(axis.high - axis.low)) {
      throw UserError("an axis with an infinite edge cannot wrap around.");
    }
  }
  if (count != static_cast<double>(cells.size())) {
    throw UserError(
        fmt::format("the edges make {} bins, but there are {} values.", fmt::join(shape, " by "), cells.size()));
  }
  return std::make_unique<Binning>(std::move(axes), std::move(cells), flow, std::move(outside));
}

}  // namespace cutflow::cards::corrections
