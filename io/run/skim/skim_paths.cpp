#include "cutflow/io/run/skim/skim_paths.hpp"

#include "cutflow/io/base/replacement.hpp"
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

std::string skim_path_for(std::string path, const Sample& sample, std::size_t samples, const Shard& shard) {
  std::string name = sample.name;
  std::ranges::replace(name, '/', '_');
  fill_in(path, "{sample}", name, samples > 1);
  fill_in(path, "{shard}", std::to_string(shard.index), shard.count > 1);
  return path;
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
  std::vector<std::string> paths = outputs_of_job(job);
  const std::size_t others = paths.size();
  for (const Sample& sample : samples) {
    if (!sample.files.empty()) paths.push_back(skim_path_for(job.skim, sample, samples.size(), job.shard));
  }
  check_distinct(paths, inputs);
  for (const std::string& path : std::span(paths).subspan(others)) {
    if (!job.force && !is_own_skim(path)) check_replaceable(path);
  }
}

}  // namespace cutflow
