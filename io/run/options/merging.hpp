#pragma once

#include "cutflow/io/run/options/presentation_options.hpp"
#include "cutflow/io/write/json/json.hpp"

namespace cutflow {

/// Takes from the stored result at `path`, which must be an element of the operands, the assumptions that no option
/// gives. Throws a UserError if they differ from those of the results before it.
void inherit_assumptions(const Invocation& invocation, const std::string& path, const Assumptions& stored,
                         Assumptions& assumptions);

/// Does all of `cutflow merge` except show the result. Stored assumptions fill in those that the presentation lacks.
Result result_of_merge(const Invocation& invocation, Presentation& presentation,
                       const std::function<StoredResult(const std::string&, const SampleVisitor&)>& read);

}  // namespace cutflow
