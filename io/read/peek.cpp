#include "cutflow/io/read/peek.hpp"

namespace cutflow {

void peek_at_names(const std::string& path, ReadOptions reading, const std::function<void(const Schema&)>& look) {
  struct Seen {};
  reading.bind = [&](const Schema& schema) -> Needs {
    look(schema);
    throw Seen();
  };
  try {
    open_events(path, reading);
  } catch (const Seen&) {
    return;
  } catch (const BadFile&) {
    return;
  }
}

}  // namespace cutflow
