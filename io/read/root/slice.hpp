#pragma once

#include <mutex>

#include "cutflow/io/read/root/column.hpp"

namespace cutflow::root {

/// The numbers of consecutive entries.
template <class T>
struct Values {
  UnsetVector<T> numbers;
  UnsetVector<std::uint32_t> starts;  ///< Of each entry in `numbers`, and the end of the last.

  std::size_t size(std::size_t entry) const { return starts[entry + 1] - starts[entry]; }
  std::span<const T> operator[](std::size_t entry) const { return {numbers.data() + starts[entry], size(entry)}; }
};

/// Consecutive entries of a column, not yet read. Slices share the baskets that they have in common: the first to need
/// one unpacks it, and it is freed with the last. Different slices may be used on different threads.
class Slice {
 public:
  /// Unpacks the baskets that no other thread is at. Doing so for all columns first keeps threads from queueing.
  void unpack_idle_baskets() const;
  /// T is double, or std::int64_t for a column of integers.
  template <class T>
  Values<T> read() const;

 private:
  friend class Slicer;

  struct SharedBasket {
    const Column::Extent* extent = nullptr;
    std::mutex unpacking;
    std::optional<Basket> basket;
  };

  /// With the basket's mutex held.
  const Basket& unpacked(SharedBasket& shared) const;

  std::shared_ptr<const Column> column_;
  std::uint64_t first_ = 0, end_ = 0;
  std::vector<std::shared_ptr<SharedBasket>> baskets_;
};

/// Cuts a column into slices, without reading from the file.
class Slicer {
 public:
  explicit Slicer(std::shared_ptr<const Column> column) : column_(std::move(column)) {}

  /// The entries from first up to end, which the tree must have.
  Slice slice(std::uint64_t first, std::uint64_t end);

 private:
  std::shared_ptr<const Column> column_;
  std::shared_ptr<Slice::SharedBasket> open_;  ///< The one that the last slice ended within.
};

}  // namespace cutflow::root
