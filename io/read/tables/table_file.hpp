#pragma once

#include "cutflow/io/read/root/tree.hpp"

namespace cutflow {

/// "Parquet" by the first bytes of a file, or "CSV" by its name. Empty for any other file.
std::string_view table_format_of(const std::string& path, std::string_view start);

/// The columns of such a file, which the Python package reads through pyarrow as they are asked for.
root::Tree open_table_file(const std::string& path, std::string_view format);

}  // namespace cutflow
