#include "cutflow/io/read/sample_list.hpp"

#include <fmt/format.h>
#include <glob.h>
#include <sys/stat.h>

#include <algorithm>
#include <map>

#include "cutflow/cards/yaml/document.hpp"
#include "cutflow/core/text.hpp"
#include "cutflow/io/base/messages.hpp"
#include "cutflow/io/base/text_file.hpp"
#include "cutflow/io/base/units.hpp"

namespace cutflow {
namespace {

/// Tells a file from every other, whatever it is called.
using FileIdentity = std::pair<dev_t, ino_t>;

std::optional<FileIdentity> identity_of(const std::string& path) {
  struct stat status {};
  if (stat(path.c_str(), &status) != 0) return std::nullopt;
  return FileIdentity{status.st_dev, status.st_ino};
}

std::string without_wildcards(std::string_view path) {
  std::string escaped;
  for (const char c : path) {
    if (std::string_view("*?[]{}\\~").find(c) != std::string_view::npos) escaped += '\\';
    escaped += c;
  }
  return escaped;
}

/// Sorted by bytes, so that every machine gives each shard the same files.
std::vector<std::string> glob_matches(const std::string& pattern) {
  glob_t found{};
  glob(pattern.c_str(), GLOB_NOSORT | GLOB_BRACE | GLOB_TILDE, nullptr, &found);
  std::vector<std::string> paths(found.gl_pathv, found.gl_pathv + found.gl_pathc);
  globfree(&found);
  std::ranges::sort(paths);
  return paths;
}

SampleKind kind_named(const yaml::Node& node) {
  const std::vector<std::string> kinds{"signal", "background", "data"};
  const auto found = std::ranges::find(kinds, text::lower(node.text()));
  if (found != kinds.end()) return static_cast<SampleKind>(1 + (found - kinds.begin()));
  throw PlacedError(node.where, fmt::format("the kind is signal, background or data, not {}.{}",
                                            text::quoted(node.text()), text::suggestion(node.text(), kinds)));
}

class SampleListReader {
 public:
  explicit SampleListReader(const std::string& path)
      : diagnostics_(path, yaml::tidy(read_text(path, "a sample list", limits::card_bytes))),
        folder_(path.substr(0, path.rfind('/') + 1)) {}

  std::vector<Sample> read() {
    const yaml::Node top = yaml::parse(diagnostics_);
    diagnostics_.attempt([&] {
      yaml::check_format_version(top);
      yaml::check_keys(top, {"format_version", "samples"}, diagnostics_);
      const yaml::Node& list = top.at("samples");
      if (list.children.empty()) throw PlacedError(list.key_where, "no sample is listed under 'samples:'.");
      for (const yaml::Node& entry : list.children) diagnostics_.attempt([&] { read_sample(entry); });
    });
    diagnostics_.throw_if_any();
    for (const std::string& warning : diagnostics_.warnings()) messages::warning(warning);
    return samples_;
  }

 private:
  void read_sample(const yaml::Node& entry) {
    yaml::check_keys(entry, {"name", "files", "kind", "cross_section", "k_factor", "group"}, diagnostics_);
    const yaml::Node* name = entry.key.empty() ? &entry.at("name") : entry.find("name");
    const Span name_place = name != nullptr ? name->where : entry.key_where;
    Sample sample{std::string(text::trim(name != nullptr ? name->text() : entry.key))};
    if (sample.name.empty()) throw PlacedError(name_place, "a sample needs a name.");
    const auto with = [&](std::string_view key, const auto& use) {
      if (const yaml::Node* node = entry.find(key)) diagnostics_.attempt([&] { use(*node); });
    };
    with("kind", [&](const yaml::Node& node) { sample.kind = kind_named(node); });
    with("group", [&](const yaml::Node& node) { sample.group = text::trim(node.text()); });
    with("cross_section", [&](const yaml::Node& node) {
      refuse_for_data(sample, node);
      sample.cross_section = Declaration{CrossSectionSource::sample_list, cross_section_in(node)};
    });
    with("k_factor", [&](const yaml::Node& node) {
      refuse_for_data(sample, node);
      sample.k_factor = node.number();
      if (sample.k_factor <= 0 || sample.k_factor > 1e30) throw PlacedError(node.where, "a k-factor is above zero.");
    });
    diagnostics_.attempt([&] { check_names(sample, name_place); });
    const yaml::Node& files = entry.at("files");
    if (files.items().empty()) throw PlacedError(files.key_where, "no file is listed under 'files:'.");
    for (const yaml::Node& pattern : files.items()) diagnostics_.attempt([&] { add_files(sample, pattern); });
    samples_.push_back(std::move(sample));
  }

  static double cross_section_in(const yaml::Node& node) {
    const std::string& given = node.text();
    try {
      return parse_cross_section(given);
    } catch (const UserError& fault) {
      throw PlacedError(node.where, fmt::format("{}.", fault.what()));
    }
  }

  static void refuse_for_data(const Sample& sample, const yaml::Node& node) {
    if (sample.kind != SampleKind::data) return;
    throw PlacedError(node.key_where, fmt::format("data are never scaled, so they take no '{}'.", node.key));
  }

  /// A column of a table is called after a group, or after a sample that has none.
  void check_names(const Sample& sample, Span place) const {
    const auto column = [](const Sample& one) { return one.group.empty() ? one.name : one.group; };
    for (const Sample& other : samples_) {
      if (other.name == sample.name) throw PlacedError(place, "there is already a sample of this name.");
      if (column(other) != column(sample)) continue;
      if (other.group != sample.group) {
        throw PlacedError(
            place, fmt::format("{} is the name of a group and of a sample outside it.", text::quoted(column(sample))));
      }
      if (other.kind != sample.kind) {
        throw PlacedError(place, fmt::format("this sample is not of the same kind as {}, which is in its group.",
                                             text::quoted(other.name)));
      }
    }
  }

  void add_files(Sample& sample, const yaml::Node& pattern) {
    const std::string& given = pattern.text();
    if (given.empty()) throw PlacedError(pattern.where, "a file name is missing here.");
    const std::string folder = given.starts_with('/') || given.starts_with("~/") ? "" : folder_;
    // A file called "-" must not pass for standard input.
    const std::string literal = folder.empty() && given == "-" ? "./-" : folder + given;
    const std::vector<std::string> paths =
        identity_of(literal) ? std::vector{literal} : glob_matches(without_wildcards(folder) + given);
    if (paths.empty()) {
      throw PlacedError(pattern.where, fmt::format("no file matches '{}'. Paths start at the list's folder.", literal));
    }
    for (const std::string& path : paths) {
      const std::optional<FileIdentity> identity = identity_of(path);
      if (!identity) throw PlacedError(pattern.where, fmt::format("'{}' is a link that leads nowhere.", path));
      const auto [owner, first_use] = owners_.try_emplace(*identity, sample.name);
      if (!first_use && owner->second == sample.name) {
        throw PlacedError(pattern.where, fmt::format("'{}' is in this sample twice, so it would count double.", path));
      }
      if (!first_use) {
        diagnostics_.warning(pattern.where, fmt::format("'{}' is in {} too.", path, text::quoted(owner->second)));
      }
      owner->second = sample.name;
      sample.files.push_back(path);
    }
  }

  Diagnostics diagnostics_;
  std::string folder_;  ///< Empty, or with a final slash.
  std::vector<Sample> samples_;
  std::map<FileIdentity, std::string> owners_;
};

}  // namespace

std::vector<Sample> read_sample_list(const std::string& path) { return SampleListReader(path).read(); }

}  // namespace cutflow
