#include "cutflow/io/read/columnar/skim_source.hpp"

#include "cutflow/core/event/column_parts.hpp"
#include "cutflow/io/read/columnar/branches.hpp"
#include "cutflow/io/read/columnar/derived_columns.hpp"
#include "cutflow/io/read/columnar/fields.hpp"
#include "cutflow/io/read/columnar/identity.hpp"
#include "cutflow/io/read/columnar/schema.hpp"
#include "cutflow/io/read/columnar/skim_metadata.hpp"
#include "cutflow/io/read/columnar/styles.hpp"
#include "cutflow/io/read/root/aliases.hpp"

namespace cutflow::columnar {
namespace {

/// A shortened float is stored as the plain type that holds it exactly.
root::NumberType plain_type_of(const root::Encoding& encoding) {
  using enum root::NumberType;
  if (encoding.type == fixed_point) return encoding.single ? float32 : float64;
  return encoding.type == short_mantissa ? float32 : encoding.type;
}

/// Adds the branches that a column is, or is derived from.
void add_branches_behind(const root::Tree& tree, const std::string& name, std::set<std::string>& branches) {
  if (has_branch(tree, name)) {
    branches.insert(name);
    return;
  }
  derived_column(tree, name, [&](const std::string& part) {
    add_branches_behind(tree, part, branches);
    return column_named(tree, part);
  });
}

root::SkimReading reading_of(const root::Tree& tree, const Mapping& mapping, const Plan& plan,
                             const TreeChoices& choices) {
  root::SkimReading reading = tree.skim ? tree.skim->reading : root::SkimReading{tree.name()};
  if (!tree.skim) {
    reading.marks = {std::string(name_of(style_of(tree)))};
    if (!mapping.producer.empty()) reading.marks.push_back(mapping.producer);
  }
  reading.weights.clear();
  for (const Slot slot : plan.weights) reading.weights.push_back(plan.names[slot]);
  if (!choices.weight.empty()) reading.chosen_weights = choices.weight;
  if (!choices.mapping.empty()) reading.mapping = choices.mapping_text;
  reading.tree_weight = plan.tree_weight;
  return reading;
}

class ColumnChoice {
 public:
  ColumnChoice(const root::Tree& tree, const Mapping& mapping, SkimSource& source)
      : tree_(tree), mapping_(mapping), schema_(tree, mapping), source_(source) {}

  void choose(const Plan& plan, const cards::SkimDefinition& skim, std::span<const std::string> key_columns) {
    for (Slot slot = 0; slot < plan.names.size(); ++slot) {
      if (slot != plan.witness || !skim.keep) add_branches_behind(tree_, plan.names[slot], source_.read);
    }
    // --collection refuses a collection that is not there, even if the card does not read it.
    for (const Kind& kind : kinds) {
      const std::optional<Collection>& collection = mapping_[kind.type];
      if (collection && !collection->name.empty() && !mapping_.by_default[place_of(kind.type)])
        add_branches_behind(tree_, collection->leading_branch(), source_.read);
    }
    if (!skim.keep) chosen_ = source_.read;
    for (const cards::Expr& pattern : skim.keep.value_or(std::vector<cards::Expr>())) chosen_.merge(matching(pattern));
    for (const cards::Expr& pattern : skim.also) chosen_.merge(matching(pattern));
    for (const cards::Expr& pattern : skim.drop) {
      for (const std::string& name : matching(pattern)) chosen_.erase(name);
    }
    for (const Slot slot : plan.weights) add_branches_behind(tree_, plan.names[slot], chosen_);
    add_identifiers(key_columns);
    add_marks_of_objects();
    list_columns();
  }

 private:
  void add_if_present(const std::string& name) {
    if (const root::Leaf* leaf = only_leaf(name); leaf != nullptr && leaf->shape) chosen_.insert(name);
  }

  void add_identifiers(std::span<const std::string> key_columns) {
    for (const std::string& name : {mapping_.run, mapping_.luminosity_block, mapping_.event_number,
                                    std::string("event"), std::string(skim_key_column)})
      add_if_present(name);
    for (const std::string& name : identifier_branches(tree_, mapping_)) add_if_present(name);
    for (const std::string& name : key_columns) add_if_present(name);
  }

  /// Adds the counters of padded arrays, and selectors such as Delphes' TauTag. Without them, a later card would take
  /// every row for an object.
  void add_marks_of_objects() {
    for (const std::string& name : std::set(chosen_)) {
      Collection array;
      array.branches[Field::pt] = name;
      add_if_present(counter_for(tree_, array));
    }
    for (const std::optional<Collection>& collection : mapping_.collections) {
      if (!collection || !chosen_.contains(collection->leading_branch())) continue;
      add_if_present(collection->count);
      add_if_present(collection->branches[Field::selector]);
    }
  }

  const root::Leaf* only_leaf(const std::string& name) const {
    const std::vector<const root::Leaf*> leaves = tree_.find(name);
    return leaves.size() == 1 ? leaves.front() : nullptr;
  }

  /// The name that finds the leaf in its tree, and that a card would use.
  const std::string& name_for(const root::Leaf& leaf) const {
    if (tree_.format() == "TTree" && only_leaf(leaf.whole_name()) != nullptr) return leaf.whole_name();
    return only_leaf(leaf.name) != nullptr ? leaf.name : leaf.path;
  }

  /// For a leaf without plain numbers: the members of its objects, or the sizes and items of its lists.
  std::vector<std::string> parts_of(const root::Leaf& leaf) const {
    std::vector<std::string> parts;
    for (const root::Leaf& member : tree_.members()) {
      const bool is_part =
          member.name.starts_with(leaf.name + '.') || member.name.starts_with(leaf.name + column_part::mark);
      if (is_part && member.shape && !member.name.ends_with(column_part::codes) &&
          !root::is_stored_coordinate(member.name) && only_leaf(member.name) != nullptr)
        parts.push_back(member.name);
    }
    return parts;
  }

