#include <sys/stat.h>

#include "cutflow/core/text.hpp"
#include "cutflow/io/base/url.hpp"
#include "cutflow/io/read/file_list.hpp"
#include "cutflow/io/read/samples/list_reader.hpp"

namespace cutflow::sample_list {
namespace {

/// The same text for a file, whatever path leads to it.
std::optional<std::string> identity_of(const std::string& path) {
  if (is_url(path)) return path;
  struct stat status {};
  if (stat(path.c_str(), &status) != 0) return std::nullopt;
  return fmt::format("{} {}", status.st_dev, status.st_ino);
}

}  // namespace

void FileLister::add_files(Entry& entry) {
  if (entry.sample.from_data) return;
  const yaml::Node& files = entry.node->at("files");
  if (files.items().empty()) throw PlacedError(files.key_where, "no file is listed under 'files:'.");
  for (const yaml::Node& pattern : files.items()) diagnostics_.attempt([&] { add_matches(entry.sample, pattern); });
}

void FileLister::add_matches(Sample& sample, const yaml::Node& pattern) {
  for (const std::string& path : placed(pattern, [&](const std::string& name) { return files_named(name, folder_); })) {
    const std::optional<std::string> identity = identity_of(path);
    if (!identity) throw PlacedError(pattern.where, fmt::format("'{}' is a link that leads nowhere.", path));
    const std::string shown = public_name(path);
    const auto [owner, first_use] = owners_.try_emplace(*identity, sample.name);
    if (!first_use && owner->second == sample.name) {
      throw PlacedError(pattern.where, fmt::format("'{}' is in this sample twice, so it would count double.", shown));
    }
    if (!first_use) {
      diagnostics_.warning(pattern.where, fmt::format("'{}' is in {} too.", shown, text::quoted(owner->second)));
    }
    owner->second = sample.name;
    sample.files.push_back(path);
  }
}

}  // namespace cutflow::sample_list
