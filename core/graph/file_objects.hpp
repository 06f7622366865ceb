#pragma once

#include <bit>

#include "cutflow/core/event_batch.hpp"
#include "cutflow/core/file_columns.hpp"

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

/// The Objects of a batch. One is made of a file's columns only when something needs it, and then once.
class FileObjects {
 public:
  void start(EventBatch& input);

  /// Null for an undefined reference.
  Object* operator()(double reference) {
    return reference > 0 ? at_address(reference) : reference < 0 ? &made(row_of(reference)) : nullptr;
  }
  bool has_made_any(CollectionId collection) const { return collection < made_.size() && !made_[collection].empty(); }

 private:
  Object& made(FileRow row);

  EventBatch* input_ = nullptr;
  std::vector<std::vector<Object*>> made_;  ///< By collection and row.
  Arena<Object> arena_;
};

}  // namespace cutflow::graph
