#pragma once

#include "cutflow/io/base/text_file.hpp"
#include "cutflow/io/read/reader.hpp"

namespace cutflow {

/// Opens an LHCO text. `seekable` is the file's path if it allows random access, and else empty. Only a seekable plain
/// file is split among shards; the first shard reads all of any other.
std::unique_ptr<Reader> open_lhco(TextStream text, const std::string& seekable, const ReadOptions& given);

}  // namespace cutflow
