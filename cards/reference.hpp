#pragma once

#include "cutflow/core/registry.hpp"

/// The manual of the card language, made from the registry's declarations.
namespace cutflow::cards {

struct Topic {
  struct Row {
    std::string key, name, words;
  };

  std::string section;
  std::string key;   ///< In AEACuS cards; several spellings are separated by spaces. May be empty.
  std::string name;  ///< In YAML cards. May be empty.
  std::string help, formula, reference;
  std::vector<Row> parameters;
  bool listed = true;  ///< False for the later members of a numbered family, such as X01.
};

/// The functions and keys that only YAML cards have, with no module behind them.
std::vector<Topic> yaml_topics();

/// Of those, the keys.
std::vector<Topic> yaml_key_topics();

/// All topics, ordered by section.
std::vector<Topic> topics(const Registry& registry);

}  // namespace cutflow::cards
