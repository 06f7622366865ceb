#pragma once

#include <bit>

#include "cutflow/core/event/event_batch.hpp"
#include "cutflow/core/event/file_columns.hpp"
#include "cutflow/core/graph/momentum_queue.hpp"

/// In a column, an object is a *reference*: the address of an Object, or minus the code of a FileRow. A double holds
/// either exactly. An object that does not exist is undefined.
namespace cutflow::graph {

template <class T>
double reference_to(const T* item) {
  return static_cast<double>(std::bit_cast<std::intptr_t>(item));
}

template <class T = Object>
T* at_address(double reference) {
  return std::bit_cast<T*>(static_cast<std::intptr_t>(reference));
}

inline double reference_to(FileRow row) { return static_cast<double>(-row.code()); }
inline FileRow row_of(double reference) { return FileRow::of(-static_cast<std::int64_t>(reference)); }
/// The row of the file that has an object's columns. Absent for an object that has none.
inline std::optional<FileRow> origin_of(double reference) {
  if (reference < 0) return row_of(reference);
  const std::int64_t code = reference > 0 ? at_address(reference)->origin : 0;
  return code == 0 ? std::nullopt : std::optional(FileRow::of(code));
}

/// The Objects of a batch. One is made of a file's columns only when something needs it, and then once.
class FileObjects {
 public:
  void start(EventBatch& input);

  /// Null for an undefined reference.
  Object* operator()(double reference) {
    return reference > 0 ? at_address(reference) : reference < 0 ? &made(row_of(reference)) : nullptr;
  }
  /// The same, and it has its four-momentum once finish_momenta() has been called.
  Object* with_momentum(double reference) {
    Object* object = (*this)(reference);
    // A composite is made with its momentum, and a blank has none.
    const bool is_unset = object != nullptr && !std::islessgreater(object->p.e, 0);
    if (is_unset && object->type < ObjectType::composite) ask_for_momentum(*object);
    return object;
  }
  void finish_momenta() { queue_.finish(); }
  bool has_made_any(CollectionId collection) const {
    return collection < known_.size() && !known_[collection].objects.empty();
  }
  /// The references to so many of a collection's first rows. They are the same in every batch, and so are made once.
  const double* first_rows(CollectionId collection, std::size_t count);
  /// Whether the column is one that first_rows() gave.
  bool are_first_rows(CollectionId collection, const double* references) const {
    return collection < known_.size() && references == known_[collection].references.data();
  }
  /// That of a file's row needs no Object. That of a blank, or of no object, is undefined.
  void find_momenta(std::span<const double> references, const FourVector** momenta);

 private:
  /// What has been made of one collection, by row.
  struct Known {
    std::vector<double> references;
    std::vector<Object*> objects;
    UnsetVector<FourVector> momenta;
    std::vector<std::uint16_t>
        has_momentum;         ///< Not bytes, whose writing might change anything for all a compiler knows.
    bool has_looked = false;  ///< For the next four.
    const double *pt = nullptr, *eta = nullptr, *phi = nullptr, *mass = nullptr;  ///< Null if only an Object can tell.
  };

  Known& known_of(CollectionId collection);
  Known& with_columns(CollectionId collection);
  Object& made(FileRow row);
  void ask_for_momentum(Object& object);

  EventBatch* input_ = nullptr;
  std::vector<Known> known_;
  Arena<Object> objects_;
  MomentumQueue queue_;
};

}  // namespace cutflow::graph
