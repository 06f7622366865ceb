// Which branch of a collection is which of its quantities, and in what unit.

#include "cutflow/io/read/columnar/fields.hpp"

#include "cutflow/core/event/tree_choices.hpp"
#include "cutflow/core/text.hpp"
#include "cutflow/io/read/columnar/branches.hpp"

namespace cutflow::columnar {
namespace {

/// The word as written, capitalised, and in capitals.
std::array<std::string, 3> letter_cases_of(std::string_view word) {
  return {std::string(word), text::upper(word.substr(0, 1)) + std::string(word.substr(1)), text::upper(word)};
}

bool is_listed(const std::vector<std::string>& patterns, const std::string& branch) {
  return std::ranges::any_of(patterns, [&](const std::string& pattern) { return matches_pattern(pattern, branch); });
}

/// Whether a column holds the transverse energy, which a card gets in GeV whether it is computed or stored.
bool is_transverse_energy(const std::string& collection, const std::string& column) {
  return !collection.empty() && text::same_but_for_case(column, "et");
}

}  // namespace

void TreeSchema::take_field(const std::string& prefix, Field field, std::string_view spellings,
                            Collection& rules) const {
  for (const std::string_view spelling : text::words(spellings)) {
    for (const std::string& member : letter_cases_of(spelling)) {
      if (!rules.has(field) && leaf(prefix + member) != nullptr) rules.branches[field] = prefix + member;
    }
  }
}

void TreeSchema::find_fields(const std::string& prefix, Collection& rules) const {
  const auto take = [&](Field field, std::string_view spellings) { take_field(prefix, field, spellings, rules); };
  take(Field::pt, mapping_.style == Style::delphes ? "pt ET MET" : "pt");
  take(Field::eta, "eta");
  take(Field::phi, "phi");
  take(Field::mass, "mass m");
  take(Field::had_em, "EhadOverEem hoe");
  take(Field::px, "px momentum.x");
  take(Field::py, "py momentum.y");
  take(Field::pz, "pz momentum.z");
  if (!rules.has(Field::px) || !rules.has(Field::py)) {
    rules.branches[Field::px].clear();
    rules.branches[Field::py].clear();
  }
  // Without a direction, an energy is no part of a four-vector.
  if (rules.has(Field::eta) || rules.has(Field::pz)) take(Field::energy, "energy e pe");
  // Delphes' towers are massless, as Tower::P4() has it. Their energy would give a mass of rounding errors.
  if (mapping_.style == Style::delphes && rules.branches[Field::pt].ends_with(".ET")) rules.mass = 0;
  rules.count = counter_for(tree_, rules);
  rules.units_per_gev = mapping_.units_per_gev.value_or(1);
  // If the mapping gives no unit for the whole tree, the unit of its collections applies.
  for (const std::optional<Collection>& mapped : mapping_.collections) {
    if (mapped && !mapping_.units_per_gev && mapping_.style == Style::flat) rules.units_per_gev = mapped->units_per_gev;
  }
}

bool TreeSchema::lacks(const std::string& collection, Basic quantity) const {
  const std::optional<Stored> found = stored(collection);
  if (!found) return false;
  const Collection& rules = found->rules;
  const bool has_pt = rules.has(Field::pt) || rules.has(Field::px);
  const bool is_massless = found->type == ObjectType::photon || found->type == ObjectType::missing;
  switch (quantity) {
    case Basic::pt:
      return !has_pt;
    case Basic::eta:
      return !rules.has(Field::eta) && !(has_pt && rules.has(Field::pz)) && found->type != ObjectType::missing;
    case Basic::phi:
      return !rules.has(Field::phi) && !rules.has(Field::px);
    case Basic::mass:
      return !rules.has(Field::mass) && !rules.mass && !(has_pt && rules.has(Field::energy)) && !is_massless;
    case Basic::charge:
      return !rules.has(Field::charge) && !is_massless;
    case Basic::btag:
      return !rules.has(Field::btag);
    default:
      return found->type == ObjectType::other;
  }
}

ColumnUnit TreeSchema::unit_of(const std::string& collection, const std::string& column) const {
  if (mapping_.in_mev.empty() && mapping_.in_gev.empty() && !converts_momenta(mapping_)) return ColumnUnit::unknown;
  const std::string branch = branch_of(collection, column);
  if (is_listed(mapping_.in_mev, branch) || is_listed(mapping_.in_gev, branch)) return ColumnUnit::gev;
  if (!converts_momenta(mapping_)) return ColumnUnit::unknown;
  return is_transverse_energy(collection, column) ? ColumnUnit::gev : ColumnUnit::unconverted;
}

bool TreeSchema::looks_like_mev(const std::string& collection, const std::string& column) const {
  const std::string branch = branch_of(collection, column);
  const root::Leaf* found = leaf(branch);
  const bool may_be_mev = converts_momenta(mapping_) || (mapping_.style == Style::flat && !mapping_.from_file);
  if (!may_be_mev || found == nullptr || is_weight(branch)) return false;
  if (!found->shape || found->shape->encoding.is_integer()) return false;
  // The threshold is lower if the momenta are in MeV: isolation energies, the softest such columns, are about 1000.
  constexpr double least_mev = 200;
  return is_mostly_above(tree_, branch, converts_momenta(mapping_) ? least_mev : most_gev);
}

std::string counter_for(const root::Tree& tree, const Collection& collection) {
  const std::string& branch = collection.leading_branch();
  const root::Leaf* array = numeric_leaf(tree, branch);
  const std::size_t mark = branch.find_last_of("._");
  if (array == nullptr || !array->shape || array->shape->varies || array->is_scalar() || mark == std::string::npos)
    return "";
  const std::string name = text::lower(branch.substr(0, mark)), prefix = text::lower(branch.substr(0, mark + 1));
  const std::array spellings{prefix + "n",       prefix + "num",      prefix + "count", prefix + "size",
                             "n" + name,         "n" + name + "s",    "n_" + name,      "n_" + name + "s",
                             "num" + name + "s", "num_" + name + "s", name + "n"};
  for (const std::string& spelling : spellings) {
    for (const root::Leaf& leaf : tree.leaves()) {
      const bool is_whole_number = leaf.is_scalar() && leaf.shape && leaf.shape->encoding.is_integer();
      if (is_whole_number && text::same_but_for_case(leaf.name, spelling)) return leaf.name;
    }
  }
  return "";
}

bool converts_momenta(const Mapping& mapping) {
  const auto is_converted = [](const std::optional<Collection>& one) { return one && one->units_per_gev != 1; };
  return mapping.units_per_gev.value_or(1) != 1 || std::ranges::any_of(mapping.collections, is_converted);
}

double divisor_of(const TreeSchema& schema, const Mapping& mapping, const std::string& collection,
                  const std::string& column) {
  constexpr double mev_per_gev = 1000;
  if (schema.unit_of(collection, column) != ColumnUnit::gev) return 1;
  return is_listed(mapping.in_gev, schema.branch_of(collection, column)) ? 1 : mev_per_gev;
}

bool is_mostly_above(const root::Tree& tree, const std::string& branch, double size) {
  constexpr std::uint64_t judged_entries = 1000;
  std::size_t large = 0, nonzero = 0;
  for (const double value : values_of(tree, branch, 0, std::min(tree.entries(), judged_entries)).numbers) {
    // Many producers write -999 or the like where there is no value.
    const bool is_placeholder = value == -999 || value == -9999 || value == -99999 || value == -1000;
    if (value == 0 || is_placeholder || !is_defined(value)) continue;
    ++nonzero;
    large += std::abs(value) > size ? 1 : 0;
  }
  return 2 * large > nonzero;
}

}  // namespace cutflow::columnar
