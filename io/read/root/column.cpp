#include "cutflow/io/read/root/column.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "cutflow/core/text.hpp"
#include "cutflow/io/read/root/slice.hpp"

namespace cutflow::root {

Column::Column(const Tree& tree, const Leaf& leaf) : storage_(tree.storage()), name_(leaf.name) {
  if (!leaf.shape) throw UserError(fmt::format("{} holds {}, not plain numbers", place(), text::quoted(leaf.holds)));
  shape_ = *leaf.shape;
  const Instance& branch = *leaf.branch;
  located([&] { return place(); },
          [&] {
            if (!branch.text("fFileName").empty()) {
              throw UserError("its values are in another file, " + text::quoted(branch.text("fFileName")));
            }
            if (static_cast<std::uint64_t>(branch.integer("fEntries")) != tree.entries()) {
              throw UserError(
                  fmt::format("it has {} entries, but its tree has {}", branch.integer("fEntries"), tree.entries()));
            }
            find_extents(branch, tree.entries());
            entry_bytes_ = static_cast<double>(branch.integer("fTotBytes")) / (static_cast<double>(tree.entries()) + 1);
          });
  if (shape_.form != EntryShape::Form::counted || leaf.counter == nullptr) return;
  const auto counter = std::ranges::find(tree.leaves(), leaf.counter, &Leaf::leaf);
  if (counter != tree.leaves().end() && counter->is_scalar()) counter_ = std::make_shared<Column>(tree, *counter);
}

std::string Column::place() const { return fmt::format("{}: branch {}", storage_->name(), text::quoted(name_)); }

void Column::find_extents(const Instance& branch, std::uint64_t entries) {
  const std::vector<std::int64_t> firsts = branch.integers("fBasketEntry"), seeks = branch.integers("fBasketSeek"),
                                  sizes = branch.integers("fBasketBytes");
  const std::span<const Instance* const> embedded = branch.list("fBaskets");
  // The basket that was being filled comes after those that were written out.
  const auto written = static_cast<std::uint64_t>(branch.integer("fWriteBasket"));
  if (written > firsts.size() || seeks.size() != firsts.size() || sizes.size() != firsts.size()) {
    damaged("the table of baskets is too short");
  }
  std::uint64_t first = 0;
  for (std::size_t i = 0; i <= written && first < entries; ++i) {
    const std::uint64_t end = i < written && i + 1 < firsts.size() ? firsts[i + 1] : entries;
    if (i == firsts.size() || static_cast<std::uint64_t>(firsts[i]) != first || end < first || end > entries) {
      damaged("the table of baskets is out of order");
    }
    if (end == first) continue;
    Extent& extent = extents_.emplace_back(Extent{first, end});
    if (i < written && seeks[i] != 0) {
      extent.seek = seeks[i];
      extent.bytes = sizes[i];
    } else if (i < embedded.size() && embedded[i] != nullptr && std::ranges::count(embedded, embedded[i]) == 1) {
      extent.embedded = embedded[i]->raw;
    } else {
      damaged(fmt::format("no basket holds entries {} to {}", first, end - 1));
    }
    first = end;
  }
}

Basket Column::unpack(const Extent& extent) const {
  const auto where = [&] {
    return fmt::format("{}, entries {} to {}, {}", place(), extent.first, extent.end - 1,
                       extent.seek == 0 ? "within the tree" : fmt::format("at byte {}", extent.seek));
  };
  return located(where, [&] {
    RawBasket raw = extent.seek == 0 ? read_embedded_basket(extent.embedded)
                                     : read_basket(StoredRecord(*storage_, extent.seek, extent.bytes));
    if (raw.entries != extent.end - extent.first) damaged(fmt::format("the basket has {} entries", raw.entries));
    if (raw.offsets.empty() && counter_) raw.offsets = offsets_from_counter(extent, raw.data_bytes);
    return Basket(std::move(raw), shape_);
  });
}

UnsetVector<std::uint32_t> Column::offsets_from_counter(const Extent& extent, std::uint32_t data_bytes) const {
  constexpr std::uint64_t step = 1 << 16;
  const std::uint64_t element_bytes = shape_.group * shape_.encoding.width();
  UnsetVector<std::uint32_t> offsets{0};
  Slicer slicer(counter_);
  for (std::uint64_t first = extent.first; first < extent.end; first += step) {
    const Values<std::int64_t> counts = slicer.slice(first, std::min(first + step, extent.end)).read<std::int64_t>();
    for (const std::int64_t count : counts.numbers) {
      if (static_cast<std::uint64_t>(count) > (data_bytes - offsets.back()) / element_bytes) {
        damaged("its counter " + text::quoted(counter_->name()) + " gives more values than the basket holds");
      }
      offsets.push_back(offsets.back() + count * element_bytes);
    }
  }
  return offsets;
}

}  // namespace cutflow::root
