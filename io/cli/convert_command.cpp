#include <fmt/format.h>

#include "cutflow/io/base/messages.hpp"
#include "cutflow/io/cli/commands.hpp"
#include "cutflow/io/cli/reading_options.hpp"
#include "cutflow/io/run/engine.hpp"
#include "cutflow/io/write/survivors/lhco_writer.hpp"

namespace cutflow::cli {
namespace {

void convert_to_lhco(const Invocation& invocation) {
  const std::string &input = invocation.operands[0], &output = invocation.operands[1];
  refuse_foreign_ending("convert", output, "LHCO");
  check_distinct({&output, 1}, std::vector{input, invocation.value("mapping")});
  ReadOptions options = read_options_of(invocation);
  options.needs = Needs::everything();

  LhcoWriter writer(output);
  std::uint64_t without_missing = 0;
  const Observer copy = [&](const Chunk& chunk) -> Emit {
    std::string text;
    std::uint64_t lacking = 0;
    for (const EventRecord& event : chunk.events.events) {
      const std::span<const Object> objects = chunk.events.objects_of(event);
      append_lhco_event(text, event, objects);
      lacking += static_cast<std::uint64_t>(std::ranges::none_of(objects, &Object::is_missing_row));
    }
    return [&, lacking, text = std::move(text)](std::uint64_t) {
      writer.write(text);
      without_missing += lacking;
    };
  };
  const SampleResult sample{.files = {Engine(nullptr, {}, usable_cores()).read(input, options, copy)}};

  std::uint64_t events = 0, weighted = 0;
  for (const Segment& segment : sample.files.front().segments) {
    events += segment.tally.events;
    weighted += segment.weighted;
  }
  const CrossSection cross_section = sample.cross_section();
  for (const std::string& warning : cross_section.warnings) messages::warning(warning);
  if (without_missing > 0) {
    messages::warning(fmt::format("{}: {} events have no missing momentum, so that of their visible objects is written",
                                  input, without_missing));
  }
  writer.finish(cross_section, weighted > 0);
  writer.commit();
  messages::info(fmt::format("wrote {} event{} to {}", events, events == 1 ? "" : "s",
                             output == "-" ? "standard output" : output));
}

}  // namespace

Command convert_command() {
  return {.name = "convert",
          .operands = "IN OUT.lhco[.gz]",
          .least_operands = 2,
          .most_operands = 2,
          .summary = "Write the events of any input as LHCO.",
          .details =
              "Weights and the cross section are kept, and every number reads back exactly. '-' is standard input or "
              "output.\n\n  cutflow convert tag_1_delphes_events.root events.lhco.gz",
          .options = reading_options(),
          .run = convert_to_lhco};
}

}  // namespace cutflow::cli
