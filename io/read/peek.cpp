#include "cutflow/io/read/peek.hpp"

#include <filesystem>

#include "cutflow/io/base/url.hpp"

namespace cutflow {

bool can_be_read_twice(const std::string& path) {
  std::error_code unknown;
  return path != "-" && (is_url(path) || std::filesystem::is_regular_file(path, unknown));
}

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
