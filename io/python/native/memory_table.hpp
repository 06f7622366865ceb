#pragma once

#include <functional>

#include "cutflow/io/python/native/bindings.hpp"
#include "cutflow/io/read/root/tree.hpp"

namespace cutflow::python {

/// Makes trees over the columns of an arrays.Table, without copying them. The table must outlive all that reads it.
std::function<root::Tree()> tree_over(const nb::handle& table, const std::string& name);

}  // namespace cutflow::python
