#pragma once

#include "cutflow/io/read/particles/hepmc_vertices.hpp"
#include "cutflow/io/read/particles/row.hpp"

namespace cutflow::particles {

/// Puts one HepMC event together from its lines, each given without its first word. They must lie in a TextChunk,
/// which is padded. An error throws Damage.
class HepmcEvent {
 public:
  explicit HepmcEvent(Structure structure) : structure_(structure) {}

  void open(Row& row, int version);
  void read_particle(Row& row);
  /// Reads a line of any other kind.
  void read(std::string_view key, Row& row);
  Record& close();

  /// 0 if the event names no unit.
  double units_per_gev() const { return units_per_gev_; }
  /// The cross section that goes with one of the weights, and its error.
  std::optional<std::pair<double, double>> estimate(std::size_t weight) const;

 private:
  void read_weight(Row& row);
  void read_vertex(Row& row);
  void read_attribute(Row& row);
  void read_estimates(Row& row);
  void read_units(Row& row);
  void check_vertex_is_whole() const;

  Structure structure_;
  int version_ = 0;
  Record record_;
  double units_per_gev_ = 0, mm_per_unit_ = 1;
  std::vector<std::pair<double, double>> estimates_;
  long long announced_ = 0;  ///< Vertices in version 2, particles in version 3.
  // Version 2 lists each vertex with the particles that come from nowhere, and then those that leave it.
  long long vertices_ = 0, orphans_left_ = 0, particles_left_ = 0;
  int vertex_ = 0;
  HepmcVertices graph_;
  Position position_{};  ///< Of the whole event.
};

}  // namespace cutflow::particles
