// The keys `cross_section`, `k_factor` and `sum_of_weights`.

#include "cutflow/core/size_limits.hpp"
#include "cutflow/core/text.hpp"
#include "cutflow/io/base/units.hpp"
#include "cutflow/io/read/samples/list_forms.hpp"
#include "cutflow/io/read/samples/list_reader.hpp"

namespace cutflow::sample_list {
namespace {

void read_cross_section(Entry& entry, const yaml::Node& node, Diagnostics& diagnostics) {
  if (!node.is_mapping()) {
    entry.sample.cross_section = declared_in(node);
    return;
  }
  if (is_a_scan(entry) && node.find("branch") == nullptr) return;  // Each point takes its own from the mapping.
  yaml::check_keys(node, cross_section_form().key_names(), diagnostics);
  std::vector<std::string>& factors = entry.sample.branches.cross_section = words_in(node.at("branch"));
  if (const yaml::Node* unit = node.find("unit")) {
    const double pb = placed(*unit, [](const std::string& given) { return parse_cross_section("1 " + given); });
    if (pb != 1) factors.push_back(fmt::to_string(pb));
  }
}

void read_k_factor(Entry& entry, const yaml::Node& node, Diagnostics& /*diagnostics*/) {
  entry.sample.k_factor = node.number();
  if (node.number() <= 0 || node.number() > 1e30) throw PlacedError(node.where, "a k-factor is above zero.");
}

void read_sum_of_weights(Entry& entry, const yaml::Node& node, Diagnostics& diagnostics) {
  if (is_a_scan(entry))
    throw PlacedError(node.key_where, "each point of a scan has a sum of its own, which comes from the tree Runs.");
  if (node.is_mapping()) {
    yaml::check_keys(node, sum_of_weights_form().key_names(), diagnostics);
    entry.sample.branches.sum_of_weights = placed(node.at("branch"), [](const std::string& name) { return name; });
    return;
  }
  entry.sample.sum_of_weights = node.number();
  if (node.number() == 0 || std::abs(node.number()) > size_limits::magnitude) {
    throw PlacedError(node.where, "yields are divided by this sum, so it must be finite and not zero.");
  }
}

}  // namespace

Declaration declared_in(const yaml::Node& node) {
  return {CrossSectionSource::sample_list,
          placed(node, [](const std::string& given) { return parse_cross_section(given); })};
}

void read_normalisation(Entry& entry, Diagnostics& diagnostics) {
  const auto with = [&](std::string_view key, const auto& read) {
    const yaml::Node* node = entry.node->find(key);
    if (node == nullptr) return;
    diagnostics.attempt([&] {
      if (entry.sample.kind == SampleKind::data)
        throw PlacedError(node->key_where, fmt::format("data are never scaled, so they take no '{}'.", node->key));
      read(entry, *node, diagnostics);
    });
  };
  with("cross_section", read_cross_section);
  with("k_factor", read_k_factor);
  with("sum_of_weights", read_sum_of_weights);
}

}  // namespace cutflow::sample_list
