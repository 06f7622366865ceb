#pragma once

#include "cutflow/core/results/result.hpp"
#include "cutflow/io/write/tables/choice.hpp"

/// The events that a run with --list-events has found, in the order of the samples, their files and the events in
/// those.
namespace cutflow {

/// A line for each event, as `cutflow trace` takes it. Anything else is in comments.
std::string event_list_text(const Result& result, const tables::Choice& choice);
std::string event_list_csv(const Result& result, const tables::Choice& choice);

}  // namespace cutflow
