#include "cutflow/core/text.hpp"
#include "cutflow/io/base/output_file.hpp"
#include "cutflow/io/cli/commands.hpp"
#include "cutflow/io/run/options/presentation_options.hpp"
#include "cutflow/io/run/options/trace_options.hpp"
#include "cutflow/io/write/trace/trace_output.hpp"

namespace cutflow::cli {
namespace {

void trace_one_event(const Invocation& invocation) {
  const std::string format = chosen_format(invocation);
  if (!is_one_of("text json", format)) throw UsageError("a trace is written as text or json");
  const trace::EventTrace found = trace_of(invocation);
  write_file(invocation.has("output") ? invocation.value("output") : "-",
             format == "json" ? trace::as_json(found)
                              : trace::as_text(found, {invocation.has("all"), invocation.values("region")}));
}

}  // namespace

Command trace_command() {
  std::vector<Option> options{
      {"format", "NAME", "text or json. The default follows the ending of --output, or is text."},
      {"output,o", "PATH", "Write the trace here instead of to standard output."},
      {"region", "NAMES", "Show only these regions. Commas separate them, and * matches any text.", true},
      {"all", "", "Show every object, region and digit."},
      force_option};
  const std::vector<Option> shared = trace_options();
  options.insert(options.begin(), shared.begin(), shared.end());
  return {.name = "trace",
          .operands = "CARD FILE...",
          .least_operands = 1,
          .summary = "Show what a card does with one event, and why it passes or fails.",
          .details =
              "It shows each list with its objects, the step that dropped each other object, each value, and each cut "
              "with the numbers that it compared. 'cutflow run --list-events' finds events to look at.\n\n"
              "  cutflow trace card.yaml data.root --event 315267:205:197798546\n"
              "  cutflow trace card.yaml events.hepmc --detector cms_run2 --position 17",
          .options = options,
          .run = trace_one_event};
}

}  // namespace cutflow::cli
