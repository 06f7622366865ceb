#pragma once

#include <string>
#include <vector>

#include "cutflow/cuts/mt2/solver/mt2.hpp"

namespace cutflow::mt2 {

/// The input's header as a line of CSV, with the names of the results added. An input column that already has one
/// of those names gets the prefix "input_".
std::string result_header(std::vector<std::string> names, bool with_witness);

/// A row as a line of CSV, with its results added.
std::string result_line(std::vector<std::string> cells, const Details& details, bool with_witness);

}  // namespace cutflow::mt2
