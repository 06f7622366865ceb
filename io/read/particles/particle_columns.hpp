#pragma once

#include "cutflow/core/event/file_columns.hpp"
#include "cutflow/core/event/schema.hpp"
#include "cutflow/io/read/particles/record_traits.hpp"

namespace cutflow::particles {

/// The names that a card can use: the collection Particle, the columns of its particles, and the event's own values.
class ParticleSchema : public Schema {
 public:
  /// The lists of weights have those of `weight_order` first, and in that order.
  explicit ParticleSchema(const RunInfo& run, std::span<const std::string> weight_order = {});

  Level level() const override { return run_.hepmc_version != 0 ? Level::hadron : Level::parton; }
  std::optional<double> collision_energy() const override { return run_.collision_energy; }
  FileName find(const std::string& name) const override;
  FileName find(const std::string& collection, const std::string& column) const override;
  /// For a list of weights, the file's own names for its elements.
  std::vector<std::string> names(const std::string& collection) const override;
  std::optional<std::size_t> length(const std::string& /*array*/) const override { return run_.weight_names.size(); }
  /// The names of an array's weights, each with what its declaration says. Empty for one that is not a variation.
  std::vector<std::string> element_names(const std::string& array) const override;

 private:
  const RunInfo& run_;
  std::vector<std::size_t> order_;
};

/// The columns that a card needs from the records, resolved once for a file.
struct ColumnPlan {
  struct Request {
    enum class Kind : std::uint8_t { of_particle, trait, of_event, one_weight, weights, ratios } kind;
    std::size_t place = 0;
  };

  /// Throws a UserError, which does not name the file, for a name that the schema lacks.
  ColumnPlan(const Needs& needs, const RunInfo& run, std::span<const std::string> weight_order = {});

  std::vector<Request> requests;
  std::vector<std::size_t> order;  ///< For each element of the lists of weights, its place in the file.
  SpeciesTable model;
  bool wants_particles = false, wants_weights = false, wants_traits = false;
  Structure structure = Structure::none;
};

/// Keeps what a plan asks of the records of one batch. Every collection has the rows of the whole record.
class ParticleColumns : public FileColumns {
 public:
  explicit ParticleColumns(std::shared_ptr<const ColumnPlan> plan);

  /// The row that the first particle of the next record will have.
  std::uint32_t next_row() const { return starts_.back(); }
  void add(const Record& record, double weight);

  bool holds(CollectionId collection) const override { return collection >= first_named_collection; }
  CollectionId stored_as(CollectionId /*collection*/) const override { return first_named_collection; }
  Rows rows(CollectionId /*collection*/) override { return {starts_.data()}; }
  const double* basic(CollectionId collection, Basic quantity) override;
  void make(FileRow row, Object& object) override;
  Numbers column(std::size_t request) override;
  std::span<const std::uint32_t> relatives(FileRow particle, Relation relation) override;
  void keep(std::span<const std::uint32_t> events) override;

 private:
  std::shared_ptr<const ColumnPlan> plan_;
  RecordTraits traits_;
  std::vector<Particle> particles_;
  std::vector<std::uint32_t> starts_{0}, weight_starts_{0};
  std::vector<std::vector<double>> values_;  ///< For each request.
  std::vector<double> charges_;
  /// Once events have been dropped: each particle's row in `traits_`, which keeps them all.
  std::optional<std::vector<std::uint32_t>> trait_rows_;
  std::vector<std::uint32_t> relatives_;
};

}  // namespace cutflow::particles
