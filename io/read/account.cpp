#include "cutflow/io/read/account.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <span>

#include "cutflow/core/text.hpp"

namespace cutflow {
namespace {

std::string_view noun_for(AccountEntry::Kind kind) {
  return std::array{"weight", "sum of weights", "counter", "unit", "cross section"}[static_cast<std::size_t>(kind)];
}

constexpr std::size_t most_named_in_account = 8;

/// The `ignore` setting that covers these names: the names themselves if they are few, or else a pattern.
std::string patterns_for(std::span<const std::string> names) {
  constexpr std::size_t most = 4;
  if (names.size() <= most) {
    std::vector<std::string> quoted;
    for (const std::string& name : names) quoted.push_back('"' + name + '"');
    return text::join(quoted, ", ");
  }
  std::string start = names.front();
  for (const std::string& name : names) start.erase(std::ranges::mismatch(start, name).in1, start.end());
  return '"' + start + "*\"";
}

}  // namespace

std::vector<std::string> lines_of(const Account& account) {
  std::vector<std::string> lines;
  for (const bool used : {true, false}) {
    for (const AccountEntry& entry : account) {
      if (entry.used != used) continue;
      std::string line = fmt::format("{}: {} {}", used ? "Used" : "Not used", noun_for(entry.kind),
                                     text::some_quoted(entry.names, most_named_in_account));
      if (!entry.remark.empty()) line += ": " + entry.remark;
      if (!used && !entry.remedy.empty()) line += ". To use it: " + entry.remedy;
      lines.push_back(line + '.');
    }
  }
  return lines;
}

std::string warning_of(const AccountEntry& entry, const TreeChoices& choices) {
  if (entry.used || entry.remedy.empty()) return "";
  std::vector<std::string> names = entry.names;
  std::erase_if(names, [&](const std::string& name) { return choices.ignores(name); });
  if (names.empty()) return "";
  const bool several = names.size() > 1;
  return fmt::format("{} {} like a {}, and {} not used{}{}. To use {}: {}. To silence this: read: {{ignore: [{}]}}",
                     text::some_quoted(names, most_named_in_account), several ? "each look" : "looks",
                     noun_for(entry.kind), several ? "are" : "is", entry.remark.empty() ? "" : ": ", entry.remark,
                     several ? "one" : "it", entry.remedy, patterns_for(names));
}

}  // namespace cutflow
