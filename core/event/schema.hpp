#pragma once

#include <optional>
#include <string>
#include <vector>

#include "cutflow/core/event/file_columns.hpp"

namespace cutflow {

/// What a name in an event file refers to.
struct FileName {
  enum class Kind : std::uint8_t {
    none,
    number,
    flag,        ///< A boolean.
    numbers,     ///< An array.
    collection,  ///< Of objects, or of records that have no momentum.
    vector,      ///< One transverse momentum for each event.
    object,      ///< One for each event; or in a collection, a record that each object has.
    text,
    texts,  ///< A list of texts.
    lists,  ///< A list of lists; or in a collection, a list that each object has.
  };
  Kind kind = Kind::none;
  ObjectType type = ObjectType::other;  ///< The type of a collection's objects.
  std::uint32_t width = 0;              ///< The length of an array that each object has.
  std::string name;                     ///< The event-level name of nested lists, or of a record that each object has.
  std::string holds;                    ///< With Kind::none: a description of the unreadable data under this name.
  bool is_also_count = false;           ///< The file stores the length of this list under the same name.

  explicit operator bool() const { return kind != Kind::none; }
  bool operator==(const FileName&) const = default;
};

/// What a reader knows of the unit of a column that is no part of a momentum.
enum class ColumnUnit : std::uint8_t {
  unknown,
  gev,          ///< Stored in GeV, or converted to it.
  unconverted,  ///< Unknown, in a file whose momenta are converted from MeV.
};

/// What a file itself shows of where its events come from.
enum class Provenance : std::uint8_t { simulation, data, unknown, no_events };

/// The names that a file offers to a card. This base class is the schema of a file that has none.
/// A collection goes by the file's name for it, or by a built-in one such as "jets" or "met".
class Schema {
 public:
  virtual ~Schema() = default;

  /// A collection, or a column of the event.
  virtual FileName find(const std::string& /*name*/) const { return {}; }
  /// A column of a collection, without its prefix. The file's own columns for "pt", "eta", "phi", "mass", "charge"
  /// and "btag" are found under those names too.
  virtual FileName find(const std::string& /*collection*/, const std::string& /*column*/) const { return {}; }
  /// Whether the file stores columns, as a tree does, and not rows of objects.
  virtual bool is_table() const { return false; }
  /// Whether a built-in collection is in the file at all.
  virtual bool has(ObjectType /*type*/) const { return true; }
  /// Whether the file has a generator's partons or hadrons and nothing else.
  virtual Level level() const { return Level::detector; }
  /// Only trees can hold data. The text formats are those of generators and detector simulations.
  virtual Provenance provenance() const { return Provenance::simulation; }
  /// For a skim of blind data, the rules that have hidden the events which it lacks. Else empty.
  virtual std::vector<std::string> hidden_by() const { return {}; }
  /// In GeV, from the beams in the generator's record of the first event. Absent if the file does not have them.
  virtual std::optional<double> collision_energy() const { return {}; }
  /// The columns of a collection, or with no collection all other names. For suggestions in messages.
  virtual std::vector<std::string> names(const std::string& /*collection*/) const { return {}; }
  /// Whether this column is already a factor of the event weight.
  virtual bool is_weight(const std::string& /*name*/) const { return false; }
  /// Whether a column of the event is a floating-point number of 32 bits or fewer.
  virtual bool is_single_precision(const std::string& /*name*/) const { return false; }
  /// The length of an array in the first event. Absent if there is no event.
  virtual std::optional<std::size_t> length(const std::string& /*array*/) const { return {}; }
  /// The names of an array's elements, if the file has them.
  virtual std::vector<std::string> element_names(const std::string& /*array*/) const { return {}; }
  /// Whether the objects of a collection are without this quantity.
  virtual bool lacks(const std::string& /*collection*/, Basic /*quantity*/) const { return false; }
  /// The unit of a collection's column or, with no collection, of a column of the event.
  virtual ColumnUnit unit_of(const std::string& /*collection*/, const std::string& /*column*/) const { return {}; }
  /// Whether a column's first values are of the size of momenta in MeV. To tell, the reader must unpack them.
  virtual bool looks_like_mev(const std::string& /*collection*/, const std::string& /*column*/) const { return false; }
};

}  // namespace cutflow
