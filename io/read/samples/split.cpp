// The key `split`, which makes several samples of one entry.

#include <algorithm>
#include <set>

#include "cutflow/cards/syntax/yaml/exprs.hpp"
#include "cutflow/core/text.hpp"
#include "cutflow/io/read/samples/list_reader.hpp"

namespace cutflow::sample_list {
namespace {

Settings categories_in(const yaml::Node& node) {
  constexpr std::size_t most_categories = 100;  // Each pair of them is checked for every event.
  Settings categories;
  for (const yaml::Node& category : node.members()) {
    const std::string condition(text::trim(category.text()));
    if (condition.empty()) throw PlacedError(category.key_where, "this needs a condition, or the word 'rest'.");
    if (condition != SplitPart::rest) {
      yaml::expr_of(category);
    } else if (std::ranges::count(categories, condition, &Settings::value_type::second) > 0) {
      throw PlacedError(category.where, "another category takes the rest already, so the two overlap.");
    }
    categories.emplace_back(category.key, condition);
  }
  if (categories.empty() || categories.size() > most_categories)
    throw PlacedError(node.key_where, fmt::format("a split has from 1 to {} categories.", most_categories));
  return categories;
}

std::vector<Entry> parts_of(const Entry& whole) {
  const yaml::Node& node = whole.node->at("split");
  if (whole.sample.kind == SampleKind::data) throw PlacedError(node.key_where, "only simulated samples are split.");
  if (whole.gives("published"))
    throw PlacedError(whole.node->at("published").key_where, "a published cut flow is of one sample, not of a split.");
  if (is_a_scan(whole)) return points_of_scan(whole);
  const Settings categories = categories_in(node);
  std::vector<Entry> parts;
  for (const yaml::Node& category : node.members()) {
    Entry& part = parts.emplace_back(Entry{whole.sample, whole.node, category.key_where});
    part.sample.part = {whole.sample.name, category.key, categories};
  }
  return parts;
}

/// A part is called by its own name. Where several entries have a part of that name, as those of two eras do, it is
/// the name of their group.
void name_parts(std::span<Entry> entries) {
  std::map<std::string, std::size_t> uses;
  for (const Entry& entry : entries) {
    if (entry.sample.part) ++uses[entry.sample.part->name];
  }
  for (Entry& entry : entries) {
    Sample& sample = entry.sample;
    if (!sample.part) continue;
    const bool is_shared = uses.at(sample.part->name) > 1;
    sample.name = is_shared ? sample.part->whole + '_' + sample.part->name : sample.part->name;
    if (!sample.group.empty()) continue;
    sample.latex.clear();
    if (is_shared) sample.group = sample.part->name;
  }
}

/// Each sample has the point's whole cross section, so two of one era would count it twice.
void check_points_differ(std::span<const Entry> entries, Diagnostics& diagnostics) {
  std::map<std::pair<std::string, std::string>, std::string> owners;
  std::set<std::string> refused;
  for (const Entry& entry : entries) {
    const Sample& sample = entry.sample;
    if (!sample.is_model()) continue;
    for (const Era& era : sample.eras.empty() ? std::vector<Era>(1) : sample.eras) {
      const auto [owner, is_new] = owners.try_emplace({sample.part->name, era.name}, sample.part->whole);
      if (is_new || !refused.insert(sample.part->whole).second) continue;
      diagnostics.error(entry.name_place,
                        fmt::format("{} has the point {} too, which would count twice. List their files as one sample.",
                                    text::quoted(owner->second), sample.part->name));
    }
  }
}

/// A stand-in is split as its sample is, and each of its parts stands in for one of the sample's.
void add_stand_in(const Entry& whole, std::span<const Entry> nominal, std::vector<Entry>& stand_ins) {
  const std::size_t before = stand_ins.size();
  for (const Entry& other : nominal) {
    if (!other.sample.part || other.sample.part->whole != whole.sample.stand_in->of) continue;
    Sample& sample = stand_ins.emplace_back(whole).sample;
    sample.part = other.sample.part;
    sample.part->whole = whole.sample.name;
    sample.name += '_' + sample.part->name;
    sample.stand_in->of = other.sample.name;
    if (!whole.gives("cross_section")) sample.cross_section = other.sample.cross_section;
  }
  if (stand_ins.size() == before) stand_ins.push_back(whole);
}

}  // namespace

bool is_a_scan(const Entry& entry) { return entry.gives("split") && !entry.node->at("split").is_mapping(); }

std::vector<Entry> with_splits(const std::vector<Entry>& entries, Diagnostics& diagnostics) {
  std::vector<Entry> split;
  for (const Entry& entry : entries) {
    if (entry.gives("split")) {
      diagnostics.attempt([&] { std::ranges::move(parts_of(entry), std::back_inserter(split)); });
    } else if (!entry.sample.stand_in) {
      split.push_back(entry);
    }
  }
  name_parts(split);
  check_points_differ(split, diagnostics);
  std::vector<Entry> stand_ins;
  for (const Entry& entry : entries) {
    if (entry.sample.stand_in) add_stand_in(entry, split, stand_ins);
  }
  std::ranges::move(stand_ins, std::back_inserter(split));
  return split;
}

}  // namespace cutflow::sample_list
