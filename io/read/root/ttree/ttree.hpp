#pragma once

#include "cutflow/io/read/root/file.hpp"
#include "cutflow/io/read/root/table.hpp"

namespace cutflow::root {

bool is_ttree_class(std::string_view class_name);
std::unique_ptr<StoredTable> open_ttree(const File& file, const Key& key);

}  // namespace cutflow::root
