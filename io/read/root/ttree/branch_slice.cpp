#include <algorithm>
#include <mutex>

#include "cutflow/io/read/root/ttree/branch.hpp"

namespace cutflow::root {
namespace {

/// A basket that slices share. The first to need it unpacks it, and it is freed with the last.
struct SharedBasket {
  const Branch::Extent* extent = nullptr;
  std::mutex unpacking;
  std::optional<Basket> basket;
};

struct BranchSlice final : StoredSlice {
  /// Unpacks the basket if need be. The caller must hold its mutex.
  const Basket& unpacked(SharedBasket& shared) const {
    return shared.basket ? *shared.basket : shared.basket.emplace(branch->unpack(*shared.extent));
  }

  void unpack_idle() const override {
    for (const std::shared_ptr<SharedBasket>& shared : baskets) {
      const std::unique_lock lock(shared->unpacking, std::try_to_lock);
      if (lock) unpacked(*shared);
    }
  }

  void read(Values<double>& values) const override { read_as(values); }
  void read(Values<std::int64_t>& values) const override { read_as(values); }

  template <class T>
  void read_as(Values<T>& values) const {
    const Encoding& encoding = branch->encoding();
    values.numbers.clear();
    values.offsets.resize(end - first + 1);
    values.offsets.front() = 0;
    std::uint32_t* next_start = values.offsets.data() + 1;
    for (const std::shared_ptr<SharedBasket>& shared : baskets) {
      std::unique_lock lock(shared->unpacking);
      const Basket& basket = unpacked(*shared);
      lock.unlock();
      const Branch::Extent& extent = *shared->extent;
      const std::size_t from = std::max(first, extent.first) - extent.first;
      const std::size_t to = std::min(end, extent.end) - extent.first;
      const std::size_t before = values.numbers.size(), skipped = basket.start(from);
      const std::size_t total = before + basket.start(to) - skipped;
      branch->check_size(first, end, total);
      basket.copy_ends(from, static_cast<std::uint32_t>(before), {next_start, to - from});
      next_start += to - from;
      values.numbers.resize(total);
      located([&] { return branch->place(); },
              [&] {
                encoding.decode(basket.numbers() + skipped * encoding.width(),
                                std::span(values.numbers).subspan(before));
              });
    }
  }

  std::shared_ptr<const Branch> branch;
  std::uint64_t first = 0, end = 0;
  std::vector<std::shared_ptr<SharedBasket>> baskets;
};

}  // namespace

std::shared_ptr<const StoredSlice> Branch::slice(std::uint64_t first, std::uint64_t end, Carry& carry) const {
  auto slice = std::make_shared<BranchSlice>();
  slice->branch = std::static_pointer_cast<const Branch>(shared_from_this());
  slice->first = first;
  slice->end = end;
  // The basket in which the previous slice ended.
  auto open = std::static_pointer_cast<SharedBasket>(carry);
  for (const Extent& extent : extents(first, end)) {
    if (!open || open->extent != &extent) {
      open = std::make_shared<SharedBasket>();
      open->extent = &extent;
    }
    slice->baskets.push_back(open);
    if (extent.end <= end) open.reset();
  }
  carry = std::move(open);
  return slice;
}

}  // namespace cutflow::root
