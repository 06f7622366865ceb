#pragma once

#include "cutflow/core/needs.hpp"

namespace cutflow {

/// A column that the card adds to a skim: one value for each event, or a list of them.
struct AddedColumn {
  enum class Type : std::uint8_t { real, condition, count };

  std::string name;
  Type type = Type::real;
  /// For a list: the name of the added collection whose rows it has, or else its own.
  std::string list;
  /// If it is the file's column unchanged, that column in each collection that its objects may come from.
  std::vector<ColumnRequest> copies;
};

}  // namespace cutflow