  /// The bare name of a collection stands for all its branches.
  std::set<std::string> matching(const cards::Expr& written) {
    const bool is_collection = written.text.find('*') == std::string::npos && schema_.stored(written.text);
    const std::string pattern = is_collection ? schema_.prefix_of(written.text) + '*' : written.text;
    std::set<std::string> names;
    for (const root::Leaf& leaf : tree_.leaves()) {
      if (!matches_pattern(pattern, leaf.name) && !matches_pattern(pattern, leaf.whole_name())) continue;
      const std::vector<std::string> parts = leaf.shape ? std::vector<std::string>() : parts_of(leaf);
      names.insert(parts.begin(), parts.end());
      if (parts.empty() && !leaf.is_collection) names.insert(name_for(leaf));
    }
    if (!names.empty()) source_.matching.insert(written.text);
    return names;
  }

  /// The name of a counter is not enough: a user's Jet_good_pt is shorter than nJet says.
  bool counts(const std::string& counter, const root::Values<double>& lists, std::uint32_t group) {
    if (!early_counts_.contains(counter)) early_counts_[counter] = early_values(counter);
    const UnsetVector<double>& lengths = early_counts_[counter].numbers;
    for (std::size_t entry = 0; entry < lengths.size(); ++entry) {
      if (lengths[entry] * group != static_cast<double>(lists.size(entry))) return false;
    }
    return true;
  }

  root::Values<double> early_values(const std::string& name) const {
    constexpr std::uint64_t sampled = 1000;
    return values_of(tree_, name, 0, std::min(tree_.entries(), sampled));
  }

  /// The branch nJet or Jet_size for a list Jet_pt or Jet.PT, if there is one.
  std::string counter_in_tree(const std::string& list, std::uint32_t group) {
    if (list.find(column_part::items) != std::string::npos) return "";
    for (std::size_t end = 0; end < list.size();) {
      end = std::min(list.find_first_of("._", end + 1), list.size());
      for (const std::string& name : {'n' + list.substr(0, end), list.substr(0, end) + "_size"}) {
        const root::Leaf* leaf = only_leaf(name);
        if (leaf == nullptr || !leaf->is_scalar() || !leaf->shape || !leaf->shape->encoding.is_integer()) continue;
        chosen_.insert(name);  // It marks the collection, even if it is not this list's length.
        if (counts(name, early_values(list), group)) return name;
      }
    }
    return "";
  }

  void list_columns() {
    std::map<std::string, std::string> counters;
    for (const std::string& name : std::set(chosen_)) {
      const root::Leaf* leaf = only_leaf(name);
      if (leaf != nullptr && leaf->shape && leaf->shape->varies)
        counters[name] = counter_in_tree(name, leaf->shape->group);
    }
    std::map<const root::Leaf*, std::size_t> places;
    for (const root::Leaf* leaf : tree_.all_leaves()) places.emplace(leaf, places.size());
    std::multimap<std::size_t, TypedColumn> in_order;
    for (const std::string& name : chosen_) {
      const root::Leaf* leaf = only_leaf(name);
      if (leaf == nullptr || !leaf->shape) {
        source_.unwritable.push_back(name);
        continue;
      }
      TypedColumn column{name, plain_type_of(leaf->shape->encoding), leaf->shape->group, counters[name]};
      column.has_own_counter = leaf->shape->varies && column.counter.empty();
      if (column.has_own_counter) column.counter = own_counter_of(name);
      in_order.emplace(places[leaf], std::move(column));
    }
    for (auto& [place, column] : in_order) source_.columns.push_back(std::move(column));
  }

  const root::Tree& tree_;
  const Mapping& mapping_;
  const TreeSchema schema_;
  SkimSource& source_;
  std::set<std::string> chosen_;
  std::map<std::string, root::Values<double>> early_counts_;
};

}  // namespace

std::string own_counter_of(std::string list) {
  std::ranges::replace_if(
      list, [](char c) { return !text::is_letter(c) && !text::is_digit(c); }, '_');
  return 'n' + list;
}

SkimSource skim_source_of(const root::Tree& tree, const Mapping& mapping, const Plan& plan, const ReadOptions& options,
                          const cards::SkimDefinition& skim, std::span<const std::string> key_columns) {
  SkimSource source{reading_of(tree, mapping, plan, options.tree)};
  ColumnChoice(tree, mapping, source).choose(plan, skim, key_columns);
  source.normalisation = tree.skim ? tree.skim->normalisation : named_normalisation(mapping, options);
  if (tree.skim) source.warnings = tree.skim->warnings;
  if (tree.skim) source.regions = tree.skim->regions;
  source.other_names = branches_of(tree);
  source.identifies_events = has_branch(tree, skim_key_column) || !identifying_branches(tree, mapping).empty();
  return source;
}

root::NumberType type_for_card(const root::Tree& tree, const Mapping& mapping, const ColumnRequest& column) {
  const TreeSchema schema(tree, mapping);
  const std::vector<const root::Leaf*> leaves = tree.find(schema.branch_of(column.collection, column.name));
  const std::optional<root::Shape> shape = leaves.empty() ? std::nullopt : leaves.front()->shape;
  const bool is_as_stored = shape && divisor_of(schema, mapping, column.collection, column.name) == 1;
  return is_as_stored ? plain_type_of(shape->encoding) : root::NumberType::float64;
}

}  // namespace cutflow::columnar
