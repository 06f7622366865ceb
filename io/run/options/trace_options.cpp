#include "cutflow/io/run/options/trace_options.hpp"

#include <fmt/format.h>

#include <charconv>
#include <filesystem>

#include "cutflow/core/text.hpp"
#include "cutflow/io/base/url.hpp"
#include "cutflow/io/run/era_choice.hpp"
#include "cutflow/io/run/event_search.hpp"
#include "cutflow/io/run/sample_kinds.hpp"
#include "cutflow/io/run/searches.hpp"

namespace cutflow {
namespace {

EventId parse_event_id(const std::string& text) {
  std::vector<std::uint64_t> numbers;
  const char* const end = text.data() + text.size();
  for (const char* at = text.data(); numbers.size() < 3;) {
    const auto [rest, error] = std::from_chars(at, end, numbers.emplace_back());
    if (error != std::errc() || (rest != end && *rest != ':')) break;
    if (rest == end) {
      return {numbers.size() > 1 ? std::optional(numbers[0]) : std::nullopt,
              numbers.size() > 2 ? std::optional(numbers[1]) : std::nullopt, numbers.back()};
    }
    at = rest + 1;
  }
  throw UsageError("--event takes RUN:BLOCK:EVENT, RUN:EVENT or EVENT in whole numbers, not " + text::quoted(text));
}

WantedEvent wanted_event_of(const Invocation& invocation) {
  if (invocation.has("event") == invocation.has("position"))
    throw UsageError("name the event with either --event or --position");
  if (invocation.has("position")) return {.position = invocation.count("position", 1, 1, SIZE_MAX)};
  return {.id = parse_event_id(invocation.value("event"))};
}

bool are_one_file(const std::string& a, const std::string& b) {
  std::error_code unknown;
  return a == b || public_name(a) == b || std::filesystem::equivalent(a, b, unknown);
}

/// An event goes through the card in the same way whichever part of a split it is in.
std::vector<Sample> without_splits(std::span<const Sample> samples) {
  std::vector<Sample> whole;
  for (const std::span<const Sample> entry : by_entry(samples)) {
    Sample& sample = whole.emplace_back(entry.front());
    if (sample.part) sample.name = std::exchange(sample.part, std::nullopt)->whole;
  }
  return whole;
}

/// Beside --samples, the operands choose among the list's files.
std::vector<SearchedFile> searched_files(const Invocation& invocation, const std::vector<Sample>& samples) {
  const std::vector<std::string> chosen = tables::chosen_samples({.samples = invocation.values("sample")}, samples);
  const auto named = std::span(invocation.operands).subspan(invocation.has("samples") ? 1 : invocation.operands.size());
  std::vector<SearchedFile> files;
  for (const Sample& sample : samples) {
    const auto is_chosen = [&](const std::string& name) { return name == sample.name || name == sample.group; };
    if (!chosen.empty() && std::ranges::none_of(chosen, is_chosen)) continue;
    for (const std::string& path : sample.files) {
      const auto is_it = [&](const std::string& name) { return are_one_file(path, name); };
      if (named.empty() || std::ranges::any_of(named, is_it)) files.push_back({&sample, path});
    }
  }
  if (files.empty()) throw UserError(invocation.value("samples") + ": no chosen sample has such a file");
  if (files.size() > 1 && invocation.has("position")) {
    throw UsageError(fmt::format("--position counts within one file of one sample, but there are {}; name one{}",
                                 files.size(), samples.size() > 1 ? ", or give --sample" : ""));
  }
  return files;
}

}  // namespace

std::vector<Option> trace_options() {
  std::vector<Option> options{
      {"event", "RUN:BLOCK:EVENT", "The event, by the file's numbers for it. RUN:EVENT and EVENT will also do."},
      {"position", "N", "The event, by its position in the file, counted from 1."},
      {"samples", "LIST.yaml", "Search the files of this list, or those of it that are named, with its settings."},
      {"sample", "NAMES", "Search only these samples or groups of the list.", true},
      {"era", "NAMES", "Search only the samples of these eras.", true}};
  std::ranges::copy_if(run_options(), std::back_inserter(options), [](const Option& option) {
    return !is_one_of("samples xsec n-minus-one scan threads list-events skip-bad-files", option.name);
  });
  return options;
}

trace::EventTrace trace_of(const Invocation& invocation, const std::function<void(Job&)>& adjust,
                           const std::optional<std::string>& card_text) {
  const WantedEvent wanted = wanted_event_of(invocation);
  std::vector<Sample> samples = invocation.has("samples") ? samples_of(invocation, {}) : samples_of(invocation);
  CardOptions options = card_options_of(invocation);
  options.awaits_file = options.traces = true;
  for (const Sample& sample : samples) options.sample_settings.insert(sample.set);
  const LoadedCard card = read_card(path_of_card(invocation.operands.front()), invocation.registry, options, card_text);
  Job job = job_of(invocation);
  job.reading.needs.identifiers = true;
  job.other_outputs = {invocation.value("output")};
  if (adjust) adjust(job);
  check_job(card, samples, job);
  keep_eras(samples, invocation.values("era"));
  samples = without_splits(samples);
  for (Sample& sample : samples) recognise_data(card, job, sample);
  return find_and_trace(card, searched_files(invocation, samples), wanted, job);
}

}  // namespace cutflow
