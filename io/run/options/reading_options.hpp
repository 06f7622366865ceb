#pragma once

#include "cutflow/io/read/reader.hpp"
#include "cutflow/io/run/options/invocation.hpp"

namespace cutflow {

/// The options of every command that reads event files.
std::vector<Option> reading_options();

/// What those options say. The needs and the share are left to the caller.
ReadOptions read_options_of(const Invocation& invocation);

}  // namespace cutflow
