#include "cutflow/io/run/job.hpp"

#include <fmt/format.h>
#include <sys/stat.h>

#include <set>

#include "cutflow/cards/shipped.hpp"
#include "cutflow/io/base/input_guard.hpp"
#include "cutflow/io/base/output_file.hpp"
#include "cutflow/io/base/replacement.hpp"
#include "cutflow/io/base/system_error.hpp"
#include "cutflow/io/base/text_file.hpp"
#include "cutflow/io/base/units.hpp"
#include "cutflow/io/base/url.hpp"
#include "cutflow/io/base/usage_error.hpp"
#include "cutflow/io/run/card_pass.hpp"
#include "cutflow/io/run/duplicates.hpp"
#include "cutflow/io/run/era_choice.hpp"
#include "cutflow/io/run/event_list.hpp"
#include "cutflow/io/run/sample_checks.hpp"
#include "cutflow/io/run/sample_kinds.hpp"
#include "cutflow/io/run/sample_run.hpp"
#include "cutflow/io/run/skim/skim_paths.hpp"

namespace cutflow {
namespace {

void check_files(const std::vector<std::string>& files, bool may_be_absent) {
  std::set<std::pair<dev_t, ino_t>> seen;
  std::set<std::string> urls;
  for (const std::string& path : files) {
    struct stat status {};
    if (path != "-" && !is_url(path) && ::stat(path.c_str(), &status) != 0) {
      if (may_be_absent) continue;
      throw system_error(path, "cannot open");
    }
    if (is_url(path) ? !urls.insert(path).second : !seen.emplace(status.st_dev, status.st_ino).second) {
      throw UserError(public_name(path) + ": the file is given twice, so its events would count double");
    }
  }
}

void check_can_share_pass(const LoadedCard& first, const LoadedCard& other) {
  if (first.source.tree == other.source.tree && first.source.reading.agrees_with(other.source.reading)) return;
  throw UserError(
      fmt::format("{} and {} differ in their section 'read', so they cannot share a pass. Run each on its "
                  "own, or give those choices as options.",
                  first.path, other.path));
}

}  // namespace

std::optional<double> luminosity_of(const LoadedCard& card) {
  try {
    return card.source.luminosity.empty() ? std::nullopt : std::optional(parse_luminosity(card.source.luminosity));
  } catch (const UserError& error) {
    throw UserError(card.path + ": " + error.what());
  }
}

std::vector<std::string> outputs_of_job(const Job& job) {
  std::vector<std::string> outputs = job.other_outputs;
  outputs.insert(outputs.end(), {job.values, is_columnar_skim(job.skim) ? "" : job.skim});
  if (job.cut_file) std::ranges::copy(job.cut_file->paths, std::back_inserter(outputs));
  std::erase_if(outputs,
                [](const std::string& output) { return output.empty() || (output != "-" && is_stream(output)); });
  return outputs;
}

LoadedCard read_card(const std::string& path, const Registry& registry, CardOptions options,
                     const std::optional<std::string>& text) {
  options.read_file = [](const std::string& named, std::string_view what, std::size_t most_bytes) {
    return read_text(named, what, most_bytes);
  };
  options.read_bytes = read_bytes;
  const auto own_text = [&] {
    return shipped::is_path(path) ? shipped::text_at(path) : read_text(path, "a card", size_limits::card_bytes);
  };
  LoadedCard card = load_card(public_name(path), text ? *text : own_text(), registry, options);
  luminosity_of(card);
  for (const std::string& warning : card.warnings) messages::warning(warning);
  return card;
}

void check_job(const LoadedCard& card, const std::vector<Sample>& samples, const Job& job) {
  if (samples.size() > 1 && (job.cut_file || !(job.skim.empty() || is_columnar_skim(job.skim)))) {
    throw UsageError(
        "a .cut file or an LHCO skim holds one sample under one cross section; run each sample on its own");
  }
  check_may_run(card.path, card.compiled.pipeline, job.allow_external);
  check_samples_suit(card, samples);
  check_can_find_duplicates(samples, job);
  const EventLister checked(card.compiled.pipeline, job.listed_step);
  std::vector<std::string> inputs = job.other_inputs;
  inputs.insert(inputs.end(), {card.path, job.reading.tree.mapping});
  std::ranges::copy(card.source.files_read, std::back_inserter(inputs));
  std::ranges::copy(card.compiled.pipeline.programs, std::back_inserter(inputs));
  for (const Sample& sample : samples) {
    if (!job.reading.in_memory) check_files(sample.files, job.skip_bad_files);
    inputs.insert(inputs.end(), {sample.certified, sample.reading.mapping});
    std::ranges::copy(sample.files, std::back_inserter(inputs));
  }
  const std::vector<std::string> outputs = outputs_of_job(job);
  check_distinct(outputs, inputs);
  if (!job.skim.empty()) check_skim(card, samples, job, inputs);
  for (const std::string& output : outputs) {
    if (!job.force) check_replaceable(output, output == job.skim ? as_skim : "");
  }
}

std::vector<CardResult> run_cards(std::span<const LoadedCard> cards, const std::vector<Sample>& samples, const Job& job,
                                  messages::Listener& listener) {
  messages::WithoutRepeats once(listener);  // A card is compiled for each sample, and would warn for each.
  const messages::Listening listening(once);
  for (const LoadedCard& card : cards) {
    check_job(card, samples, job);
    check_can_share_pass(cards.front(), card);
  }
  std::vector<Sample> chosen = samples;
  keep_eras(chosen, job.eras);
  for (Sample& sample : chosen) recognise_data(cards.front(), job, sample);
  BadFiles bad_files(chosen, job);
  for (;;) {
    if (auto results = run_pass(cards, chosen, job, bad_files)) return std::move(*results);
    messages::info("a file has failed after some of its events were used, so the run starts again without it");
  }
}

Result run_card(const LoadedCard& card, const std::vector<Sample>& samples, const Job& job,
                messages::Listener& listener) {
  return std::move(run_cards({&card, 1}, samples, job, listener).front().result);
}

}  // namespace cutflow
