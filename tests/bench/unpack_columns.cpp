// unpack_columns FILE TREE [COLUMN...]: the CPU time of unpacking alone, which is the limit of any selection that needs
// these columns. It opens the tree, turns the columns into doubles batch by batch, and does nothing with them.
// It prints JSON, with the least of several rounds.
#include <fmt/format.h>

#include <algorithm>
#include <ctime>

#include "cutflow/io/base/allocator.hpp"
#include "cutflow/io/read/root/slice.hpp"

namespace {

using namespace cutflow::root;

double cpu_seconds() { return static_cast<double>(std::clock()) / CLOCKS_PER_SEC; }

struct Round {
  double opening = 0, unpacking = 0;
  std::uint64_t values = 0;
};

Round timed_round(const std::string& path, const std::string& tree_name, std::span<char*> names) {
  constexpr std::uint64_t batch_entries = 1024;
  const double start = cpu_seconds();
  std::vector<std::shared_ptr<const Column>> columns;
  std::uint64_t entries = 0;
  {
    const File file(open_storage(path));
    const Key* key = file.find(tree_name);
    if (key == nullptr) throw cutflow::UserError("there is no tree " + tree_name);
    const Tree tree(file, *key);
    entries = tree.entries();
    for (const std::string name : names) {
      const std::vector<const Leaf*> leaves = tree.find(name);
      if (leaves.size() != 1) throw cutflow::UserError("there is not just one column " + name);
      columns.push_back(std::make_shared<Column>(tree, *leaves.front()));
    }
  }
  Round round{cpu_seconds() - start};
  std::vector<Slicer> slicers = Slicer::in_step(columns, 0, entries);
  Values<double> values;
  for (std::uint64_t first = 0; first < entries; first += batch_entries) {
    for (Slicer& slicer : slicers) {
      slicer.slice(first, std::min(first + batch_entries, entries)).read(values);
      round.values += values.numbers.size();
    }
  }
  round.unpacking = cpu_seconds() - start - round.opening;
  return round;
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc < 3) throw cutflow::UserError("usage: unpack_columns FILE TREE [COLUMN...]");
  cutflow::keep_freed_memory();
  constexpr int least_rounds = 3;
  constexpr double least_seconds = 0.5;
  Round best{1e9, 1e9};
  for (int done = 0; done < least_rounds || cpu_seconds() < least_seconds; ++done) {
    const Round round = timed_round(argv[1], argv[2], {argv + 3, argv + argc});
    best = {std::min(best.opening, round.opening), std::min(best.unpacking, round.unpacking), round.values};
  }
  fmt::print("{{\"opening_seconds\": {:.6f}, \"unpacking_seconds\": {:.6f}, \"values\": {}}}\n", best.opening,
             best.unpacking, best.values);
  return 0;
} catch (const std::exception& error) {
  fmt::print(stderr, "{}\n", error.what());
  return 1;
}
