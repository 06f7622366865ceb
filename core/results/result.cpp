#include "cutflow/core/results/result.hpp"

#include <algorithm>
#include <iterator>
#include "cutflow/core/results/skims.hpp"

namespace cutflow {
namespace {

bool sums_weights_of_a_tree(const FileResult& file) {
  return file.is_tree() && !file.beside && std::ranges::any_of(file.segments, [](const Segment& segment) {
           return segment.declared && segment.declared->source == CrossSectionSource::weight_sum;
         });
}

}  // namespace

CrossSection SampleResult::cross_section() const {
  std::vector<Segment> segments;
  std::vector<std::string> disagreements;
  const auto sources = source_files(*this);
  for (const FileResult& file : sources) {
    if (file.stated_pb) {
      segments.push_back(as_one(file.segments, Declaration{CrossSectionSource::banner, *file.stated_pb}));
    } else {
      std::ranges::copy(reconciled(file.segments, file.beside, disagreements), std::back_inserter(segments));
    }
  }
  if (!sample.cross_section) {
    CrossSection found = combine(segments);
    found.warnings.insert(found.warnings.end(), disagreements.begin(), disagreements.end());
    if (std::ranges::count_if(sources, sums_weights_of_a_tree) > 1) {
      found.warnings.emplace_back(
          "each file's weights are taken to add up to the whole cross section; if the files are pieces of one sample "
          "whose weights do so together, it is too low, and must be given");
    }
    for (const FileResult& file : sources) {
      for (const std::string& warning : file.cross_section_warnings) {
        if (std::ranges::count(found.warnings, warning) == 0) found.warnings.push_back(warning);
      }
    }
    return found;
  }
  const Segment whole = as_one(segments, sample.cross_section);
  if (whole.tally.events > 0) return combine({&whole, 1});
  return {.pb = sample.cross_section->pb, .sources = {sample.cross_section->source}};
}

}  // namespace cutflow
