#include "cutflow/io/read/root/rntuple/field_column.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "cutflow/io/read/root/bulk.hpp"

namespace cutflow::root::rntuple {
namespace {

using Run = FieldColumn::Run;

/// Keeps pages in memory for all the slices that end within one page of the index, or of the values if there is no
/// index. Which pages of values a slice needs is known only once the index is unpacked.
struct Shelf {
  void keep(const std::shared_ptr<Page>& page) {
    const std::lock_guard lock(mutex);
    if (std::find(pages.rbegin(), pages.rend(), page) == pages.rend()) pages.push_back(page);
  }

  const PagePlace* leading_page = nullptr;
  std::mutex mutex;
  std::vector<std::shared_ptr<Page>> pages;
};

struct FieldSlice final : StoredSlice {
  /// Calls use(place, page, first element within it, count) for the pages with these elements. The page is null where
  /// all are zero. Unless it may wait, it skips pages that another thread is unpacking, and then returns false.
  template <class Use>
  bool each_page(const Series& series, std::size_t cluster, std::uint64_t from, std::uint64_t to, bool wait,
                 const Use& use) const {
    bool all = true;
    for (const PagePlace& place : series.pages(cluster, from, to)) {
      const std::shared_ptr<Page> page = place.all_zero ? nullptr : series.page(place);
      if (page) {
        earlier_shelf->keep(page);
        if (place.end >= to && shelf != earlier_shelf) shelf->keep(page);
        std::unique_lock lock(page->unpacking, std::defer_lock);
        if (wait) lock.lock();
        if (!wait && !lock.try_lock()) {
          all = false;
          continue;
        }
        series.unpack(place, *page);
      }
      const std::uint64_t start = std::max(from, place.first);
      use(place, page.get(), start - place.first, std::min(to, place.end) - start);
    }
    return all;
  }

  /// Reads the offsets of the lists from `from` up to `to`, and the end of the last.
  bool read_bounds(const Series& index, std::size_t cluster, std::uint64_t from, std::uint64_t to, bool wait,
                   std::uint32_t* bounds) const {
    std::uint32_t* next = bounds;
    if (from == 0) *next++ = 0;
    return each_page(index, cluster, from == 0 ? 0 : from - 1, to, wait,
                     [&](const PagePlace&, const Page* page, std::size_t start, std::size_t count) {
                       page != nullptr ? std::copy_n(&page->ends[start], count, next) : std::fill_n(next, count, 0);
                       if (wait && next != bounds && *next < next[-1]) damaged("the offsets are out of order");
                       next += count;
                     });
  }

  /// Converts positions among the lists of an inner index to positions among the items of those lists.
  void follow(const Series& index, std::size_t cluster, std::span<std::uint32_t> places) const {
    const std::uint32_t from = places.front(), to = places.back();
    if (to > index.elements(cluster)) damaged("the offsets do not fit the count of lists");
    column->check_size(first, end, to - from);
    UnsetVector<std::uint32_t> bounds(std::size_t{to - from} + 1);
    read_bounds(index, cluster, from, to, true, bounds.data());
    for (std::uint32_t& place : places) place = bounds[place - from];
  }

  template <class T>
  void read_elements(std::size_t cluster, std::uint64_t from, std::span<T> numbers) const {
    const Series& series = *column->parts().values;
    if (series.is_index()) {
      UnsetVector<std::uint32_t> bounds(numbers.size() + 1);
      read_bounds(series, cluster, from, from + numbers.size(), true, bounds.data());
      const std::uint32_t* const bound = bounds.data();
      T* const lengths = numbers.data();
#pragma omp simd
      for (std::size_t i = 0; i < numbers.size(); ++i) lengths[i] = bound[i + 1] - bound[i];
      return;
    }
    each_page(series, cluster, from, from + numbers.size(), true,
              [&](const PagePlace& place, const Page* page, std::size_t start, std::size_t count) {
                if (page == nullptr) {
                  std::ranges::fill(numbers.first(count), 0);
                } else {
                  series.type(place).decode(page->bytes.bytes(), place.end - place.first, start, numbers.first(count));
                }
                numbers = numbers.subspan(count);
              });
  }

  template <class Work>
  auto in_place(const Work& work) const {
    return located([&] { return fmt::format("{}, entries {} to {}", column->place(), first, end - 1); }, work);
  }

  template <class T>
  void read_as(Values<T>& values) const {
    const FieldColumn::Parts& parts = column->parts();
    values.numbers.clear();
    values.offsets.resize(end - first + 1);
    values.offsets.front() = 0;
    std::uint32_t* offsets = values.offsets.data();
    for (const Run& run : runs) {
      const std::size_t entries = run.end - run.first, before = values.numbers.size();
      std::uint64_t from = run.first, to = run.end;
      if (parts.index) {
        in_place([&] {
          read_bounds(*parts.index, run.cluster, run.first, run.end, true, offsets);
          for (const auto& inner : parts.inner) follow(*inner, run.cluster, {offsets, entries + 1});
          from = offsets[0];
          to = offsets[entries];
          const std::uint64_t stored = parts.values->elements(run.cluster);
          if (run.end == run.cluster_entries ? to * parts.group != stored : to * parts.group > stored) {
            damaged("the offsets do not fit the count of values");
          }
        });
      }
      column->check_size(first, end, before + (to - from) * parts.group);
      const auto group = static_cast<std::uint32_t>(parts.group), origin = static_cast<std::uint32_t>(before);
      if (!parts.index) {
        bulk::fill_offsets(origin, group, {offsets, entries + 1});
      } else if (const std::uint32_t shift = origin - offsets[0] * group; group == 1) {
        bulk::shift_offsets(offsets, shift, {offsets, entries + 1});
      } else {
        for (std::size_t i = 0; i <= entries; ++i) offsets[i] = offsets[i] * group + shift;
      }
      offsets += entries;
      values.numbers.resize(*offsets);
      in_place([&] { read_elements(run.cluster, from * parts.group, std::span(values.numbers).subspan(before)); });
    }
  }

