#include "cutflow/io/read/root/slice.hpp"

namespace cutflow::root {

std::vector<Slicer> Slicer::in_step(std::span<const std::shared_ptr<const Column>> columns, std::uint64_t /*first*/,
                                    std::uint64_t /*end*/) {
  return {columns.begin(), columns.end()};
}

Slice Slicer::slice(std::uint64_t first, std::uint64_t end) {
  Slice slice;
  slice.stored_ = column_->stored().slice(first, end, carry_);
  return slice;
}

}  // namespace cutflow::root
