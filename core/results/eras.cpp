#include "cutflow/core/results/eras.hpp"

#include <algorithm>

#include "cutflow/core/error.hpp"
#include "cutflow/core/text.hpp"

namespace cutflow {

double total_luminosity(std::span<const Era> eras) {
  double total = 0;
  for (const Era& era : eras) total += era.luminosity;
  return total;
}

void add_eras(std::vector<Era>& eras, std::span<const Era> more) {
  for (const Era& era : more) {
    const auto place = std::ranges::lower_bound(eras, era.name, {}, &Era::name);
    if (place == eras.end() || place->name != era.name) {
      eras.insert(place, era);
    } else if (*place != era) {
      throw UserError("the samples give the era " + text::quoted(era.name) + " two different luminosities");
    }
  }
}

std::vector<Era> eras_of(std::span<const Sample> samples) {
  std::vector<Era> eras;
  for (const Sample& sample : samples) {
    if (!sample.from_data) add_eras(eras, sample.eras);
  }
  return eras;
}

std::vector<Era> eras_of(const Result& result) {
  std::vector<Era> eras;
  for (const SampleResult& member : result.samples) add_eras(eras, member.sample.eras);
  for (const SampleResult& member : result.samples) {
    if (member.sample.eras.empty() == eras.empty()) continue;
    throw UserError(text::quoted(member.sample.name) + " has no era, but other samples of the result have one");
  }
  return eras;
}

std::string implied_group_of(const Sample& sample) {
  const std::string suffix = '_' + sample.eras.front().name;
  if (sample.eras.size() > 1 || !sample.name.ends_with(suffix)) return "";
  return sample.name.substr(0, sample.name.size() - suffix.size());
}

std::vector<std::string> names_of(std::span<const Era> eras) {
  std::vector<std::string> names;
  for (const Era& era : eras) names.push_back(era.name);
  return names;
}

std::optional<double> recorded_luminosity(const Result& result) {
  const std::vector<Era> eras = eras_of(result);
  return eras.empty() ? result.card_luminosity : total_luminosity(eras);
}

std::optional<double> counted_luminosity(const Result& result) {
  const auto has_counts = [](const Flow& flow) { return flow.observed || flow.background; };
  return std::ranges::any_of(result.samples.front().flows, has_counts) ? result.card_luminosity
                                                                       : recorded_luminosity(result);
}

}  // namespace cutflow
