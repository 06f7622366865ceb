#pragma once

#include "cutflow/io/base/byte_source.hpp"

namespace cutflow {

/// If the stream is UTF-16 or UTF-32, with or without a byte-order mark, puts a converter to UTF-8 on it and returns
/// the name of the encoding.
std::optional<std::string_view> narrow(std::unique_ptr<ByteSource>& stream);

/// If the stream's lines end in a lone CR, as on the classic Mac, puts a converter on it and returns true.
bool mend_line_ends(std::unique_ptr<ByteSource>& stream);

/// The text itself if it is valid UTF-8. Otherwise it is read as Windows-1252, which includes Latin-1.
std::string as_utf8(std::string_view text);

}  // namespace cutflow
