#include "cutflow/io/cli/commands.hpp"

namespace cutflow::cli {

std::vector<Command> commands() {
  return {run_command(),    check_command(), explain_command(), translate_command(), aeacus_command(), merge_command(),
          submit_command(), limit_command(), inspect_command(), convert_command(),   mt2_command()};
}

}  // namespace cutflow::cli
