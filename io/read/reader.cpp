#include "cutflow/io/read/reader.hpp"

#include <fmt/format.h>

#include "cutflow/core/error.hpp"
#include "cutflow/io/base/url.hpp"
#include "cutflow/io/read/columnar/tree_reader.hpp"
#include "cutflow/io/read/foreign_formats.hpp"
#include "cutflow/io/read/lhco/lhco_reader.hpp"
#include "cutflow/io/read/madgraph_run.hpp"
#include "cutflow/io/read/particles/particle_format.hpp"
#include "cutflow/io/read/particles/species.hpp"
#include "cutflow/io/read/run_folder.hpp"
#include "cutflow/io/read/tables/table_file.hpp"

namespace cutflow {
namespace {

/// The reader of an empty file.
class EmptyReader : public Reader {
 public:
  FileDescription description() const override { return {.format = "empty"}; }
  Decode next(std::vector<char>& /*buffer*/) override { return {}; }
  double progress() const override { return 1; }
};

std::unique_ptr<Reader> open_any(const std::string& path, const ReadOptions& given) {
  if (given.in_memory) return open_columns(given.in_memory(), given);
  if (is_folder(path)) return open_any(events_of_run(path), given);
  auto file = std::make_unique<FileSource>(path);
  const bool seekable = file->size() > 0;
  if (seekable && starts_like_root(file->peek(5))) {
    ReadOptions options = given;
    options.tree.auxiliary = given.needs.auxiliary_names;
    return needs_whole_run(given.needs) ? open_run(MadGraphRun::around(path), options.bound_to(Schema()))
                                        : open_tree(root::open_storage(path), options);
  }
  if (const std::string_view format = seekable ? table_format_of(path, file->peek(4)) : ""; !format.empty())
    return open_columns(open_table_file(path, format), given);
  TextStream text = open_text(std::move(file));
  // A job that failed may leave such a file. An empty pipe is more likely a mistake.
  if (given.one_of_many && path != "-" && text.bytes->peek(1).empty()) return std::make_unique<EmptyReader>();
  if (const std::optional<std::string> kind = foreign_kind(text.bytes->peek(1 << 12))) {
    throw UserError(fmt::format("{}: this is {}", text.bytes->name(), *kind));
  }
  if (!given.certified.empty()) {
    throw UserError(text.bytes->name() + ": only ROOT files have luminosity blocks to hold against a certified list");
  }
  if (std::shared_ptr<const TextFormat> format = particles::format_of(*text.bytes, given)) {
    // Only a stream can number the events of an LHE file.
    if (seekable && text.wrapping.empty() && given.parts > 1) return read_plain(std::move(format), path, given);
    return read_stream(std::move(format), std::move(text), given);
  }
  return open_lhco(std::move(text), seekable ? path : "", given);
}

}  // namespace

void FileDescription::enter(AccountEntry entry, const std::string& file, const TreeChoices& given) {
  const std::string warning = warning_of(entry, given);
  if (!warning.empty() && entry.kind == AccountEntry::Kind::cross_section) {
    cross_section_warnings.push_back(warning);
  } else if (!warning.empty()) {
    warnings.push_back(file + ": " + warning);
  }
  account.push_back(std::move(entry));
}

std::unique_ptr<Reader> open_events(const std::string& path, const ReadOptions& given) {
  const particles::Visibility checked(given.tree);  // A wrong code is refused whatever the format.
  // Until the card is bound, any error is the file's. After that, most are about what the card asks of it.
  bool is_bound = false;
  ReadOptions options = given;
  if (given.bind) {
    options.bind = [&](const Schema& schema) {
      is_bound = true;
      return given.bind(schema);
    };
  }
  try {
    return open_any(path, options);
  } catch (const UserError& error) {
    const std::string name = path == "-" ? "standard input" : public_name(path);
    const bool is_bad = !is_bound || dynamic_cast<const BadFile*>(&error) != nullptr;
    const bool is_named = !given.one_of_many || std::string_view(error.what()).find(name) != std::string_view::npos;
    const std::string message =
        is_named ? error.what() : fmt::format("{}\nThe file in question is {}.", error.what(), name);
    if (is_bad) throw BadFile(message);
    if (is_named) throw;
    throw UserError(message);
  }
}

}  // namespace cutflow
