// Reads its input as a ROOT file, column by column of every TTree and RNTuple.
// Seeds: tests/io/read/root/files/*.root. Uncompressed files let it reach further.
#include <algorithm>

#include "cutflow/io/read/root/slice.hpp"

namespace {

using namespace cutflow;

template <class Work>
void try_reading(const Work& work) {
  try {
    work();
  } catch (const UserError&) {
    return;
  }
}

/// What every user of a slice relies on.
template <class T>
void check_slice(const root::Slice& slice, std::size_t entries) {
  const root::Values<T> values = slice.read<T>();
  const bool sound = values.offsets.size() == entries + 1 && values.offsets.front() == 0 &&
                     values.offsets.back() == values.numbers.size() && std::ranges::is_sorted(values.offsets);
  if (!sound) std::abort();
}

void read_column(const root::Tree& tree, const root::Leaf& leaf) {
  constexpr std::uint64_t most_entries = 400, step = 130;
  const auto column = std::make_shared<root::Column>(tree, leaf);
  std::vector<ByteRange> ranges;
  column->stored().locate(0, tree.entries() + 1, ranges);
  root::Slicer slicer(column);
  for (std::uint64_t first = 0; first < std::min(tree.entries(), most_entries); first += step) {
    const std::uint64_t count = std::min(step, tree.entries() - first);
    const root::Slice slice = slicer.slice(first, first + count);
    if (first > 0) slice.unpack_idle_baskets();
    first == step && column->shape().encoding.is_integer() ? check_slice<std::int64_t>(slice, count)
                                                           : check_slice<double>(slice, count);
  }
}

}  // namespace

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  try_reading([&] {
    const root::File file(root::memory_storage("fuzz.root", {reinterpret_cast<const char*>(data), size}));
    for (const root::Key& key : file.keys()) {
      if (!root::is_tree_class(key.class_name)) continue;
      const root::Tree tree(file, key);
      for (const root::Leaf& leaf : tree.leaves()) try_reading([&] { read_column(tree, leaf); });
    }
  });
  return 0;
}
