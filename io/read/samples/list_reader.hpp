#pragma once

#include <fmt/format.h>

#include <map>

#include "cutflow/cards/syntax/yaml/document.hpp"
#include "cutflow/core/results/sample.hpp"

/// The reader of sample lists.
namespace cutflow::sample_list {

/// A sample with the entry of the list that it comes from.
struct Entry {
  Sample sample;
  const yaml::Node* node = nullptr;
  Span name_place;

  bool gives(std::string_view key) const { return node->find(key) != nullptr; }
};

/// Reads something that a node names, and reports any error at the node's place in the list.
template <class Read>
std::invoke_result_t<Read, std::string> placed(const yaml::Node& node, const Read& read) {
  const std::string& given = node.text();
  if (given.empty()) throw PlacedError(node.where, "something is missing here.");
  try {
    return read(given);
  } catch (const UserError& error) {
    const std::string_view cause = error.what();
    throw PlacedError(node.where, fmt::format("{}{}", cause, cause.ends_with('.') ? "" : "."));
  }
}

/// The texts of a node's items. There must be at least one.
std::vector<std::string> words_in(const yaml::Node& node);

// entry.cpp
/// Reads what an entry says of itself. Paths start at `folder`, which is empty or ends in a slash.
Entry read_entry(const yaml::Node& node, const std::string& folder, Diagnostics& diagnostics);

// entry_files.cpp
/// Gives the samples their files, and notices a file that is named twice.
class FileLister {
 public:
  FileLister(std::string folder, Diagnostics& diagnostics) : folder_(std::move(folder)), diagnostics_(diagnostics) {}

  void add_files(Entry& entry);

 private:
  void add_matches(Sample& sample, const yaml::Node& pattern);

  std::string folder_;
  Diagnostics& diagnostics_;
  std::map<std::string, std::string> owners_;  ///< For the identity of each file, the last sample that named it.
};

// normalisation.cpp
/// Reads `cross_section`, `k_factor` and `sum_of_weights`.
void read_normalisation(Entry& entry, Diagnostics& diagnostics);
Declaration declared_in(const yaml::Node& node);

// era_section.cpp
class EraSection {
 public:
  /// `node` is null if the list has no eras.
  EraSection(const yaml::Node* node, Diagnostics& diagnostics);

  /// Gives a sample its eras and their parameters. A name such as ttbar_2018 also gives it a group.
  void apply(Entry& entry) const;
  /// Warns of eras without a sample, and leaves them out of the backgrounds from data.
  void drop_unused(std::span<Entry> entries, Diagnostics& diagnostics) const;

 private:
  struct Definition {
    Era era;
    Settings set;
    Span where;
  };

  void read(const yaml::Node& node, Diagnostics& diagnostics);
  std::vector<const Definition*> chosen_by(const Entry& entry) const;
  std::vector<std::string> names() const;

  std::vector<Definition> definitions_;
};

// stand_ins.cpp
/// Reads `variation`, `of` and `per_era`.
void read_stand_in(Entry& entry);
/// Gives a stand-in all that it does not say itself from the sample that it stands in for.
void complete_stand_in(Entry& entry, std::span<const Entry> all);

// from_data.cpp
void read_from_data(Entry& entry);
/// Checks that the list has the samples that a background from data is made of.
void check_from_data(const Entry& entry, std::span<const Entry> all);

// unique_by.cpp
/// Gives each sample of data its own `unique_by`, or else that of the whole list.
void read_unique_by(const yaml::Node& top, std::span<Entry> entries);

// split.cpp
/// Replaces each entry that has a `split` by its parts. The stand-ins come last.
std::vector<Entry> with_splits(const std::vector<Entry>& entries, Diagnostics& diagnostics);
/// Whether the entry is split into the points of a scan.
bool is_a_scan(const Entry& entry);

// scan_points.cpp
std::vector<Entry> points_of_scan(const Entry& whole);

}  // namespace cutflow::sample_list
