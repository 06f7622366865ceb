#include "cutflow/io/read/root/slice.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "cutflow/core/limits.hpp"

namespace cutflow::root {

const Basket& Slice::unpacked(SharedBasket& shared) const {
  return shared.basket ? *shared.basket : shared.basket.emplace(column_->unpack(*shared.extent));
}

void Slice::unpack_idle_baskets() const {
  for (const std::shared_ptr<SharedBasket>& shared : baskets_) {
    const std::unique_lock lock(shared->unpacking, std::try_to_lock);
    if (lock) unpacked(*shared);
  }
}

template <class T>
Values<T> Slice::read() const {
  const Encoding& encoding = column_->shape().encoding;
  Values<T> values{{}, UnsetVector<std::uint32_t>(end_ - first_ + 1)};
  values.starts.front() = 0;
  std::uint32_t* next_start = values.starts.data() + 1;
  for (const std::shared_ptr<SharedBasket>& shared : baskets_) {
    std::unique_lock lock(shared->unpacking);
    const Basket& basket = unpacked(*shared);
    lock.unlock();
    const Column::Extent& extent = *shared->extent;
    const std::size_t first = std::max(first_, extent.first) - extent.first;
    const std::size_t end = std::min(end_, extent.end) - extent.first;
    const std::size_t before = values.numbers.size(), skipped = basket.start(first);
    const std::size_t total = before + basket.start(end) - skipped;
    if (total > limits::root_batch_values) {
      throw UserError(fmt::format("{}: entries {} to {} hold more than {} values, which is the limit", column_->place(),
                                  first_, end_ - 1, limits::root_batch_values));
    }
    basket.copy_ends(first, static_cast<std::uint32_t>(before), {next_start, end - first});
    next_start += end - first;
    values.numbers.resize(total);
    located([&] { return column_->place(); },
            [&] {
              encoding.decode(basket.numbers() + skipped * encoding.width(), std::span(values.numbers).subspan(before));
            });
  }
  return values;
}

template Values<double> Slice::read() const;
template Values<std::int64_t> Slice::read() const;

Slice Slicer::slice(std::uint64_t first, std::uint64_t end) {
  Slice slice;
  slice.column_ = column_;
  slice.first_ = first;
  slice.end_ = end;
  const std::vector<Column::Extent>& extents = column_->extents();
  auto extent = std::ranges::upper_bound(extents, first, {}, &Column::Extent::end);
  for (; extent != extents.end() && extent->first < end; ++extent) {
    if (!open_ || open_->extent != &*extent) {
      open_ = std::make_shared<Slice::SharedBasket>();
      open_->extent = &*extent;
    }
    slice.baskets_.push_back(open_);
    if (extent->end <= end) open_.reset();
  }
  return slice;
}

}  // namespace cutflow::root
