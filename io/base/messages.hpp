#pragma once

#include <string_view>

/// Messages for the user, on standard error.
namespace cutflow::messages {

void info(std::string_view text);
void warning(std::string_view text);
void error(std::string_view text);
/// Leaves out info() from now on.
void be_quiet();
bool is_quiet();

}  // namespace cutflow::messages
