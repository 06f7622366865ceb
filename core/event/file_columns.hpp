#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "cutflow/core/event/event_id.hpp"
#include "cutflow/core/object.hpp"

namespace cutflow {

/// A built-in collection's id is its ObjectType. The ids of Needs::collections follow those.
using CollectionId = std::uint32_t;
inline constexpr CollectionId first_named_collection = static_cast<CollectionId>(ObjectType::missing) + 1;

/// The quantities of an object that a file holds as they are, so that reading one needs no Object.
enum class Basic : std::uint8_t { pt, eta, phi, mass, charge, btag, flavour };

/// How particles of a generator's record are related to one. A parent is the first ancestor with another code.
enum class Relation : std::uint8_t { ancestors, children, descendants, parent };

/// The collection and row of an object in a FileColumns, packed for Object::origin. The packed form is never 0.
struct FileRow {
  CollectionId collection = 0;
  std::uint32_t row = 0;

  std::int64_t code() const { return 1 + (static_cast<std::int64_t>(collection) << 32 | row); }
  static FileRow of(std::int64_t code) {
    return {static_cast<CollectionId>((code - 1) >> 32), static_cast<std::uint32_t>(code - 1)};
  }
};

/// The columns of the events of one batch. Each is unpacked when it is first asked for, and may then throw a
/// UserError. What is returned lasts as long as the batch.
class FileColumns {
 public:
  struct Rows {
    const std::uint32_t* offsets = nullptr;  ///< The first row of each event, then the end of the last.
    const std::uint8_t* in_use = nullptr;    ///< A flag for each row. Null if all rows are in use.
  };
  struct Numbers {
    const double* values = nullptr;
    const std::uint32_t* offsets = nullptr;  ///< Null where each event has just one value, or the values are by row.
    const double* low_parts = nullptr;  ///< The remainder of each 64-bit integer beyond its double. Null if all are 0.
  };

  virtual ~FileColumns() = default;

  /// Whether the collection is available as columns. If not, a built-in one is in EventBatch::objects.
  virtual bool holds(CollectionId collection) const = 0;
  /// One id for all collections whose rows are the same objects, such as Delphes' Jet, jets and taus.
  virtual CollectionId stored_as(CollectionId collection) const { return collection; }
  /// The rows of a collection. The offsets are null if the file lacks it.
  virtual Rows rows(CollectionId collection) = 0;
  /// One value for each row. Null if the quantity is only available through make().
  virtual const double* basic(CollectionId collection, Basic quantity) = 0;
  /// Whether the four-momenta of a collection follow from its pt, eta, phi and mass. If not, make() gives them.
  virtual bool is_polar(CollectionId /*collection*/) const { return false; }
  /// Fills the object, except its origin. The four-momentum is set only if the file stores components.
  virtual void make(FileRow row, Object& object) = 0;
  /// The column at this index of Needs::columns.
  virtual Numbers column(std::size_t request) = 0;
  /// Drops all but these events, which rise. What was returned before is no longer valid.
  virtual void keep(std::span<const std::uint32_t> events) = 0;
  /// The rows of a particle's relatives, if Needs::columns has Trait::relatives. They last until the next call.
  virtual std::span<const std::uint32_t> relatives(FileRow /*particle*/, Relation /*relation*/) { return {}; }
  /// One for each event, if the format keeps them in columns.
  virtual std::vector<EventId> identifiers() { return {}; }
};

}  // namespace cutflow
