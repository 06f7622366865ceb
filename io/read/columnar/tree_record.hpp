#pragma once

#include <functional>

#include "cutflow/core/event/schema.hpp"
#include "cutflow/io/read/particles/record_traits.hpp"
#include "cutflow/io/read/particles/unknown_codes.hpp"

/// A generator's record as a collection of a tree: Delphes' Particle, or NanoAOD's GenPart.
namespace cutflow::columnar {

enum class RecordField : std::uint8_t { pdg, status, mother1, mother2, daughter1, daughter2, flags, x, y, z, seconds };

/// For each field that a trait rests on, the name of the collection's column. Empty if the collection cannot tell it.
std::map<RecordField, std::string> columns_for_trait(const Schema& schema, const std::string& collection, Trait trait);

/// What the codes in a file mean, with the user's choices. All batches share it.
struct RecordSpecies {
  RecordSpecies(const std::string& file, const TreeChoices& choices);

  particles::RunInfo run;
  particles::UnknownCodes unknown_codes;
};

/// The record of the entries of one batch.
class TreeRecord {
 public:
  /// The values of the fields that are read, by row.
  using Fields = std::map<RecordField, const double*>;
  /// Throws for an error in an entry of the batch.
  using Refuse = std::function<void(std::size_t entry, const std::string& cause)>;

  /// `offsets` has the first row of each entry, and the end of the last. The species must outlive it.
  TreeRecord(Fields fields, std::span<const std::uint32_t> offsets, RecordSpecies& species, bool warns_of_codes,
             const Refuse& refuse);

  /// It lasts as long as this does.
  const double* column(Trait trait);
  particles::Genealogy& genealogy() { return traits_.genealogy(); }

 private:
  void read_entry(std::uint32_t first, std::uint32_t end, particles::Record& record) const;
  void read_positions(std::uint32_t first, particles::Record& record) const;
  const double* field(RecordField wanted) const { return fields_.contains(wanted) ? fields_.at(wanted) : nullptr; }

  Fields fields_;
  particles::RecordTraits traits_;
  std::map<Trait, std::vector<double>> columns_;
};

}  // namespace cutflow::columnar
