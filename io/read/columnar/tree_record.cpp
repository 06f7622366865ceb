// What Delphes stores, by its readers in release 3.5:
// - From HepMC, M1 and M2 are the first and the last particle that enter a vertex, and no range. D1 to D2 are
//   those that leave it, so only they tell of the mothers in between, such as the gluons of a string.
// - From Pythia 8 and STDHEP they are the generator's own, less 1. Either pair may be a range or two particles.
// - From LHE there are no daughters. From CMSSW there is no M2, and other particles may lie between D1 and D2.
// So no pair is taken for a range. A mother gets the vertices of D1 and D2, which their sisters share.
// NanoAOD keeps a part of the record, with one mother for each particle. Its flags were set on the whole record.

#include "cutflow/io/read/columnar/tree_record.hpp"

#include <fmt/format.h>

namespace cutflow::columnar {
namespace {

using particles::Record;

struct RecordLayout {
  std::map<RecordField, std::string> names;
  bool is_pruned = false;
};

const std::array<RecordLayout, 2>& record_layouts() {
  using enum RecordField;
  static const std::array<RecordLayout, 2> layouts{{
      {{{pdg, "PID"},
        {status, "Status"},
        {mother1, "M1"},
        {mother2, "M2"},
        {daughter1, "D1"},
        {daughter2, "D2"},
        {x, "X"},
        {y, "Y"},
        {z, "Z"},
        {seconds, "T"}}},
      {{{pdg, "pdgId"}, {status, "status"}, {mother1, "genPartIdxMother"}, {flags, "statusFlags"}}, true},
  }};
  return layouts;
}

/// The bits of NanoAOD's statusFlags, any of which makes the trait hold. 0 if they do not tell it.
unsigned status_flags_of(Trait trait) {
  constexpr unsigned is_prompt = 1U << 0, is_tau_decay_product = 1U << 2, is_prompt_tau_decay_product = 1U << 3,
                     is_last_copy = 1U << 13;
  if (trait == Trait::prompt) return is_prompt | is_prompt_tau_decay_product;
  if (trait == Trait::from_tau) return is_tau_decay_product;
  return trait == Trait::is_last_copy ? is_last_copy : 0;
}

std::vector<RecordField> fields_for_trait(Trait trait, bool is_pruned) {
  using enum RecordField;
  if (!needs_ancestry(trait)) return {pdg, status};
  if (is_pruned && status_flags_of(trait) != 0) return {pdg, status, flags};
  if (is_position(trait)) return {pdg, status, mother1, mother2, daughter1, daughter2, x, y, z, seconds};
  if (is_pruned) return {pdg, status, mother1};
  return {pdg, status, mother1, mother2, daughter1, daughter2};
}

/// A column may hold anything in a tree that only has the names of a record.
int whole_number_in(double value) { return std::abs(value) < 0x1p31 ? static_cast<int>(value) : INT32_MAX; }

/// The place of a relative in the record, or -1.
int relative_in(const double* places, std::uint32_t row, std::size_t count) {
  if (places == nullptr || places[row] < 0) return -1;
  if (places[row] < static_cast<double>(count)) return static_cast<int>(places[row]);
  throw Damage(
      fmt::format("names particle {} as a relative, but has only {} particles. It is not the generator's "
                  "whole record, so it cannot tell their ancestry",
                  places[row], count));
}

/// Lets each particle end in the vertex of its daughter, unless that daughter has named it as a mother.
void link_by_daughters(const double* daughters, Record& record) {
  const std::size_t count = record.particles.size();
  for (int mother = 0; mother < static_cast<int>(count); ++mother) {
    const int daughter = relative_in(daughters, mother, count);
    if (daughter < 0) continue;
    const particles::Particle& child = record.particles[daughter];
    if (child.vertex >= 0 && child.mother1 != mother && child.mother2 != mother)
      record.endings.push_back({mother, child.vertex});
  }
}

}  // namespace

std::map<RecordField, std::string> columns_for_trait(const Schema& schema, const std::string& collection, Trait trait) {
  for (const RecordLayout& layout : record_layouts()) {
    const std::vector<RecordField> fields = fields_for_trait(trait, layout.is_pruned);
    std::map<RecordField, std::string> columns;
    for (const RecordField field : fields) {
      const auto name = layout.names.find(field);
      if (name != layout.names.end() && schema.find(collection, name->second).kind == FileName::Kind::number)
        columns.insert(*name);
    }
    if (columns.size() == fields.size()) return columns;
  }
  return {};
}

RecordSpecies::RecordSpecies(const std::string& file, const TreeChoices& choices) : unknown_codes(file, run) {
  particles::Visibility(choices).apply_to(run.model);
}

TreeRecord::TreeRecord(Fields fields, std::span<const std::uint32_t> offsets, RecordSpecies& species,
                       bool warns_of_codes, const Refuse& refuse)
    : fields_(std::move(fields)), traits_(species.run.model) {
  Record record;
  for (std::size_t entry = 0; entry + 1 < offsets.size(); ++entry) {
    try {
      read_entry(offsets[entry], offsets[entry + 1], record);
    } catch (const Damage& damage) {
      refuse(entry, damage.what());
    }
    if (warns_of_codes) species.unknown_codes.check(record);
    traits_.add(record);
  }
}

void TreeRecord::read_entry(std::uint32_t first, std::uint32_t end, Record& record) const {
  const double *codes = field(RecordField::pdg), *statuses = field(RecordField::status),
               *first_mothers = field(RecordField::mother1), *last_mothers = field(RecordField::mother2);
  const std::size_t count = end - first;
  record.clear();
  for (std::uint32_t row = first; row < end; ++row) {
    record.particles.push_back({.pdg = whole_number_in(codes[row]),
                                .status = whole_number_in(statuses[row]),
                                .mother1 = relative_in(first_mothers, row, count),
                                .mother2 = relative_in(last_mothers, row, count)});
  }
  particles::link_by_mothers(record);
  for (const RecordField end_of_range : {RecordField::daughter1, RecordField::daughter2}) {
    if (const double* daughters = field(end_of_range)) link_by_daughters(daughters + first, record);
  }
  if (field(RecordField::x) != nullptr) read_positions(first, record);
}

void TreeRecord::read_positions(std::uint32_t first, Record& record) const {
  constexpr double mm_per_second = 2.99792458e11;
  const double *x = field(RecordField::x), *y = field(RecordField::y), *z = field(RecordField::z),
               *seconds = field(RecordField::seconds);
  std::vector<particles::Position> of_vertices(record.vertices);
  std::uint32_t row = first;
  for (const particles::Particle& particle : record.particles) {
    record.made_at.push_back({x[row], y[row], z[row], seconds[row] * mm_per_second});
    if (particle.vertex >= 0) of_vertices[particle.vertex] = record.made_at.back();
    ++row;
  }
  record.ends_at.assign(record.particles.size(), particles::nowhere);
  for (const auto [particle, vertex] : record.endings) record.ends_at[particle] = of_vertices[vertex];
}

const double* TreeRecord::column(Trait trait) {
  std::vector<double>& values = columns_[trait];
  if (!values.empty()) return values.data();
  const double* flags = field(RecordField::flags);
  if (const unsigned wanted = status_flags_of(trait); wanted != 0 && flags != nullptr) {
    for (const double stored : std::span(flags, genealogy().size()))
      values.push_back((static_cast<unsigned>(whole_number_in(stored)) & wanted) != 0 ? 1 : 0);
  } else {
    values = traits_.column(trait);
  }
  return values.data();
}

}  // namespace cutflow::columnar
