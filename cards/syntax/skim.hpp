#pragma once

#include <map>
#include <optional>

#include "cutflow/cards/syntax/formula/expr.hpp"

namespace cutflow::cards {

/// The section `skim`: which events and columns a ROOT or Parquet skim holds.
struct SkimDefinition {
  /// Patterns of the file's names, as texts. Without `keep`, the skim has all that the card reads.
  std::optional<std::vector<Expr>> keep;
  std::vector<Expr> also, drop;
  std::vector<Expr> added;           ///< Formulas, with the names of their columns as keywords.
  std::vector<std::string> regions;  ///< Empty for the main cuts.
  /// For each sample, the regions that backgrounds from data take from it. The run fills it in.
  std::map<std::string, std::vector<std::string>> estimate_inputs;
  std::string compression = "zstd";
  int level = 1;
  bool is_given = false;
};

}  // namespace cutflow::cards
