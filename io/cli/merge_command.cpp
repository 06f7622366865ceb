#include "cutflow/io/cli/commands.hpp"
#include "cutflow/io/run/options/merging.hpp"

namespace cutflow::cli {

namespace {

void merge_results(const Invocation& invocation) {
  Presentation presentation = presentation_of(invocation);
  const Result result = result_of_merge(invocation, presentation, read_result);
  presentation.write(result);
}

}  // namespace

Command merge_command() {
  return {.name = "merge",
          .operands = "RESULT.json...",
          .least_operands = 1,
          .summary = "Join the shards of a run, or show a stored result in another way.",
          .details =
              "Give the JSON of every shard, in any order. The figures are those of a single run, to the last bit. "
              "The luminosity is that of the results unless --lumi is given.\n\n"
              "  cutflow merge part1.json part2.json --lumi 139/fb -o table.tex",
          .options = presentation_options(),
          .run = merge_results};
}

}  // namespace cutflow::cli
