// `split: GenModel_*`, which makes a sample of each point of a signal scan in NanoAOD.

#include <algorithm>
#include <set>

#include "cutflow/core/text.hpp"
#include "cutflow/io/base/messages.hpp"
#include "cutflow/io/base/output_file.hpp"
#include "cutflow/io/base/url.hpp"
#include "cutflow/io/read/peek.hpp"
#include "cutflow/io/read/samples/list_reader.hpp"

namespace cutflow::sample_list {
namespace {

/// The words between a label's underscores that are numbers. A `p` stands for a decimal point, as in T2tt_500_0p5.
std::vector<double> numbers_in(std::string label) {
  std::ranges::replace(label, '_', ' ');
  std::vector<double> numbers;
  for (const std::string_view word : text::words(label)) {
    std::string digits(word);
    std::ranges::replace(digits, 'p', '.');
    const std::optional<double> number = text::number(digits);
    if (number && text::is_digit(word.front())) numbers.push_back(*number);
  }
  return numbers;
}

/// Each file has branches only for its own points, so all are opened. The labels are in the order of their numbers.
std::vector<std::string> labels_in(const Sample& sample, const yaml::Node& node) {
  const std::string pattern(text::trim(node.text()));
  if (!pattern.starts_with(SplitPart::model_prefix)) {
    throw PlacedError(node.where,
                      "a split has categories, as in {few: count(jets) < 4, many: rest}, or is a pattern "
                      "for the points of a scan, as in GenModel_*.");
  }
  ReadOptions reading;
  reading.tree.override_with(sample.reading);
  reading.one_of_many = sample.files.size() > 1;
  std::set<std::string> found;
  for (const std::string& path : sample.files) {
    if (is_stream(path)) continue;
    bool is_open = false;
    peek_at_names(path, reading, [&](const Schema& schema) {
      is_open = true;
      for (const std::string& name : schema.names("")) {
        if (matches_pattern(pattern, name)) found.insert(name.substr(SplitPart::model_prefix.size()));
      }
    });
    if (!is_open)
      messages::warning(public_name(path) + ": it cannot be opened, so the scan lacks any point that only it has");
  }
  if (found.empty()) throw PlacedError(node.where, "no branch of the sample's files matches this.");
  std::vector<std::string> labels(found.begin(), found.end());
  std::ranges::stable_sort(labels, {}, numbers_in);
  return labels;
}

/// The names under `point` go to the last numbers of the label.
std::vector<std::pair<std::string, double>> point_of(const std::string& label, const yaml::Node& node) {
  if (node.is_mapping())
    throw PlacedError(node.where, "for a scan, name the numbers that end each label, as in [m_stop, m_lsp].");
  const std::vector<std::string> names = words_in(node);
  const std::vector<double> numbers = numbers_in(label);
  if (numbers.size() < names.size())
    throw PlacedError(node.where, fmt::format("the label {} has fewer numbers than these.", label));
  std::vector<std::pair<std::string, double>> point;
  for (std::size_t i = 0; i < names.size(); ++i)
    point.emplace_back(names[i], numbers[numbers.size() - names.size() + i]);
  return point;
}

Declaration cross_section_of(const std::string& label, const yaml::Node& node) {
  for (const yaml::Node& member : node.members()) {
    if (matches_pattern(member.key, label)) return declared_in(member);
  }
  throw PlacedError(node.key_where, fmt::format("none of these patterns gives the point {} a cross section.", label));
}

}  // namespace

std::vector<Entry> points_of_scan(const Entry& whole) {
  const yaml::Node& node = *whole.node;
  if (whole.gives("group"))
    throw PlacedError(node.at("group").key_where, "each point of a scan is a signal of its own, so it has no group.");
  const yaml::Node* cross_sections = node.find("cross_section");
  const bool has_patterns =
      cross_sections != nullptr && cross_sections->is_mapping() && whole.sample.branches.cross_section.empty();
  std::vector<Entry> points;
  for (const std::string& label : labels_in(whole.sample, node.at("split"))) {
    Sample& sample = points.emplace_back(whole).sample;
    sample.part = {whole.sample.name, label};
    if (whole.gives("point")) sample.point = point_of(label, node.at("point"));
    if (has_patterns) sample.cross_section = cross_section_of(label, *cross_sections);
  }
  return points;
}

}  // namespace cutflow::sample_list
