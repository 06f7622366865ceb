#include "cutflow/io/base/replacement.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <filesystem>

#include "cutflow/core/error.hpp"
#include "cutflow/core/text.hpp"
#include "cutflow/io/base/decompress.hpp"
#include "cutflow/io/base/input_guard.hpp"
#include "cutflow/io/base/output_file.hpp"
#include "cutflow/io/base/text_file.hpp"

namespace cutflow {
namespace {

bool starts_with_any(std::string_view line, std::initializer_list<std::string_view> openings) {
  return std::ranges::any_of(openings, [&](std::string_view opening) { return line.starts_with(opening); });
}

/// Whether a line starts one of cutflow's own tables. This is tested first, as a report quotes its card and a result
/// names its samples.
bool opens_a_table(std::string_view line) {
  return starts_with_any(line, {"<!DOCTYPE html", "\u2500", "independent_variables:", "% Made by cutflow",
                                "<SAFheader>", "NNN KEY_NNN", "table,region,", "file,event,", "\"channels\""});
}

/// Whether a line is a statement of an AEACuS card, such as "OBJ_JET_001 = PTM:30".
bool is_aeacus_statement(std::string_view line) {
  const std::size_t equals = line.find('='), colon = line.find(':');
  if (colon == line.npos || equals > colon) return false;
  const auto is_key = [](std::string_view word) {
    return word.size() >= 3 &&
           std::ranges::all_of(word, [](char c) { return text::is_letter(c) || text::is_digit(c) || c == '_'; });
  };
  const std::string_view parameter = text::trim(line.substr(equals + 1, colon - equals - 1));
  return is_key(text::trim(line.substr(0, equals))) && is_key(parameter) && parameter.size() == 3;
}

/// The kind of protected content that a line reveals, or empty. `flow`: the file is YAML within braces.
std::string_view content_shown_by(std::string_view line, bool first, bool flow) {
  if (starts_with_any(line, {"<LesHouchesEvents", "<MGVersion", "<event", "HepMC::"})) return "events";
  const std::vector<std::string_view> words = text::words(line.substr(0, line.find('#')));
  const bool numbers = std::ranges::all_of(words, [](std::string_view word) { return text::number(word).has_value(); });
  if (numbers && (words.size() >= 9 || (first && words.size() >= 3 && text::number(words[0]).value_or(1) < 1)))
    return "events";
  if (is_aeacus_statement(line)) return "a card";
  for (const std::string_view extension : {".root", ".lhco", ".lhco.gz", ".lhe", ".lhe.gz", ".hepmc", ".hepmc.gz"}) {
    if (first && words.size() == 1 && line.ends_with(extension)) return "a list of event files";
  }
  using Keys = std::pair<std::string_view, std::string_view>;
  constexpr std::array<Keys, 4> known{
      {{"cuts objects values regions histograms parameters variations include read output", "a card"},
       {"samples", "a sample list"},
       {"tree jets electrons muons taus photons met", "a tree mapping"},
       {"corrections", "corrections"}}};
  for (std::size_t start = 0, colon = line.find(':'); colon != line.npos;
       start = colon + 1, colon = flow ? line.find(':', start) : line.npos) {
    std::string key(line.substr(start, colon - start));
    if (flow) key.erase(0, key.find_last_of("{,") + 1);
    std::erase_if(key, [](char c) { return c == '"' || c == '\'' || text::is_space(c); });
    for (const auto& [keys, content] : known) {
      if (std::ranges::count(text::words(keys), text::lower(key)) > 0 && (!first || flow || text::lower(key) == key))
        return content;
    }
  }
  return {};
}

/// Whether an LHCO file's first line names the kind `as`. Release 1.0.0 named no kind, so its files match any.
bool is_written_as(std::string_view opening, std::string_view as) {
  return !as.empty() && (opening.ends_with(as) || opening.find(" as ") == opening.npos);
}

std::string_view precious_content(const std::string& path, std::string_view as) {
  std::unique_ptr<ByteSource> bytes = std::make_unique<FileSource>(path);
  decompress(bytes);
  if (bytes->peek(compact_signature.size()) == compact_signature) return {};
  bytes = open_text(std::move(bytes)).bytes;
  // The other results of cutflow are text, so binary data came from elsewhere.
  const std::string_view start = bytes->peek(1 << 10);
  // Our shapes hold no events. cutflow/bridge/shapes.py marks the UUID in their header.
  if (start.starts_with("root") && start.substr(0, 100).find("cfshapes") != start.npos) return {};
  if (start.find('\0') != start.npos || start.starts_with("BZh")) {
    return start.starts_with("root") ? "events" : "binary data, which may be events";
  }
  constexpr int most_statements = 500;
  LineReader lines(std::move(bytes));
  bool flow = false;
  for (int statements = 0; statements < most_statements;) {
    const std::optional<std::string_view> raw = lines.next();
    if (!raw) break;
    const std::string plain = text::plain_symbols(*raw);
    const std::string_view line = text::trim(plain);
    if (line.starts_with(own_lhco_opening)) return is_written_as(line, as) ? "" : "events";
    if (line.find("Integrated weight (pb)") != line.npos && line.starts_with('#')) return "events";
    if (line.empty() || line.starts_with('#') || line.starts_with('*') || line == "---") continue;
    if (opens_a_table(line) || line.find("\"cutflow_version\"") != line.npos) break;
    const bool first = statements++ == 0;
    flow = flow || (first && line.starts_with('{'));
    if (const std::string_view content = content_shown_by(line, first, flow); !content.empty()) return content;
  }
  return {};
}

}  // namespace

std::string_view content_at_risk(const std::string& path, std::string_view as) {
  std::error_code missing;
  if (path.empty() || is_stream(path) || !std::filesystem::is_regular_file(path, missing)) return {};
  try {
    const InputGuard apart;  // Keeps this check from noting the file as an input of the run.
    return precious_content(path, as);
  } catch (const UserError&) {
    return "something that cannot be read, which may be events";
  }
}

void check_replaceable(const std::string& path, std::string_view as) {
  InputGuard::check(path);
  const std::string_view content = content_at_risk(path, as);
  if (content.empty()) return;
  throw UserError(
      fmt::format("{}: this file holds {}, and writing there would destroy it. Is the name of the output missing? "
                  "To replace it all the same, add --force.",
                  path, content));
}

}  // namespace cutflow
