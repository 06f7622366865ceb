#pragma once

#include <array>
#include <deque>
#include <optional>
#include <string>
#include <vector>

#include "cutflow/cuts/mt2/solver/mt2.hpp"
#include "cutflow/io/read/mt2/csv_reader.hpp"
#include "cutflow/io/read/mt2/decimal_mark.hpp"

namespace cutflow::mt2 {

struct ProblemRow {
  CsvRow text;       ///< The solver's own cells are respelled with a decimal point.
  std::string name;  ///< From the column "name", if there is one.
  Problem problem;
};

/// Reads one problem from each row of a table, by the names of its columns.
class ProblemTable {
 public:
  ProblemTable(const std::string& path, std::optional<char> decimal_mark);

  /// The solver's own columns are respelled in lower case.
  const std::vector<std::string>& header() const { return header_; }
  std::optional<ProblemRow> next();

 private:
  using Column = std::optional<std::size_t>;
  struct ParticleColumns {
    std::string prefix;
    Column px, py, pz, mass, energy;
  };
  struct LegColumns {
    ParticleColumns visible, secondary;
    Column hidden_mass, mediator_mass;
  };

  Column find(const std::string& name) const;
  Column require(const std::string& name, std::string_view why = "") const;
  ParticleColumns particle_columns(const std::string& prefix, bool needs_pz) const;
  LegColumns leg_columns(char leg) const;

  double number(CsvRow& row, Column column);
  Particle particle(CsvRow& row, const ParticleColumns& columns);
  Leg leg(CsvRow& row, const LegColumns& columns);

  CsvReader reader_;
  DecimalMark decimal_mark_;
  std::vector<std::string> header_;
  std::vector<std::size_t> number_columns_;
  Column name_, met_x_, met_y_;
  std::array<LegColumns, 2> legs_;
  std::deque<CsvRow> read_ahead_;
  bool warned_of_rounding_ = false;
};

}  // namespace cutflow::mt2
