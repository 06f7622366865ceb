#pragma once

#include <array>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "cutflow/core/tally.hpp"

namespace cutflow {

/// An array of tallies, such as the bins of a histogram. A result may hold a hundred million, so they are packed into
/// a table of fixed-point numbers, each column just wide enough to be exact. Copies share that table.
class Tallies {
 public:
  class Builder;

  /// So many empty tallies.
  explicit Tallies(std::size_t size = 0) : size_(size) {}
  explicit Tallies(std::span<const Tally> tallies);

  std::size_t size() const { return size_; }
  bool has_events() const { return table_ != nullptr; }
  Tally operator[](std::size_t i) const;
  /// These two are quicker than unpacking the whole tally.
  std::uint64_t events(std::size_t i) const;
  double sum_w(std::size_t i) const;
  std::vector<Tally> unpacked() const;
  /// Calls visit(i, tally) for each tally that has events, in rising order.
  void for_each(const std::function<void(std::size_t, const Tally&)>& visit) const;

  /// The other must have the same size.
  Tallies& operator+=(const Tallies& other);
  /// The first `size` tallies, with empty ones after them if there are too few.
  Tallies resized(std::size_t size) const;
  /// An array of `size` tallies, in which each of these is added to the one at place_of(i), if there is such a place.
  Tallies regrouped(std::size_t size, const std::function<std::size_t(std::size_t)>& place_of) const;

  /// The table, as docs/result-files.md describes it. It is empty if no tally has events.
  std::string_view bytes() const;
  /// Absent if the bytes are no table for so many tallies.
  static std::optional<Tallies> from_bytes(std::size_t size, std::string_view bytes);

 private:
  std::shared_ptr<const std::uint8_t[]> table_;
  std::size_t size_;
};

/// Packs tallies that come one by one.
class Tallies::Builder {
 public:
  /// The places must rise. A tally without events is left out.
  void add(std::size_t place, const Tally& tally);
  /// Leaves the builder empty, for the next array.
  Tallies finish(std::size_t size);

 private:
  std::vector<std::array<std::uint64_t, 4>> counts_;  ///< For each row: its place, and its three counts.
  std::vector<std::uint8_t> sums_;  ///< For each sum of each row: its scale, its width, and so many bytes.
};

}  // namespace cutflow