  void read(Values<double>& values) const override { read_as(values); }
  void read(Values<std::int64_t>& values) const override { read_as(values); }

  void unpack_idle() const override {
    const FieldColumn::Parts& parts = column->parts();
    in_place([&] {
      for (const Run& run : runs) {
        std::uint64_t from = run.first, to = run.end;
        if (parts.index) {
          std::array<std::uint32_t, 2> bounds{};
          if (!read_bounds(*parts.index, run.cluster, from, from, false, &bounds[0]) ||
              !read_bounds(*parts.index, run.cluster, to, to, false, &bounds[1])) {
            continue;
          }
          std::tie(from, to) = std::pair(bounds[0], bounds[1]);
        }
        const Series& next = parts.inner.empty() ? *parts.values : *parts.inner.front();
        const std::uint64_t group = parts.inner.empty() ? parts.group : 1;
        each_page(next, run.cluster, from * group, to * group, false, [](auto&&...) {});
      }
    });
  }

  std::shared_ptr<const FieldColumn> column;
  std::uint64_t first = 0, end = 0;
  std::vector<Run> runs;
  std::shared_ptr<Shelf> earlier_shelf, shelf;  ///< The previous slice's, and its own. Usually the same.
};

}  // namespace

FieldColumn::FieldColumn(std::shared_ptr<const Storage> file, std::string where, Parts parts,
                         const Description& description)
    : StoredColumn(std::move(file), std::move(where)), parts_(std::move(parts)) {
  for (const Cluster& cluster : description.clusters) cluster_starts_.push_back(cluster.end);
}

double FieldColumn::entry_bytes() const {
  constexpr double offset_bytes = 4;
  return parts_.values->bytes() / (static_cast<double>(cluster_starts_.back()) + 1) + (parts_.index ? offset_bytes : 0);
}

std::vector<Run> FieldColumn::runs(std::uint64_t first, std::uint64_t end) const {
  std::vector<Run> found;
  while (first < end) {
    const auto next = std::ranges::upper_bound(cluster_starts_, first);
    const std::uint64_t start = next[-1], stop = std::min(end, *next);
    found.push_back(
        {static_cast<std::size_t>(next - cluster_starts_.begin() - 1), first - start, stop - start, *next - start});
    first = stop;
  }
  return found;
}

std::shared_ptr<const StoredSlice> FieldColumn::slice(std::uint64_t first, std::uint64_t end, Carry& carry) const {
  auto slice = std::make_shared<FieldSlice>();
  slice->column = std::static_pointer_cast<const FieldColumn>(shared_from_this());
  slice->first = first;
  slice->end = end;
  slice->runs = runs(first, end);
  if (slice->runs.empty()) return slice;
  const Run& last = slice->runs.back();
  const std::uint64_t stop = last.end * (parts_.index ? 1 : parts_.group);
  const PagePlace* leading = (parts_.index ? parts_.index : parts_.values)->pages(last.cluster, stop - 1, stop).data();
  slice->shelf = slice->earlier_shelf = std::static_pointer_cast<Shelf>(carry);
  if (!slice->shelf || slice->shelf->leading_page != leading) {
    carry = slice->shelf = std::make_shared<Shelf>();
    slice->shelf->leading_page = leading;
    if (!slice->earlier_shelf) slice->earlier_shelf = slice->shelf;
  }
  return slice;
}

void FieldColumn::locate(std::uint64_t first, std::uint64_t end, std::vector<ByteRange>& ranges) const {
  for (const Run& run : runs(first, std::min(end, cluster_starts_.back()))) {
    const auto add = [&](const Series& series, std::uint64_t from, std::uint64_t to) {
      for (const PagePlace& place : series.pages(run.cluster, from, to)) {
        if (!place.all_zero) ranges.push_back(place.stored);
      }
    };
    const std::uint64_t before = run.first == 0 ? 0 : run.first - 1;
    if (!parts_.index) {
      add(*parts_.values, before * parts_.group, run.end * parts_.group);
      continue;
    }
    add(*parts_.index, before, run.end);
    // Without the index, one can only suppose that the values are spread about evenly over the entries.
    const auto add_share = [&](const Series& series) {
      const std::uint64_t all = series.elements(run.cluster), margin = all / 16 + 1;
      const auto element = [&](std::uint64_t entry) {
        return static_cast<std::uint64_t>(static_cast<double>(entry) / static_cast<double>(run.cluster_entries) *
                                          static_cast<double>(all));
      };
      add(series, element(run.first) - std::min(element(run.first), margin), element(run.end) + margin);
    };
    for (const auto& inner : parts_.inner) add_share(*inner);
    add_share(*parts_.values);
  }
}

}  // namespace cutflow::root::rntuple
