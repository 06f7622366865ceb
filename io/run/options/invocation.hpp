#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "cutflow/core/registry.hpp"
#include "cutflow/io/base/usage_error.hpp"

/// The program and Python both give their options as texts, by name, and so follow the same rules.
namespace cutflow {

struct Option {
  std::string_view name;   ///< Without the dashes. "output,o" adds the short form -o.
  std::string_view value;  ///< What follows it, such as "PATH"; empty for a switch.
  std::string_view help;
  bool repeatable = false;
  std::string_view group;  ///< Its heading in a long help.
};

/// Puts those of the options that have no group yet under this heading.
inline std::vector<Option> in_group(std::string_view heading, std::vector<Option> options) {
  for (Option& option : options) {
    if (option.group.empty()) option.group = heading;
  }
  return options;
}

inline constexpr Option force_option{"force", "", "Let an output replace a file of events, a card or a sample list."};

/// A command's own part of the command line.
struct Invocation {
  const Registry& registry;
  std::vector<std::string> operands;
  std::map<std::string, std::vector<std::string>, std::less<>> options;

  bool has(std::string_view option) const { return options.contains(option); }
  /// Empty if the option is not given.
  std::string value(std::string_view option) const;
  std::vector<std::string> values(std::string_view option) const;
  /// A whole number from least to most, or the fallback if the option is not given.
  std::size_t count(std::string_view option, std::size_t fallback, std::size_t least, std::size_t most) const;
};

/// The format that a path's extension implies, such as "CSV" for a.csv.gz. Empty for one like .txt, .dat or .out.
std::string_view format_promised_by(const std::string& path);

/// Refuses a path whose extension implies a format other than `written`, or a compression other than gzip.
void refuse_foreign_extension(std::string_view option, const std::string& path, std::string_view written);

}  // namespace cutflow
