#include "cutflow/core/results/sample.hpp"

#include <algorithm>

namespace cutflow {

std::vector<std::string> Sample::names() const {
  std::vector<std::string> all{name};
  if (!group.empty()) all.push_back(group);
  if (part) all.insert(all.end(), {part->whole, part->name});
  return all;
}

bool Sample::is_among(std::span<const std::string> given) const {
  return std::ranges::find_first_of(given, names()) != given.end();
}

bool Sample::is_made_of(const Sample& other) const {
  if (!from_data || other.from_data) return false;
  if (!eras.empty() && std::ranges::find_first_of(eras, other.eras) == eras.end()) return false;
  return other.kind == SampleKind::data ||
         (other.kind == SampleKind::background && other.is_among(from_data->subtracted));
}

std::vector<std::span<const Sample>> by_entry(std::span<const Sample> samples) {
  std::vector<std::span<const Sample>> entries;
  for (std::size_t first = 0, end = 1; first < samples.size(); first = end++) {
    const std::optional<SplitPart>& part = samples[first].part;
    while (part && end < samples.size() && samples[end].part && samples[end].part->whole == part->whole) ++end;
    entries.push_back(samples.subspan(first, end - first));
  }
  return entries;
}

bool same_description(const Sample& a, const Sample& b) {
  return a.name == b.name && a.kind == b.kind && a.group == b.group && a.k_factor == b.k_factor &&
         same_declaration(a.cross_section, b.cross_section) && a.sum_of_weights == b.sum_of_weights &&
         a.point == b.point && a.latex == b.latex && a.set == b.set && a.certified == b.certified &&
         a.reading == b.reading && a.published == b.published && a.eras == b.eras && a.branches == b.branches &&
         a.stand_in == b.stand_in && a.part == b.part && a.from_data == b.from_data && a.free_factor == b.free_factor &&
         a.unique_by == b.unique_by;
}

}  // namespace cutflow
