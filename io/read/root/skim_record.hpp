#pragma once

#include <algorithm>
#include <cstdint>
#include <string>
#include <vector>

namespace cutflow::root {

/// How the events of a skim were read from their source. A skim may lack the branches that have told that there.
struct SkimReading {
  std::string tree;
  std::vector<std::string> marks;           ///< The layouts that the source was recognised as, such as "NanoAOD".
  std::vector<std::string> weights;         ///< The factors of an event's weight.
  std::vector<std::string> chosen_weights;  ///< The user's names for those, if the user has named any.
  double tree_weight = 1;
  std::string mapping;  ///< The text of the mapping, if there was one.

  bool has_mark(std::string_view mark) const { return std::ranges::count(marks, mark) > 0; }
  bool operator==(const SkimReading&) const = default;
};

/// Where the sums that a skim carries have come from. A later run cannot take them from other branches.
struct SkimNormalisation {
  std::string sum_of_weights;              ///< As a mapping or a sample list has named it, if one has.
  std::vector<std::string> cross_section;  ///< Likewise, the factors of the cross section.
  std::vector<std::string> doubts;         ///< As FileDescription::doubts_about_sum.

  /// Takes from the figures of another source what it lacks itself.
  void complete_with(const SkimNormalisation& other) {
    if (sum_of_weights.empty()) sum_of_weights = other.sum_of_weights;
    if (cross_section.empty()) cross_section = other.cross_section;
    if (doubts.empty()) doubts = other.doubts;
  }
};

/// The metadata of a skim that cutflow has written.
struct SkimRecord {
  SkimReading reading;
  std::uint64_t events = 0;
  std::vector<std::string> regions;  ///< Those whose events it holds. Empty for the main cuts.
  std::vector<std::string> warnings;
  std::vector<std::string> bad_origins;   ///< As in FileResult.
  std::vector<std::string> texts;         ///< The whole JSON, once for each skim that hadd has joined.
  std::vector<std::string> hidden_by;     ///< See Schema::hidden_by().
  std::vector<std::string> data_origins;  ///< As in FileResult.
  std::vector<std::string> origin_paths;  ///< Those of FileResult::origins.
  SkimNormalisation normalisation;
};

}  // namespace cutflow::root
