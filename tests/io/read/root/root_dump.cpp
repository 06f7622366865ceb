// root_dump FILE TREE [ENTRIES_PER_SLICE [LEAF]]: every value of a tree or a leaf, for comparison with other readers.
// With --members for LEAF, it takes what lies within the leaves that hold no plain numbers.
// For each leaf it writes the line "path<TAB>kind<TAB>entries", where the kind is i (int64), f (double) or - (not
// numbers). Unless it is -, the count of values in each entry (int64) and then the values follow, as raw bytes.
// Standard error gets the weight, the notes, and whether the file was closed.
#include <iostream>

#include "cutflow/io/read/root/slice.hpp"

namespace {

using namespace cutflow::root;

template <class T>
void write_raw(const std::vector<T>& values) {
  std::cout.write(reinterpret_cast<const char*>(values.data()),
                  static_cast<std::streamsize>(values.size() * sizeof(T)));
}

template <class T>
void dump(const Tree& tree, const Leaf& leaf, std::uint64_t step) {
  Slicer slicer(std::make_shared<cutflow::root::Column>(tree, leaf));
  std::vector<std::int64_t> counts;
  std::vector<T> numbers;
  for (std::uint64_t first = 0; first < tree.entries(); first += step) {
    const Slice slice = slicer.slice(first, std::min(first + step, tree.entries()));
    slice.unpack_idle_baskets();
    const Values<T> values = slice.read<T>();
    for (std::size_t i = 0; i + 1 < values.offsets.size(); ++i) counts.push_back(std::ssize(values[i]));
    numbers.insert(numbers.end(), values.numbers.begin(), values.numbers.end());
  }
  write_raw(counts);
  write_raw(numbers);
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc < 3) throw cutflow::UserError("usage: root_dump FILE TREE [ENTRIES_PER_SLICE [LEAF]]");
  const File file(open_storage(argv[1]));
  const Key* key = file.find(argv[2]);
  if (key == nullptr) throw cutflow::UserError("no such tree");
  const Tree tree(file, *key);
  std::cerr << "weight " << tree.weight() << (file.surplus_bytes() == 0 ? ", closed\n" : ", not closed\n");
  for (const std::string& note : tree.notes()) std::cerr << note << '\n';
  const std::uint64_t step = argc > 3 ? std::stoull(argv[3]) : 1000;
  const bool wants_members = argc > 4 && std::string_view(argv[4]) == "--members";
  const std::vector<Leaf> leaves = wants_members ? tree.members()
                                   : argc > 4    ? std::vector{*tree.find(argv[4]).at(0)}
                                                 : tree.leaves();
  for (const Leaf& leaf : leaves) {
    const char kind = !leaf.shape ? '-' : leaf.shape->encoding.is_integer() ? 'i' : 'f';
    std::cout << leaf.path << '\t' << kind << '\t' << tree.entries() << '\n';
    if (kind == 'i') dump<std::int64_t>(tree, leaf, step);
    if (kind == 'f') dump<double>(tree, leaf, step);
  }
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
