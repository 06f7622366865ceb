#include "cutflow/core/tree_choices.hpp"

#include <algorithm>

#include "cutflow/core/text.hpp"

namespace cutflow {

void TreeChoices::override_with(const TreeChoices& other) {
  if (!other.mapping.empty()) mapping = other.mapping, mapping_text = other.mapping_text;
  if (!other.tree.empty()) tree = other.tree;
  if (!other.btag.empty()) btag = other.btag;
  const auto kind_of = [](const std::string& rename) {
    return text::lower(text::trim(rename.substr(0, rename.find('='))));
  };
  std::erase_if(renames,
                [&](const std::string& old) { return std::ranges::count(other.renames, kind_of(old), kind_of) > 0; });
  renames.insert(renames.end(), other.renames.begin(), other.renames.end());
}

}  // namespace cutflow
