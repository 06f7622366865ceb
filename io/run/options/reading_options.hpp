#pragma once

#include "cutflow/io/read/reader.hpp"
#include "cutflow/io/run/options/invocation.hpp"

namespace cutflow {

/// The options of every command that reads event files.
std::vector<Option> reading_options();

/// What those options say. The needs and the share are left to the caller.
ReadOptions read_options_of(const Invocation& invocation);

inline constexpr std::size_t most_threads = 1024;

/// The cores that this process may use, which a batch system may have made fewer than the machine has.
std::size_t usable_cores();

}  // namespace cutflow
