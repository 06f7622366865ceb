#include "cutflow/io/run/era_choice.hpp"

#include <algorithm>

#include "cutflow/core/results/eras.hpp"
#include "cutflow/io/base/usage_error.hpp"
#include "cutflow/io/write/tables/choice.hpp"

namespace cutflow {
namespace {

std::vector<Era> eras_matching(std::span<const std::string> patterns, std::span<const Era> eras) {
  if (eras.empty()) throw UsageError("--era chooses among the 'eras' of a sample list, and there are none");
  std::vector<Era> chosen;
  for (const std::size_t index : tables::indices_matching(patterns, names_of(eras), "era"))
    chosen.push_back(eras[index]);
  return chosen;
}

void narrow_to(std::span<const Era> chosen, Sample& sample) {
  std::erase_if(sample.eras, [&](const Era& era) { return std::ranges::count(chosen, era) == 0; });
}

void narrow_to(std::span<const Era> chosen, std::vector<Sample>& samples) {
  for (Sample& sample : samples) narrow_to(chosen, sample);
  std::erase_if(samples, [](const Sample& sample) { return sample.eras.empty(); });
}

}  // namespace

void keep_eras(std::vector<Sample>& samples, std::span<const std::string> patterns) {
  if (!patterns.empty()) narrow_to(eras_matching(patterns, eras_of(samples)), samples);
}

void keep_eras(Result& result, std::span<const std::string> patterns) {
  if (patterns.empty()) return;
  const std::vector<Era> chosen = eras_matching(patterns, eras_of(result));
  for (SampleResult& member : result.samples) narrow_to(chosen, member.sample);
  std::erase_if(result.samples, [](const SampleResult& member) { return member.sample.eras.empty(); });
  narrow_to(chosen, result.from_data);
}

void keep_eras(Result& result, Assumptions& assumptions, std::span<const std::string> patterns) {
  if (patterns.empty()) return;
  const double before = total_luminosity(eras_of(result));
  keep_eras(result, patterns);
  if (assumptions.luminosity) *assumptions.luminosity *= total_luminosity(eras_of(result)) / before;
}

}  // namespace cutflow
