#pragma once

#include <string>
#include <vector>

namespace cutflow {

/// How to read a ROOT file, as a card, the command line or a sample list may each say. What is empty is left open.
struct TreeChoices {
  std::string mapping;       ///< The path of a YAML file.
  std::string mapping_text;  ///< Read once, so that every file and shard can be held to the same.
  std::string tree;
  std::vector<std::string> renames;  ///< Each as in "jets=KTjet".
  std::string btag;                  ///< A bit of Delphes' BTag, or a branch.

  /// Takes over whatever the other does not leave open.
  void override_with(const TreeChoices& other);
  bool operator==(const TreeChoices&) const = default;
};

}  // namespace cutflow
