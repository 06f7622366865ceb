#pragma once

#include "cutflow/core/results/analysis.hpp"

namespace cutflow::report {

/// One page that needs no other file: the tables, a chart of each cut flow and every distribution in the result.
std::string as_html(const tables::Analysis& analysis);

}  // namespace cutflow::report
