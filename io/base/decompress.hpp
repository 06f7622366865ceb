#pragma once

#include "cutflow/io/base/byte_source.hpp"

namespace cutflow {

/// If the stream starts like gzip, xz or zstd data, puts a decompressor on it and returns the name of the format.
/// Members that `cat` has joined are read as one.
std::optional<std::string_view> decompress(std::unique_ptr<ByteSource>& stream);

}  // namespace cutflow
