// The key `unique_by`, of the whole list or of one sample of data.

#include "cutflow/core/text.hpp"
#include "cutflow/io/read/samples/list_reader.hpp"

namespace cutflow::sample_list {
namespace {

std::vector<std::string> key_columns_in(const yaml::Node& node) {
  std::vector<std::string> names = words_in(node);
  for (const std::string& name : names) {
    if (std::ranges::count(names, name) > 1) throw PlacedError(node.where, text::quoted(name) + " is named twice.");
  }
  return names;
}

}  // namespace

void read_unique_by(const yaml::Node& top, std::span<Entry> entries) {
  const yaml::Node* for_all = top.find("unique_by");
  const Sample* first = nullptr;
  for (Entry& entry : entries) {
    const yaml::Node* own = entry.node->find("unique_by");
    const bool is_data = entry.sample.kind == SampleKind::data;
    if (own != nullptr && !is_data) {
      throw PlacedError(own->key_where,
                        "only a sample of 'kind: data' takes this, since simulated events share their numbers.");
    }
    const yaml::Node* given = own != nullptr ? own : for_all;
    if (given == nullptr || !is_data) continue;
    if (entry.gives("split"))
      throw PlacedError(entry.name_place, "data that are split cannot have 'unique_by'. Use regions instead.");
    entry.sample.unique_by = key_columns_in(*given);
    if (first == nullptr) first = &entry.sample;
    if (first->unique_by.size() == entry.sample.unique_by.size()) continue;
    throw PlacedError(given->key_where, fmt::format("this must name as many columns as it does for {}, in their order.",
                                                    text::quoted(first->name)));
  }
}

}  // namespace cutflow::sample_list
