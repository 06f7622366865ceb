#pragma once

#include <algorithm>
#include <array>
#include <tuple>

#include "cutflow/io/read/root/table.hpp"

/// Numbers in memory, in the machine's own types.
namespace cutflow::columnar {

/// NumPy's name for each NumberType up to float64.
inline constexpr std::array<std::string_view, 11> numpy_types{"bool",   "int8",  "uint8",  "int16",   "uint16", "int32",
                                                              "uint32", "int64", "uint64", "float32", "float64"};

/// Calls use(T()), where T is the C++ type for `type`.
template <class Use>
void with_type(root::NumberType type, const Use& use) {
  using Types = std::tuple<std::uint8_t, std::int8_t, std::uint8_t, std::int16_t, std::uint16_t, std::int32_t,
                           std::uint32_t, std::int64_t, std::uint64_t, float, double>;
  int code = 0;
  const auto use_if_chosen = [&](auto each) {
    if (code++ == static_cast<int>(type)) use(each);
  };
  std::apply([&](auto... each) { (use_if_chosen(each), ...); }, Types());
}

/// A column whose numbers lie end to end.
struct ArrayView {
  root::Shape shape;
  const void* numbers = nullptr;
  const std::int64_t* offsets = nullptr;  ///< Where each entry starts, in groups. Null if all have one length.
  std::uint64_t entries = 0;

  std::uint64_t start(std::uint64_t entry) const {
    return shape.group * (shape.varies ? static_cast<std::uint64_t>(offsets[entry]) : entry);
  }

  /// Adds the entries from `first` up to `end` to the values.
  template <class Wanted>
  void append_to(root::Values<Wanted>& values, std::uint64_t first, std::uint64_t end) const {
    const std::size_t before = values.numbers.size();
    const std::size_t earlier = std::max<std::size_t>(values.offsets.size(), 1) - 1;
    values.offsets.resize(earlier + end - first + 1);
    for (std::uint64_t entry = first; entry <= end; ++entry)
      values.offsets[earlier + entry - first] = static_cast<std::uint32_t>(before + start(entry) - start(first));
    values.numbers.resize(before + start(end) - start(first));
    with_type(shape.encoding.type, [&]<class T>(T) {
      const T* typed = static_cast<const T*>(numbers);
      std::transform(typed + start(first), typed + start(end), values.numbers.data() + before,
                     [](T x) { return static_cast<Wanted>(x); });
    });
  }
};

}  // namespace cutflow::columnar
