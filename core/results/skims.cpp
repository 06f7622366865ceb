#include "cutflow/core/results/skims.hpp"

#include <algorithm>
#include <set>

#include "cutflow/core/results/weight_scale.hpp"

namespace cutflow {
namespace {

/// The first step of each sample that shares the normalisation of a variation, with the variation's place there.
std::vector<std::pair<const FlowStep*, std::size_t>> starts_of(const SampleResult& sample, std::size_t variation,
                                                               std::span<const SampleResult> all) {
  std::vector<std::pair<const FlowStep*, std::size_t>> starts{{&sample.flows.front().steps.front(), variation}};
  const std::optional<SplitPart>& own = sample.sample.part;
  if (!own || !sample.sample.is_category()) return starts;
  for (const SampleResult& other : all) {
    const std::optional<SplitPart>& part = other.sample.part;
    if (!part || part->whole != own->whole || part->name == own->name) continue;
    const auto same = std::ranges::find(other.variations, sample.variations[variation].name, &Variation::name);
    if (same != other.variations.end())
      starts.emplace_back(&other.flows.front().steps.front(), same - other.variations.begin());
  }
  return starts;
}

/// What the sample's skims have recorded under a key. Absent if a file with events lacks it.
std::optional<SkimSums> recorded_sums(const SampleResult& sample, const std::string& key) {
  const auto has_events = [](const FileResult& file) { return as_one(file.segments).tally.events > 0; };
  SkimSums total;
  for (const FileResult& file : sample.files) {
    if (const auto sums = file.skim_sums.find(key); sums != file.skim_sums.end()) {
      total += sums->second;
    } else if (has_events(file) || std::ranges::any_of(file.origins, has_events)) {
      return std::nullopt;
    }
  }
  return total;
}

}  // namespace

bool has_skims(const SampleResult& sample) {
  return std::ranges::any_of(sample.files, [](const FileResult& file) { return !file.origins.empty(); });
}

std::vector<std::reference_wrapper<const FileResult>> source_files(const SampleResult& sample) {
  std::vector<std::reference_wrapper<const FileResult>> files;
  for (const FileResult& file : sample.files) {
    if (file.origins.empty()) files.emplace_back(file);
    files.insert(files.end(), file.origins.begin(), file.origins.end());
  }
  return files;
}

std::vector<std::string> source_paths(const SampleResult& sample) {
  std::vector<std::string> paths;
  for (std::size_t place = 0; place < sample.files.size(); ++place) {
    if (sample.files[place].origins.empty()) paths.push_back(sample.sample.files[place]);
    for (const FileResult& origin : sample.files[place].origins) paths.push_back(origin.path_of_origin);
  }
  return paths;
}

std::string repeated_origin(const SampleResult& sample) {
  std::set<std::tuple<std::string_view, std::uint64_t, double>> seen;
  const auto is_repeat = [&](const std::string& path, const Tally& read) {
    // Pipes and arrays have no paths that tell them apart.
    const bool is_a_file = !path.empty() && path != "-" && !path.starts_with('<');
    return is_a_file && !seen.emplace(path, read.events, read.sum_w.value()).second;
  };
  for (const FileResult& file : source_files(sample)) {
    const Tally read = as_one(file.segments).tally;
    if (read.events > 0 && is_repeat(file.path_of_origin, read)) return file.path_of_origin;
    for (const std::string& path : file.data_origins) {
      if (sample.sample.unique_by.empty() && is_repeat(path, {})) return path;
    }
  }
  return "";
}

double source_weight(const SampleResult& sample) {
  if (!has_skims(sample)) return read_tally(sample).sum_w.value();
  ExactSum sum;
  for (const FileResult& file : source_files(sample)) sum += as_one(file.segments).tally.sum_w;
  return sum.value();
}

SkimSums read_sums(const SampleResult& sample, std::size_t variation, std::span<const SampleResult> all) {
  SkimSums sums;
  for (const auto& [start, place] : starts_of(sample, variation, all))
    sums += {start->varied[place].sum_w.value(), start->passed.sum_w.value()};
  return sums;
}

std::optional<SkimSums> category_sums(const SampleResult& sample) {
  if (!has_skims(sample)) return SkimSums{sample.all().sum_w.value(), read_tally(sample).sum_w.value()};
  return recorded_sums(sample, skim_key_of(sample.sample.part.value()));
}

std::string skim_key_of(const SplitPart& category) {
  std::string key = "category " + category.name;
  for (const auto& [name, condition] : category.categories)
    key.append("; ").append(name).append(": ").append(condition);
  return key;
}

std::optional<SkimSums> source_sums(const SampleResult& sample, std::size_t variation,
                                    std::span<const SampleResult> all) {
  if (!has_skims(sample)) return read_sums(sample, variation, all);
  Tally read;
  for (const auto& [start, place] : starts_of(sample, variation, all)) read += start->varied[place];
  const std::optional<SkimSums> total = recorded_sums(sample, skim_key_of(sample.variations[variation]));
  if (!total) return std::nullopt;
  // A card may give the name to another weight. The sum over the skim's own events tells.
  constexpr double rounding = 1e-10;
  const double size = std::sqrt(static_cast<double>(read.events) * read.sum_w2.value());
  return std::abs(total->kept - read.sum_w.value()) <= rounding * size ? total : std::nullopt;
}

std::string skim_key_of(const Variation& variation) {
  return variation.weight.empty() ? variation.name : variation.source + ": " + variation.weight;
}

std::vector<FileResult> origins_for_skim(const SampleResult& sample) {
  const Sample& given = sample.sample;
  std::vector<FileResult> origins;
  for (std::size_t place = 0; place < sample.files.size(); ++place) {
    const FileResult& file = sample.files[place];
    std::ranges::copy(file.origins, std::back_inserter(origins));
    if (file.origins.empty() && !file.format.empty()) origins.emplace_back(file).path_of_origin = given.files[place];
  }
  for (FileResult& origin : origins) {
    origin.listed.clear();
    origin.notes.clear();
    origin.choices.clear();
    if (given.cross_section) {
      origin.segments = {as_one(origin.segments, given.cross_section)};
      origin.beside.reset();
      origin.stated_pb.reset();
      origin.cross_section_warnings.clear();
    }
    if (given.sum_of_weights) {
      const GeneratedRecord record{*given.sum_of_weights, 0, GeneratedRecord::Repeat::sample,
                                   std::to_string(*given.sum_of_weights) + " of " + given.name};
      origin.generated_weight = given.sum_of_weights;
      origin.generated = {"the sample list", as_one(origin.segments).tally.events, {record}};
    }
  }
  return origins;
}

}  // namespace cutflow
