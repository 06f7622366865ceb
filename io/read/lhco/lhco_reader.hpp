#pragma once

#include "cutflow/io/base/text_file.hpp"
#include "cutflow/io/read/reader.hpp"

namespace cutflow {

/// A reader of all of an LHCO text, or of none of it for a share other than the first.
std::unique_ptr<Reader> open_lhco(TextStream text, const ReadOptions& options);

/// A reader of the share that the options name, of a plain file.
std::unique_ptr<Reader> open_plain_lhco(const std::string& path, const ReadOptions& options);

}  // namespace cutflow
