#pragma once

#include <set>

#include "cutflow/cards/syntax/skim.hpp"
#include "cutflow/io/read/columnar/plan.hpp"
#include "cutflow/io/read/reader.hpp"
#include "cutflow/io/read/root/skim_record.hpp"

/// Which columns of a tree go into a skim.
namespace cutflow::columnar {

/// A column as a skim stores it.
struct TypedColumn {
  std::string name;
  root::NumberType type = root::NumberType::float64;  ///< Never one of the shortened floats.
  std::uint32_t group = 1;                            ///< As in root::Shape.
  std::string counter;                                ///< For a list, the name of the column with its lengths.
  bool has_own_counter = false;                       ///< That name is made up, as ROOT needs one.

  bool operator==(const TypedColumn&) const = default;
};

/// The name for a counter that only this list has.
std::string own_counter_of(std::string list);

/// What a skim copies of one tree.
struct SkimSource {
  root::SkimReading reading;
  std::vector<TypedColumn> columns;      ///< In the order of the tree.
  std::set<std::string> read;            ///< The branches that the card reads, whether they are copied or not.
  std::vector<std::string> unwritable;   ///< They match a pattern, but hold texts or objects.
  std::vector<std::string> warnings;     ///< Those that the tree carries, if it is a skim itself.
  std::vector<std::string> regions;      ///< Likewise, those that it was made for.
  std::vector<std::string> other_names;  ///< Of all branches, for suggestions.
  std::set<std::string> matching;        ///< The patterns that match any branch.
  bool identifies_events = false;        ///< Its columns give the events their random numbers.
  root::SkimNormalisation normalisation;
};

/// `plan` is for all that the card reads, and `key_columns` are those of the sample's `unique_by`.
SkimSource skim_source_of(const root::Tree& tree, const Mapping& mapping, const Plan& plan, const ReadOptions& options,
                          const cards::SkimDefinition& skim, std::span<const std::string> key_columns);

/// The type of a column as the card gets it: a double if it is converted to GeV.
root::NumberType type_for_card(const root::Tree& tree, const Mapping& mapping, const ColumnRequest& column);

}  // namespace cutflow::columnar
