#include "cutflow/io/run/result_header.hpp"

#include <fmt/format.h>

#include "cutflow/io/base/url.hpp"

namespace cutflow {
namespace {

std::string describe(const ReadOptions& options) {
  std::string text;
  const auto add = [&](std::string_view option, const std::string& value) {
    if (!value.empty()) text += fmt::format(" --{} {}", option, value);
  };
  add("mapping", public_name(options.tree.mapping));
  add("tree", options.tree.tree);
  for (const std::string& rename : options.tree.renames) add("collection", rename);
  add("btag", options.tree.btag);
  for (const ListChoice& choice : list_choices) {
    for (const std::string& word : options.tree.*choice.words) add(choice.key, word);
  }
  if (options.skip_bad_events) text += " --skip-bad-events";
  return text.empty() ? text : text.substr(1);
}

}  // namespace

Result empty_result(const LoadedCard& card, const ReadOptions& reading, const Shard& shard) {
  Result result{CUTFLOW_VERSION, card.path, card.source.title, card.text, describe(reading), shard};
  result.mapping_text = reading.tree.mapping_text;
  result.included = card.source.included;
  if (const auto& detector = card.source.detector) result.detector = {public_name(detector->name), detector->text};
  result.parameters = card.parameters();
  result.seed = card.options.seed;
  result.card_luminosity = luminosity_of(card);
  for (auto& [path, text] : result.included) path = public_name(path);
  result.card_energy = card.source.energy;
  result.fits = card.source.fits;
  return result;
}

SampleResult empty_result(const Sample& sample) {
  SampleResult found{sample};
  for (std::string& path : found.sample.files) path = public_name(path);
  for (std::string* path : {&found.sample.certified, &found.sample.reading.mapping}) *path = public_name(*path);
  found.files.resize(sample.files.size());
  return found;
}

void warn_of_idle_options(const TreeOptions& options, const Result& result) {
  // NOLINTNEXTLINE(performance-unnecessary-copy-initialization): it is changed through a member pointer.
  TreeOptions tree = options;
  const auto has_tree = [](const SampleResult& member) {
    return std::ranges::any_of(member.files, &FileResult::is_tree);
  };
  for (const ListChoice& choice : list_choices) (tree.*choice.words).clear();  // These also apply to text files.
  const std::string given = describe({.tree = tree});
  if (given.empty() || std::ranges::any_of(result.samples, has_tree)) return;
  messages::warning(given + " has no effect, as no input is a ROOT file");
}

}  // namespace cutflow
