#pragma once

#include "cutflow/io/cli/command.hpp"

/// The subcommands. Each is defined in the file of its name.
namespace cutflow::cli {

Command aeacus_command();
Command cards_command();
Command check_command();
Command convert_command();
Command explain_command();
Command inspect_command();
Command limit_command();
Command merge_command();
Command mt2_command();
Command reach_command();
Command recast_command();
Command run_command();
Command schema_command();
Command searches_command();
Command submit_command();
Command trace_command();
Command translate_command();

/// All subcommands, in the order of the help.
inline std::vector<Command> commands() {
  return {run_command(),     check_command(),     trace_command(),  explain_command(),  schema_command(),
          cards_command(),   translate_command(), aeacus_command(), merge_command(),    submit_command(),
          limit_command(),   reach_command(),     recast_command(), searches_command(), inspect_command(),
          convert_command(), mt2_command()};
}

}  // namespace cutflow::cli
