#pragma once

#include <span>
#include <string>

namespace cutflow::cuts {

/// Runs the file words[0] with the other words as its arguments: no shell, no search of PATH, nothing on its input.
/// Returns what it printed. Throws UserError unless it ends with status 0.
std::string output_of_program(std::span<std::string> words);

}  // namespace cutflow::cuts
