#include "cutflow/core/graph/file_objects.hpp"

namespace cutflow::graph {

void FileObjects::start(EventBatch& input) {
  input_ = &input;
  for (std::vector<Object*>& objects : made_) objects.clear();
  arena_.clear();
}

Object& FileObjects::made(FileRow row) {
  if (row.collection >= made_.size()) made_.resize(row.collection + 1);
  std::vector<Object*>& objects = made_[row.collection];
  if (row.row >= objects.size()) objects.resize(2 * static_cast<std::size_t>(row.row) + 1);
  Object*& object = objects[row.row];
  if (object == nullptr) {
    object = arena_.take(1).data();
    input_->columns->make(row, *object);
    object->origin = row.code();
  }
  return *object;
}

}  // namespace cutflow::graph
