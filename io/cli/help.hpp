#pragma once

#include "cutflow/io/cli/commands.hpp"

/// What the program says about its commands, all made from their declarations.
namespace cutflow::cli {

/// The command's own options, and those that every command has.
std::vector<Option> all_options(const Command& command);
std::string_view long_name(const Option& option);

std::string usage_of(const Command& command);
std::string help_of(const Command& command);
std::string overview();
std::string man_page();
std::string bash_completion();

}  // namespace cutflow::cli
