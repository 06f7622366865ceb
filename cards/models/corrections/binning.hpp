#pragma once

#include <compare>

#include "cutflow/cards/models/corrections/lookup.hpp"

namespace cutflow::cards::corrections {

/// The constructors throw a UserError for faulty edges, to which the caller adds the place.
struct Axis {
  Axis(std::size_t input_index, std::vector<double> rising_edges);
  /// An axis with bins of equal width.
  Axis(std::size_t input_index, std::size_t count, double from, double to);

  bool holds(double x) const { return x >= low && x < high; }
  // NOLINTNEXTLINE(modernize-use-nullptr): clang-tidy 14 takes the 0 in the generated comparisons for a pointer.
  auto operator<=>(const Axis&) const = default;

  std::size_t input, bins;
  double low, high;
  std::vector<double> edges;  ///< Empty if the widths are equal.
};

/// The tables of a correction that have the same axes and the same kind of flow.
class Binning final : public Node {
 public:
  Binning(std::vector<Axis> axes, TableFlow::Kind flow);

  /// Adds a table, or throws a UserError. `outside` is its result beyond the edges, if the flow asks for one.
  Content add_instance(std::span<const Content> cells, Content outside);

  void step(const Lookup& lookup, Rows rows) const override;

 private:
  bool apply_flow(const Lookup& lookup, Row row) const;

  std::vector<Axis> axes_;
  TableFlow::Kind flow_;
  std::vector<Content> cells_;    ///< Table after table, with the last axis fastest.
  std::vector<Content> outside_;  ///< For each table.
};

}  // namespace cutflow::cards::corrections
