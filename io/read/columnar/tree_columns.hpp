#pragma once

#include <deque>
#include <functional>

#include "cutflow/core/arena.hpp"
#include "cutflow/core/event/file_columns.hpp"
#include "cutflow/io/read/columnar/entries.hpp"
#include "cutflow/io/read/columnar/identity.hpp"

namespace cutflow::columnar {

/// The collections and columns of some entries. Each branch is checked when it is first asked for.
class TreeColumns : public FileColumns {
 public:
  TreeColumns(std::shared_ptr<const Plan> plan, Entries own_entries);

  bool holds(CollectionId collection) const override { return !plan_->copies || collection >= first_named_collection; }
  CollectionId stored_as(CollectionId collection) const override { return source(collection).stored_as; }
  Rows rows(CollectionId collection) override;
  const double* basic(CollectionId collection, Basic quantity) override;
  bool is_polar(CollectionId collection) const override;
  void make(FileRow row, Object& object) override;
  Numbers column(std::size_t request) override;
  std::span<const std::uint32_t> relatives(FileRow particle, Relation relation) override;
  void keep(std::span<const std::uint32_t> events) override;
  std::vector<EventId> identifiers() override { return identifiers_of(*plan_, entries); }

  /// Checks every branch, entry by entry. A bad entry throws a UserError, or, if `skipped` is set, is reported to it
  /// and left out.
  void check_all(const std::function<void(const std::string&)>& skipped = {});
  /// The values of a branch that has one for each entry.
  const double* single_values(Slot slot);

  Entries entries;

 private:
  /// The cached values of one collection.
  struct Unpacked {
    std::optional<Rows> rows;
    std::vector<std::uint8_t> in_use;
    std::array<const double*, static_cast<std::size_t>(Basic::flavour) + 1> basics{};
    std::optional<ByField<const double*>> fields;
    std::vector<const double*> extras;
  };

  const Source& source(CollectionId collection) const { return plan_->sources[*plan_->places[collection]]; }
  /// The values of a slot. Null if it is not read.
  const double* values_of(const Source& source, Slot slot, std::optional<Field> field = {}, std::uint32_t width = 1);
  const double* derived(const Source& source, Basic quantity, std::size_t size);
  TreeRecord& record_of(std::size_t source);
  void add_surroundings(const Source& source, std::uint32_t row, Object& object);

  std::shared_ptr<const Plan> plan_;
  bool checked_ = false;
  std::vector<Unpacked> unpacked_;
  std::vector<std::optional<Numbers>> requested_;
  std::map<std::size_t, TreeRecord> records_;  ///< By their place in Plan::sources.
  std::deque<UnsetVector<double>> own_;
  Arena<double> auxiliary_;
};

}  // namespace cutflow::columnar
