// The key `for`, which makes many entries of one.

#include <fmt/format.h>

#include "cutflow/cards/syntax/yaml/sections.hpp"
#include "cutflow/core/size_limits.hpp"
#include "cutflow/core/text.hpp"

namespace cutflow::yaml {
namespace {

std::string placeholder_of(const Node& variable) { return '{' + variable.key + '}'; }

/// Returns whether the text held the placeholder.
bool fill_in(std::string& text, const Node& variable, const std::string& value) {
  const std::string placeholder = placeholder_of(variable);
  bool found = false;
  for (std::size_t at = 0; (at = text.find(placeholder, at)) != std::string::npos; at += value.size()) {
    text.replace(at, placeholder.size(), value);
    found = true;
  }
  return found;
}

/// The same for all the keys and texts within a node.
bool fill_in(Node& node, const Node& variable, const std::string& value) {
  // Without quotes, YAML takes {name} for a mapping.
  if (node.is_mapping() && node.children.size() == 1 && node.children[0].is_null() &&
      node.children[0].key == variable.key) {
    node.kind = Node::Kind::scalar;
    node.scalar = placeholder_of(variable);
    node.children.clear();
  }
  bool found = fill_in(node.scalar, variable, value);
  for (Node& child : node.children) {
    found |= fill_in(child.key, variable, value);
    found |= fill_in(child, variable, value);
  }
  return found;
}

Node entry_with(Node entry, const Node& variable, const std::string& value) {
  if (!fill_in(entry.key, variable, value)) {
    throw PlacedError(entry.key_where,
                      fmt::format("each of these needs a name of its own. Put {0} in it, as in {1}_{0}.",
                                  placeholder_of(variable), entry.key));
  }
  if (!fill_in(entry, variable, value)) {
    throw PlacedError(
        variable.key_where,
        fmt::format("nothing but the name uses {}, so all of these would be the same.", placeholder_of(variable)));
  }
  return entry;
}

}  // namespace

std::vector<Node> repeated_entries(const Node& entry) {
  std::vector<Node> entries{entry};
  const Node* variables = entry.is_mapping() ? entry.find("for") : nullptr;
  if (variables == nullptr) return entries;
  if (!variables->is_mapping() || variables->members().empty())
    throw PlacedError(variables->key_where, "give a name and its values, as in {source: [Absolute, FlavorQCD]}.");
  std::erase_if(entries.front().children, [](const Node& member) { return member.has_key("for"); });
  for (const Node& variable : variables->members()) {
    if (variable.items().empty()) throw PlacedError(variable.key_where, "this needs at least one value.");
    if (entries.size() * variable.items().size() > size_limits::variations) {
      throw PlacedError(variable.key_where,
                        fmt::format("the card passes the limit of {} variations.", size_limits::variations));
    }
    std::vector<Node> filled;
    for (const Node& one : entries) {
      for (const Node& value : variable.items()) filled.push_back(entry_with(one, variable, value.text()));
    }
    entries = std::move(filled);
  }
  return entries;
}

}  // namespace cutflow::yaml
