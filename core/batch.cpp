#include "cutflow/core/batch.hpp"

#include <numeric>

namespace cutflow {

Batch::Batch(std::size_t lists, std::size_t values, std::size_t notice_count)
    : notices(notice_count), list_count_(lists), value_count_(values) {}

void Batch::start(EventBatch& input) {
  input_ = &input;
  const std::size_t events = input.events.size();
  // Old contents may stay: a stage writes its slots before another reads them, and none writes the default slots.
  lists_.resize(std::max(lists_.size(), events * list_count_));
  values_.resize(std::max(values_.size(), events * value_count_), undefined);
  alive.resize(events);
  std::iota(alive.begin(), alive.end(), 0U);
  members_.clear();
  composites_.clear();
}

void Batch::set_lists(ListSlot list, ValueSlot count, ObjectList objects, std::span<const std::uint32_t> starts) {
  const ObjectList kept = members_.store(objects);
  for (std::size_t i = 0; i < alive.size(); ++i) {
    const std::uint32_t size = starts[i + 1] - starts[i];
    lists_[alive[i] * list_count_ + list.index] = kept.subspan(starts[i], size);
    values_[alive[i] * value_count_ + count.index] = size;
  }
}

}  // namespace cutflow
