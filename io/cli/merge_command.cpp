#include "cutflow/io/cli/commands.hpp"
#include "cutflow/io/run/options/merging.hpp"
#include "cutflow/io/run/options/recast_options.hpp"

namespace cutflow::cli {

namespace {

void merge_results(const Invocation& invocation) {
  Presentation presentation = presentation_of(invocation);
  // The first file tells which kind all are of. It may be a pipe, so it is read only once.
  std::optional<AnyStored> first = read_stored(invocation.operands.front());
  const bool is_recast = std::holds_alternative<StoredRecast>(*first);
  const auto read = [&](const std::string& path, const SampleVisitor& visit) {
    return first ? *std::exchange(first, {}) : read_stored(path, visit);
  };
  const auto read_recast = [&](const std::string& path) { return as_recast(read(path, {}), path); };
  if (is_recast && !invocation.has("search")) {
    if (invocation.has("rebin")) throw UsageError("--rebin belongs to a single search, which --search names");
    return presentation.write(merged_recast(invocation, presentation, read_recast));
  }
  const auto read_one = [&](const std::string& path, const SampleVisitor& visit) {
    return invocation.has("search") ? search_in(read_recast(path), invocation.value("search"))
                                    : as_result(read(path, visit), path);
  };
  presentation.write(result_of_merge(invocation, presentation, read_one));
}

}  // namespace

Command merge_command() {
  std::vector<Option> options = presentation_options();
  options.push_back(list_events_option);
  options.push_back({"rebin", "HISTOGRAM=BINS",
                     "Give a histogram wider bins. 2 joins them in pairs, and 0,50,200 or 0:200:50 are the new edges.",
                     true});
  options.push_back({"search", "NAME", "Of a recast: take this search alone, as 'cutflow run' would give it."});
  return {.name = "merge",
          .operands = "RESULT.json...",
          .least_operands = 1,
          .summary = "Join the shards of a run or runs over different samples, or show a stored result anew.",
          .details =
              "Give the JSON or the compact result of every shard, in any order. The figures are those of a single "
              "run, to the last bit. "
              "Results of one card for different samples are put side by side. The luminosity is that of the results "
              "unless --lumi is given.\n\n"
              "  cutflow merge part1.json part2.json --lumi 139/fb -o table.tex",
          .options = options,
          .run = merge_results};
}

}  // namespace cutflow::cli
