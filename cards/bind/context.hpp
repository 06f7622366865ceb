#pragma once

#include <unordered_map>

#include "cutflow/cards/bind/types.hpp"
#include "cutflow/cards/syntax/card.hpp"
#include "cutflow/core/registry.hpp"
#include "cutflow/core/results/sample.hpp"

namespace cutflow::cards {

/// The values that a scan gives one parameter, as texts.
using ScanAxis = std::pair<std::string, std::vector<std::string>>;

/// What a card is compiled for.
struct CompileOptions {
  const Schema* schema = nullptr;  ///< The names of a file. Without one, such names are errors, unless `awaits_file`.
  bool awaits_file = false;        ///< Names that only a file can have leave the pipeline unfit to run.
  std::uint64_t seed = 0;
  std::vector<ScanAxis> scan;
  // The sample.
  std::string name;
  std::vector<std::string> names;  ///< All by which a variation may mean it.
  std::vector<Sample> estimates;   ///< The backgrounds from data that are made of it.
  std::optional<SplitPart> part;
  bool is_stand_in = false;
  bool is_data = false;
  Settings settings;
  bool is_adjusted = false;  ///< The card's parameters are not all as it has them.
  /// The parameters, in lower case, on which the samples of the run disagree. Labels show them by name.
  std::set<std::string> unshared;
  bool writes_events = false;  ///< The run writes the objects of events, so it needs all that a detector makes.
  bool writes_skim = false;    ///< It writes a ROOT or Parquet skim, so the section `skim` is compiled.
  bool traces = false;         ///< Adds the probes of `cutflow trace`.
};

/// What all passes share while a card and its variations are compiled.
struct CompileContext {
  const Card& card;
  const Registry& registry;
  Diagnostics& diagnostics;
  const CompileOptions& options;

  const Detector* detector = nullptr;    ///< The card's, if this file's events go through it.
  bool needs_file = false;               ///< The card has asked about names that only a file can have.
  bool adapts_to_file = false;           ///< It can do without a file, but the file's columns may change it.
  std::vector<std::string> collections;  ///< The file's own that it names, in the order of their CollectionIds.
  std::set<std::string> texts;           ///< All that stand in its formulas.
  std::set<std::string> lacking;         ///< The names that the file lacks, and for which a default stands in.
  std::unordered_map<std::string, std::size_t> ids;
  bool asks_if_data = false;  ///< It uses the built-in `is_data`.

  /// An empty one if there is no file. Asking for it sets `needs_file`.
  const Schema& schema();
  /// The same number for the same key, in the card and in all its variations.
  std::size_t id_for(std::string key) { return ids.try_emplace(std::move(key), ids.size() + 1).first->second; }
  [[noreturn]] void refuse_size(std::string_view what, std::size_t limit, std::string_view unit) const;
};

}  // namespace cutflow::cards
