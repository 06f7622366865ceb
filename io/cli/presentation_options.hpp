#pragma once

#include "cutflow/io/cli/command.hpp"
#include "cutflow/io/write/json/json.hpp"
#include "cutflow/io/write/presentation.hpp"

namespace cutflow::cli {

/// The options that only change how a result is shown.
std::vector<Option> presentation_options();

/// What they say. Throws UsageError, so that a mistake is found before the run.
Presentation presentation_of(const Invocation& invocation);

/// Whether the run must fill each cut's distribution.
inline bool wants_distributions(const Invocation& invocation) {
  return invocation.has("distributions") || invocation.has("report");
}

/// All of `cutflow merge` but for showing the result. The presentation gets the assumptions that it does not state.
Result result_of_merge(const Invocation& invocation, Presentation& presentation,
                       const std::function<StoredResult(const std::string&)>& read);

}  // namespace cutflow::cli
