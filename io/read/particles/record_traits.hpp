#pragma once

#include "cutflow/core/event/particle_traits.hpp"
#include "cutflow/io/read/particles/genealogy.hpp"

namespace cutflow::particles {

/// Keeps the records of a batch, whatever their format, and works out a Trait of all their particles in one pass.
class RecordTraits {
 public:
  /// The model must outlive it.
  explicit RecordTraits(const SpeciesTable& model) : model_(model) {}

  /// The momenta play no part. The vertices and positions are needed only for the traits that rest on them.
  void add(const Record& record);
  /// One value for each particle of the batch.
  std::vector<double> column(Trait trait);
  Genealogy& genealogy() { return genealogy_; }

 private:
  using Row = Genealogy::Row;

  template <class ValueOf>
  std::vector<double> of_rows(ValueOf value_of) const;
  std::vector<double> descent_column(Trait trait);

  const SpeciesTable& model_;
  Genealogy genealogy_;
  std::vector<int> statuses_;
  std::vector<std::uint8_t> coloured_;
  std::vector<Position> made_at_, ends_at_;
};

}  // namespace cutflow::particles
