#pragma once

#include "cutflow/io/read/reader.hpp"

/// Looking at a file before the run reads it.
namespace cutflow {

/// Opens a file only as far as is needed to get its schema. It must be no pipe. A bad file is reported when the run
/// gets to it.
void peek_at_names(const std::string& path, ReadOptions reading, const std::function<void(const Schema&)>& look);

}  // namespace cutflow
