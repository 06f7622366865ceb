#include "cutflow/io/read/columnar/stored_sums.hpp"

#include <fmt/format.h>

#include <numeric>

#include "cutflow/core/error.hpp"
#include "cutflow/core/text.hpp"
#include "cutflow/io/read/columnar/branches.hpp"

namespace cutflow::columnar {

std::optional<double> constant_in(const root::Tree& tree, const std::string& branch) {
  if (tree.entries() == 0) return std::nullopt;
  std::optional<double> value;
  for (const std::uint64_t entry : {std::uint64_t{0}, tree.entries() / 2, tree.entries() - 1}) {
    const UnsetVector<double> numbers = values_of(tree, branch, entry, entry + 1).numbers;
    if (numbers.size() != 1 || numbers[0] != value.value_or(numbers[0])) return std::nullopt;
    value = numbers[0];
  }
  return value;
}

double checked_constant(const root::Tree& tree, const std::string& branch) {
  std::optional<double> value;
  std::string error;
  scan(tree, branch, tree.entries(), [&](std::uint64_t first, const root::Values<double>& values) {
    for (std::size_t entry = 0; entry + 1 < values.offsets.size() && error.empty(); ++entry) {
      if (values.size(entry) != 1) {
        error = fmt::format("entry {} has {} values", first + entry, values.size(entry));
      } else if (!value) {
        value = values[entry].front();
      } else if (values[entry].front() != *value) {
        error = fmt::format("it is {:.9g} in entry 0, but {:.9g} in entry {}", *value, values[entry].front(),
                            first + entry);
      }
    }
    return !error.empty();
  });
  if (error.empty()) return value.value();
  throw UserError(fmt::format("{}: the branch {} normalises the sample, but is not constant: {}",
                              tree.storage()->name(), text::quoted(branch), error));
}

double total_of(const root::Tree& tree, const std::string& branch) {
  double total = 0;
  scan(tree, branch, tree.entries(), [&](std::uint64_t, const root::Values<double>& values) {
    total = std::accumulate(values.numbers.begin(), values.numbers.end(), total);
    return false;
  });
  return total;
}

std::vector<double> bins_of(const root::File& file, const root::Key& key) {
  if (key.class_name != "TH1D" && key.class_name != "TH1F" && key.class_name != "TH1I") return {};
  return root::located([&] { return file.storage()->name() + ": the histogram " + key.name; },
                       [&] {
                         const root::Buffer content =
                             root::StoredRecord(*file.storage(), key.seek, key.stored_bytes).content();
                         root::Cursor cursor(content.bytes());
                         // The class has a byte count and a version, then its base TH1 with a byte count of its own,
                         // then the array.
                         cursor.take(sizeof(std::uint32_t) + sizeof(std::uint16_t));
                         cursor.take(cursor.read<std::uint32_t>() & ~root::byte_count_flag);
                         std::vector<double> bins;
                         for (std::uint32_t left = cursor.count(); left > 0; --left) {
                           if (key.class_name == "TH1D") bins.push_back(cursor.read<double>());
                           if (key.class_name == "TH1F") bins.push_back(cursor.read<float>());
                           if (key.class_name == "TH1I") bins.push_back(cursor.read<std::int32_t>());
                         }
                         return bins;
                       });
}

}  // namespace cutflow::columnar
