#pragma once

#include <optional>

#include "cutflow/io/read/root/storage.hpp"

namespace cutflow::root {

/// The `size` bytes that a record holds, whether as they are or in blocks of zlib, LZ4, LZMA or zstd.
Buffer unpack(Buffer record, std::size_t size);

/// Whether the record is one block of zlib, with an ending of this size that is worth passing over.
bool can_skip_ending(Bytes record, std::size_t size, std::size_t ending_size);
/// Unpacks such a record only up to its ending. Absent unless the record's checksum bears out the whole.
std::optional<Buffer> unpack_with_ending(Bytes record, std::size_t size, Bytes ending);

}  // namespace cutflow::root
