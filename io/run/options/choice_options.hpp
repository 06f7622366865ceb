#pragma once

#include "cutflow/io/run/options/invocation.hpp"
#include "cutflow/io/write/tables/choice.hpp"

namespace cutflow {

/// The options that choose what the tables show.
std::vector<Option> choice_options();

/// The value of --digits, if it is given.
std::optional<int> digits_of(const Invocation& invocation);

/// Throws a UsageError for an unknown table or column, or an option that the format does not take.
tables::Choice choice_of(const Invocation& invocation, std::string_view format);

/// Whether the run must count what passes without each cut.
bool wants_n_minus_one(const Invocation& invocation);

}  // namespace cutflow
