#pragma once

#include "cutflow/core/trace/event_trace.hpp"
#include "cutflow/io/run/options/run_options.hpp"

namespace cutflow {

/// The options that say which event is traced, and how it is read and run.
std::vector<Option> trace_options();

/// Does all of `cutflow trace` except show the trace. The last two are as for result_of_run().
trace::EventTrace trace_of(const Invocation& invocation, const std::function<void(Job&)>& adjust = {},
                           const std::optional<std::string>& card_text = {});

}  // namespace cutflow
