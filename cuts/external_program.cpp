#include <fmt/format.h>

#include <mutex>

#include "cutflow/core/arguments.hpp"
#include "cutflow/core/text.hpp"
#include "cutflow/cuts/modules.hpp"
#include "cutflow/cuts/subprocess.hpp"

namespace cutflow::cuts {
namespace {

/// One run at a time: a program written for AEACuS may keep scratch files, which two runs would mix up.
std::string run_alone(std::span<std::string> words) {
  static std::mutex turn;
  const std::scoped_lock lock(turn);
  return output_of_program(words);
}

Stage ask_program(Arguments& arguments) {
  std::string path = arguments.word("program");
  if (path.empty()) throw ArgumentError("program", "the path of the program is empty.");
  if (path.find('/') == std::string::npos) path.insert(0, "./External/");
  arguments.context.runs_program(path);

  return each_event(arguments, [inputs = arguments["arguments"].formulas, words = std::vector{path}](
                                   const Event& event, std::span<double> outputs) mutable {
    words.resize(1);
    for (const Expression& input : inputs) {
      const double value = input(event.values());
      words.push_back(is_defined(value) ? fmt::format("{:+.5E}", value) : "NAN");
    }
    const std::string printed = run_alone(words);
    const std::vector<std::string_view> answers = text::words(printed);
    for (std::size_t i = 0; i < std::min(outputs.size(), answers.size()); ++i) {
      const double value = text::number(answers[i]).value_or(undefined);
      if (std::isfinite(value)) outputs[i] = value;
    }
  });
}

}  // namespace

Module external() {
  return {.kind = ModuleKind::derived,
          .key = "EXT",
          .name = "external",
          .help = "What another program prints, run once for each event. It needs --allow-external.",
          .formula =
              "The program gets each argument to six digits, as +1.23456E+02, or as NAN if undefined. The words that "
              "it prints are the outputs in turn; one that is absent or no finite number is undefined. It runs "
              "without a shell, for one event at a time and in no fixed order. If it fails, or prints more than "
              "1 MiB, the run stops with an error.",
          .parameters = {{"EXE", "program", ParameterType::text, "Its path. A bare name is sought in ./External/.",
                          undefined, true},
                         {"KEY", "arguments", ParameterType::formulas, "The values or expressions to give it."}},
          .statistic = ask_program,
          .spreads = true,
          .needs_momenta = false};
}

}  // namespace cutflow::cuts
