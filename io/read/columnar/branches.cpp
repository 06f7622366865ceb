#include "cutflow/io/read/columnar/branches.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "cutflow/core/error.hpp"
#include "cutflow/core/text.hpp"
#include "cutflow/io/read/columnar/derived_columns.hpp"

namespace cutflow::columnar {
namespace {

/// "Jet_" of "Jet_pt", and "Jet." of "Jet.PT". Empty for a name of one word.
std::string_view family_of(std::string_view name) { return name.substr(0, name.find_first_of("._") + 1); }

/// Suggests a branch for a misspelt name, but never one of another collection, which would be read without an error and
/// mean something else.
std::string hint_for(const std::string& name, const std::vector<std::string>& branches) {
  const std::string_view family = family_of(name);
  const auto stem = [](std::string_view start) { return start.substr(0, start.find_first_of("._")); };
  std::vector<std::string> kin, completed;
  for (const std::string& branch : branches) {
    if (branch == name) continue;
    if (text::same_but_for_case(branch, name)) return fmt::format(" Did you mean '{}'?", branch);
    if (family_of(branch).size() + name.size() == branch.size() && branch.ends_with(name))
      completed.push_back(text::quoted(branch));
    if (text::same_but_for_case(stem(family_of(branch)), stem(family))) kin.push_back(branch);
  }
  if (!completed.empty()) return fmt::format(" Did you mean {}?", text::join(completed, " or "));
  const std::string nearest = text::suggestion(name, kin);
  return nearest.empty() ? " It has " + listed(kin.empty() || family.empty() ? branches : kin) : nearest;
}

}  // namespace

const root::Leaf* numeric_leaf(const root::Tree& tree, const std::string& name) {
  const std::vector<const root::Leaf*> leaves = tree.find(name);
  return leaves.empty() || !leaves.front()->shape ? nullptr : leaves.front();
}

std::vector<std::string> branches_of(const root::Tree& tree) {
  std::vector<std::string> names;
  for (const root::Leaf& leaf : tree.leaves()) {
    if (leaf.shape) names.push_back(leaf.name);
  }
  return names;
}

std::string listed(std::span<const std::string> names) {
  constexpr std::size_t most = 60;
  return names.empty() ? "none" : text::some_quoted(names, most);
}

std::shared_ptr<const root::Column> column_named(const root::Tree& tree, const std::string& name) {
  const std::vector<const root::Leaf*> leaves = tree.find(name);
  if (leaves.size() == 1) return std::make_shared<root::Column>(tree, *leaves.front());
  if (leaves.empty()) {
    const auto open = [&](const std::string& part) { return column_named(tree, part); };
    if (ColumnPointer derived = derived_column(tree, name, open)) return derived;
  }
  const std::string place = fmt::format("{}: the tree {}", tree.storage()->name(), text::quoted(tree.name()));
  if (leaves.empty()) {
    std::string advice = hint_for(name, branches_of(tree));
    for (const std::string& note : tree.notes()) advice += "\n" + note;
    throw UserError(fmt::format("{} has no branch {}.{}", place, text::quoted(name), advice));
  }
  std::vector<std::string> paths;
  paths.reserve(leaves.size());
  for (const root::Leaf* leaf : leaves) paths.push_back(leaf->path);
  throw UserError(fmt::format("{} has several branches {}: {}", place, text::quoted(name), listed(paths)));
}

root::Values<double> values_of(const root::Tree& tree, const std::string& name, std::uint64_t first,
                               std::uint64_t end) {
  if (first >= end) return {};
  return root::Slicer(column_named(tree, name)).slice(first, end).read<double>();
}

void scan(const root::Tree& tree, const std::string& name, std::uint64_t entries,
          const std::function<bool(std::uint64_t, const root::Values<double>&)>& stops) {
  constexpr std::uint64_t stretch = 1024;
  root::Slicer slicer(column_named(tree, name));
  entries = std::min(entries, tree.entries());
  for (std::uint64_t first = 0; first < entries; first += stretch) {
    if (stops(first, slicer.slice(first, std::min(first + stretch, entries)).read<double>())) return;
  }
}

Search search(const root::Tree& tree, const std::string& name, std::uint64_t entries,
              const std::function<bool(double)>& wanted) {
  Search result;
  scan(tree, name, entries, [&](std::uint64_t, const root::Values<double>& values) {
    result = {std::ranges::any_of(values.numbers, wanted), result.tried + values.numbers.size()};
    return result.found;
  });
  return result;
}

bool ever_tagged(const root::Tree& tree, const std::string& collection, const std::string& tag) {
  const std::string branch = collection + '.' + tag;
  return tree.find(branch).size() == 1 &&
         search(tree, branch, searched_entries, [](double value) { return value != 0; }).found;
}

}  // namespace cutflow::columnar
