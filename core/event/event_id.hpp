#pragma once

#include <cstdint>
#include <optional>
#include <string>

namespace cutflow {

/// The numbers by which a file knows an event. Each is absent if the file does not store it.
struct EventId {
  std::optional<std::uint64_t> run, block, event;

  /// RUN:BLOCK:EVENT, RUN:EVENT or EVENT. Empty without the event's number.
  std::string text() const {
    if (!event) return {};
    std::string joined;
    if (run) joined += std::to_string(*run) + ':';
    if (run && block) joined += std::to_string(*block) + ':';
    return joined + std::to_string(*event);
  }
};

}  // namespace cutflow
