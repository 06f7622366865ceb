#include "cutflow/io/run/skim/skim_paths.hpp"

#include "cutflow/io/base/replacement.hpp"
#include "cutflow/io/base/usage_error.hpp"
#include "cutflow/io/run/era_choice.hpp"
#include "cutflow/io/write/skim/skim_file.hpp"

namespace cutflow {
namespace {

void fill_in(std::string& path, std::string_view mark, const std::string& value, bool is_needed) {
  if (is_needed && path.find(mark) == std::string::npos) path.insert(path.rfind('.'), '_' + std::string(mark));
  for (std::size_t place = 0; (place = path.find(mark, place)) != std::string::npos; place += value.size())
    path.replace(place, mark.size(), value);
}

}  // namespace

bool is_columnar_skim(const std::string& path) { return skim_format_of(path) != SkimFormat::lhco; }

std::vector<SkimTarget> skim_targets(std::span<const Sample> samples, const Job& job) {
  std::vector<SkimTarget> targets;
  for (const std::span<const Sample> entry : by_entry(samples)) {
    const std::size_t together = entry.front().is_category() ? entry.size() : 1;
    for (std::size_t first = 0; first < entry.size() && !entry.front().files.empty(); first += together)
      targets.push_back({entry.subspan(first, together), job.skim});
  }
  for (SkimTarget& target : targets) {
    const Sample& sample = target.parts.front();
    std::string name = sample.part && sample.is_category() ? sample.part->whole : sample.name;
    std::ranges::replace(name, '/', '_');
    // --era has left out the other samples of the list, and a later run must not overwrite this one's skim with theirs.
    fill_in(target.path, "{sample}", name, targets.size() > 1 || !job.eras.empty());
    fill_in(target.path, "{shard}", std::to_string(job.shard.index), job.shard.count > 1);
  }
  return targets;
}

void check_skim(const LoadedCard& card, std::vector<Sample> samples, const Job& job,
                std::span<const std::string> inputs) {
  if (!is_columnar_skim(job.skim)) {
    if (card.source.skim.is_given)
      messages::warning("the card's section 'skim' is for .root and .parquet, and an LHCO skim does not follow it");
    return;
  }
  check_can_write_skim(job.skim);
  keep_eras(samples, job.eras);
  const bool writes_others = !job.values.empty() || job.keep || !job.listed_step.empty();
  if (writes_others && std::ranges::any_of(samples, &Sample::is_category))
    throw UsageError("the skim of a sample with a 'split' needs a run without --values and --list-events");
  std::vector<std::string> paths = outputs_of_job(job);
  const std::size_t others = paths.size();
  for (const SkimTarget& target : skim_targets(samples, job)) paths.push_back(target.path);
  check_distinct(paths, inputs);
  for (const std::string& path : std::span(paths).subspan(others)) {
    if (!job.force && !is_own_skim(path)) check_replaceable(path);
  }
}

}  // namespace cutflow
