#include "cutflow/io/read/columnar/certified.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>
#include <utility>

#include "cutflow/core/error.hpp"
#include "cutflow/core/text.hpp"
#include "cutflow/io/base/text_file.hpp"
#include "cutflow/io/read/columnar/branches.hpp"

namespace cutflow::columnar {
namespace {

/// For each run, the first and the last block of each range.
using Blocks = std::map<double, std::vector<std::pair<double, double>>>;

Blocks read_blocks(const std::string& path) {
  constexpr std::size_t most_bytes = 16 << 20;
  const auto refuse = [&](std::string_view cause) {
    throw UserError(
        fmt::format(R"({}: {}; certified luminosity blocks are listed as in {{"273158": [[1, 1279]]}})", path, cause));
  };
  Blocks blocks;
  // The library would keep only the last of two equal keys, and would nest without a limit.
  const auto watch = [&](int depth, nlohmann::json::parse_event_t event, const nlohmann::json& token) {
    if (depth > 3) refuse("the lists are nested too deeply");
    if (event != nlohmann::json::parse_event_t::key) return true;
    const std::string key = token.get<std::string>();
    const double run = text::number(text::trim(key)).value_or(undefined);
    if (!(run >= 0) || run != std::floor(run)) refuse(text::quoted(key) + " is not the number of a run");
    if (!blocks.try_emplace(run).second) refuse(fmt::format("run {} is there twice", run));
    return true;
  };
  nlohmann::json runs;
  try {
    runs =
        nlohmann::json::parse(text::plain_symbols(read_text(path, "a list of luminosity blocks", most_bytes)), watch);
  } catch (const nlohmann::json::exception& error) {
    const std::string_view cause = error.what();
    refuse(cause.substr(cause.find("] ") + 2, 200));
  }
  if (!runs.is_object() || runs.empty()) refuse("no run is listed");
  for (auto run = runs.begin(); run != runs.end(); ++run) {
    const auto is_range = [](const nlohmann::json& range) {
      const auto is_block = [](const nlohmann::json& end) {
        return end.is_number() && std::fmod(end.get<double>(), 1) == 0;
      };
      return range.is_array() && range.size() == 2 && is_block(range[0]) && is_block(range[1]) && range[0] <= range[1];
    };
    if (!run->is_array() || !std::all_of(run->begin(), run->end(), is_range)) {
      refuse(fmt::format("run {} has something other than ranges [first, last]", run.key()));
    }
    auto& ranges = blocks[text::number(text::trim(run.key())).value_or(0)];
    for (const nlohmann::json& range : *run) ranges.emplace_back(range[0].get<double>(), range[1].get<double>());
  }
  return blocks;
}

bool is_certified(const Blocks& blocks, double run, double block) {
  const auto found = blocks.find(run);
  return found != blocks.end() &&
         std::ranges::any_of(found->second, [&](auto range) { return block >= range.first && block <= range.second; });
}

}  // namespace

void check_certified_list(const std::string& path) { read_blocks(path); }

CertifiedEntries::CertifiedEntries(const root::Tree& tree, const Mapping& mapping, const std::string& path) {
  if (path.empty()) {
    kept_.push_back({0, tree.entries()});
    return;
  }
  const Blocks blocks = read_blocks(path);
  root::Slicer block_slicer(column_named(tree, mapping.luminosity_block));
  std::pair last{undefined, undefined};
  bool good = false;
  scan(tree, mapping.run, tree.entries(), [&](std::uint64_t first, const root::Values<double>& runs) {
    const std::size_t count = runs.offsets.size() - 1;
    const root::Values<double> own = block_slicer.slice(first, first + count).read<double>();
    for (std::size_t i = 0; i < count; ++i) {
      if (runs.size(i) != 1 || own.size(i) != 1) {
        throw UserError(fmt::format("{}: entry {} has not just one run and one luminosity block",
                                    tree.storage()->name(), first + i));
      }
      if (const std::pair here{runs[i][0], own[i][0]}; here != std::exchange(last, here)) {
        good = is_certified(blocks, here.first, here.second);
      }
      if (!good) continue;
      if (kept_.empty() || kept_.back().end != first + i) kept_.push_back({first + i, first + i});
      ++kept_.back().end;
    }
    return false;
  });
}

std::pair<std::uint64_t, std::uint64_t> CertifiedEntries::from(std::uint64_t entry) const {
  const auto next = std::ranges::upper_bound(kept_, entry, {}, &Stretch::end);
  if (next == kept_.end()) return {UINT64_MAX, 0};
  const std::uint64_t first = std::max(entry, next->first);
  return {first - entry, next->end - first};
}

}  // namespace cutflow::columnar
