#include "cutflow/core/results/fit.hpp"

#include <fnmatch.h>

#include <algorithm>

namespace cutflow {
namespace {

std::vector<std::size_t> bins_of_region(const std::string& region, std::span<const std::string> names) {
  std::vector<std::size_t> bins;
  for (;;) {
    const auto bin = std::ranges::find(names, region + '_' + std::to_string(bins.size() + 1));
    if (bin == names.end()) return bins;
    bins.push_back(static_cast<std::size_t>(bin - names.begin()));
  }
}

}  // namespace

std::vector<std::size_t> regions_matching(const std::string& word, std::span<const std::string> names, RegionUse use) {
  if (const auto own = std::ranges::find(names, word); own != names.end())
    return {static_cast<std::size_t>(own - names.begin())};
  std::vector<std::size_t> found = bins_of_region(word, names);
  if (!found.empty()) return found;
  const bool shows = use == RegionUse::show;
  const auto matches = [&](const std::string& name) {
    return ::fnmatch(word.c_str(), name.c_str(), FNM_PATHNAME) == 0;
  };
  for (std::size_t i = 0; i < names.size(); ++i) {
    if ((shows || names[i] != "main") && matches(names[i])) found.push_back(i);
  }
  for (const std::string& name : names) {
    const std::string binned = shows && name.ends_with("_1") ? name.substr(0, name.size() - 2) : "";
    if (binned.empty() || !matches(binned)) continue;
    for (const std::size_t bin : bins_of_region(binned, names)) {
      if (std::ranges::count(found, bin) == 0) found.push_back(bin);
    }
  }
  return found;
}

}  // namespace cutflow
