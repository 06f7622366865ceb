#include "cutflow/core/graph/file_objects.hpp"

#include <utility>

namespace cutflow::graph {

void FileObjects::start(EventBatch& input) {
  input_ = &input;
  for (Known& known : known_) {
    known.objects.clear();
    known.has_momentum.clear();
    known.has_looked = false;
  }
  objects_.clear();
}

FileObjects::Known& FileObjects::known_of(CollectionId collection) {
  if (collection >= known_.size()) known_.resize(collection + 1);
  return known_[collection];
}

const double* FileObjects::first_rows(CollectionId collection, std::size_t count) {
  std::vector<double>& references = known_of(collection).references;
  // With one to spare, since a column without rows must not be null.
  for (auto row = static_cast<std::uint32_t>(references.size()); row <= count; ++row)
    references.push_back(reference_to(FileRow{collection, row}));
  return references.data();
}

FileObjects::Known& FileObjects::with_columns(CollectionId collection) {
  Known& known = known_of(collection);
  if (known.has_looked) return known;
  FileColumns& columns = *input_->columns;
  known.pt = nullptr;
  if (columns.is_polar(collection)) {
    known.pt = columns.basic(collection, Basic::pt);
    known.eta = columns.basic(collection, Basic::eta);
    known.phi = columns.basic(collection, Basic::phi);
    known.mass = columns.basic(collection, Basic::mass);
  }
  const std::size_t size = known.pt == nullptr ? 0 : columns.rows(collection).offsets[input_->events.size()];
  known.momenta.resize(size);
  known.has_momentum.resize(size);
  known.has_looked = true;
  return known;
}

Object& FileObjects::made(FileRow row) {
  Known& known = known_of(row.collection);
  if (row.row >= known.objects.size()) known.objects.resize(2 * static_cast<std::size_t>(row.row) + 1);
  Object*& object = known.objects[row.row];
  if (object == nullptr) {
    object = objects_.take(1).data();
    input_->columns->make(row, *object);
    object->origin = row.code();
    if (row.row < known.has_momentum.size() && known.has_momentum[row.row] != 0) object->p = known.momenta[row.row];
  }
  return *object;
}

void FileObjects::ask_for_momentum(Object& object) {
  // While it waits, its pT stands in the place of its energy, and keeps it from being asked for twice.
  if (std::isinf(object.eta) || !(object.pt > 0)) return static_cast<void>(object.p = momentum_of(object));
  queue_.add(object.pt, object.eta, object.phi, object.rest_mass(), object.p);
}

void FileObjects::find_momenta(std::span<const double> references, const FourVector** momenta) {
  static constexpr FourVector absent{undefined, undefined, undefined, undefined};
  Known* known = nullptr;
  CollectionId current = UINT32_MAX;
  for (const double reference : references) {
    if (reference < 0) {
      const auto [collection, row] = row_of(reference);
      if (collection != current) known = &with_columns(current = collection);
      if (known->pt != nullptr && (row >= known->objects.size() || known->objects[row] == nullptr)) {
        FourVector& momentum = known->momenta[row];
        if (std::exchange(known->has_momentum[row], 1) == 0) {
          const double mass = known->mass[row];
          queue_.add(known->pt[row], known->eta[row], known->phi[row], mass > 0 ? mass : 0, momentum);
        }
        *momenta++ = &momentum;
        continue;
      }
    }
    const Object* object = with_momentum(reference);
    *momenta++ = object == nullptr || object->type == ObjectType::blank ? &absent : &object->p;
  }
  finish_momenta();
}

}  // namespace cutflow::graph
