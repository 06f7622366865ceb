#pragma once

#include "cutflow/io/run/options/presentation_options.hpp"
#include "cutflow/io/write/json/json.hpp"

namespace cutflow {

/// All of `cutflow merge` but for showing the result. The presentation gets the assumptions that it does not state.
Result result_of_merge(const Invocation& invocation, Presentation& presentation,
                       const std::function<StoredResult(const std::string&)>& read);

}  // namespace cutflow
