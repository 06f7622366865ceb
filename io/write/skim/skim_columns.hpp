#pragma once

#include "cutflow/core/counting/skimmed.hpp"
#include "cutflow/core/event/schema.hpp"
#include "cutflow/io/write/skim/skim_file.hpp"

namespace cutflow {

/// What a skim can hold of one file, or of several.
struct SkimContent {
  columnar::SkimSource source;  ///< Without a tree, it has no columns.
  bool is_of_a_tree = false;
  bool draws_random_numbers = false;
  bool hides_events = false;
  std::vector<std::string> hidden_by;  ///< Of the source, if that is a blind skim itself.
  Provenance provenance = Provenance::no_events;
  std::vector<TypedColumn> added;
};

/// The columns of a skim, and where each comes from.
class SkimColumns {
 public:
  /// With `marks_nominal`, a column tells the events that pass without any variation.
  SkimColumns(const SkimContent& content, const cards::SkimDefinition& skim, bool marks_nominal);

  const SkimLayout& layout() const { return layout_; }
  /// The branches that the reader must have in Plan::copied.
  const std::vector<std::string>& copied_names() const { return copied_names_; }
  /// Any threads may call it at once.
  SkimBatch batch_of(EventBatch& input, const Skimmed& skimmed) const;

 private:
  void add_copies(const SkimContent& content, std::span<const TypedColumn> made);
  void fill_copies(EventBatch& input, std::span<const std::uint32_t> events, SkimBatch& batch) const;
  void fill_added(const Skimmed& skimmed, SkimBatch& batch) const;

  SkimLayout layout_;
  std::vector<std::string> copied_names_;
  // Places in the layout.
  std::vector<std::size_t> copied_, of_objects_;
  std::map<std::string, std::size_t> added_;
  std::optional<std::size_t> nominal_, key_;
};

}  // namespace cutflow
