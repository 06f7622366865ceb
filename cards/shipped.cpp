#include "cutflow/cards/shipped.hpp"

#include <algorithm>
#include <array>

#include "cutflow/cards/shipped_files.hpp"
#include "cutflow/core/error.hpp"

namespace cutflow::shipped {
namespace {

/// What a name may leave out, the longest first.
constexpr std::array<std::string_view, 3> suffixes{"/card.yaml", ".yaml", ""};

const File* file_named(std::string_view name) {
  const std::span<const File> all = files();
  const auto found = std::ranges::find(all, name, &File::name);
  return found == all.end() ? nullptr : &*found;
}

}  // namespace

std::string text_at(const std::string& path) {
  const File* file = is_path(path) ? file_named(std::string_view(path).substr(folder.size())) : nullptr;
  if (file == nullptr)
    throw UserError(path + ": no such file ships with cutflow. 'cutflow cards' lists those that do.");
  return std::string(file->text);
}

std::optional<std::string> path_of(std::string_view name) {
  for (const std::string_view suffix : suffixes) {
    if (const File* file = file_named(std::string(name).append(suffix))) return std::string(folder).append(file->name);
  }
  return std::nullopt;
}

std::vector<std::string> names(std::string_view prefix) {
  std::vector<std::string> found;
  for (const File& file : files()) {
    if (!file.name.starts_with(prefix)) continue;
    const auto is_its_suffix = [&](std::string_view suffix) { return file.name.ends_with(suffix); };
    const std::size_t length = file.name.size() - std::ranges::find_if(suffixes, is_its_suffix)->size();
    found.emplace_back(file.name.substr(0, length).substr(prefix.size()));
  }
  return found;
}

}  // namespace cutflow::shipped
