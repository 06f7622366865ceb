#pragma once

#include "cutflow/io/read/root/storage.hpp"

namespace cutflow::root {

/// The `size` bytes that a record holds, whether as they are or in blocks of zlib, LZ4, LZMA or zstd.
Buffer unpack(Buffer record, std::size_t size);

}  // namespace cutflow::root
