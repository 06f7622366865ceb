#pragma once

#include "cutflow/core/trace/event_trace.hpp"
#include "cutflow/io/run/job.hpp"

namespace cutflow {

/// The event that the user asks for: by its position, or else by those of its numbers that are set.
struct WantedEvent {
  std::optional<std::uint64_t> position;  ///< As ListedEvent::position.
  EventId id;
};

/// A file to search, with the sample whose settings apply to it.
struct SearchedFile {
  const Sample* sample = nullptr;
  std::string path;
};

/// Traces the first such event in the files, and throws a UserError if there is none. The card must have been loaded
/// with CardOptions::traces. An event that the run would hide is treated as one that the files lack.
trace::EventTrace find_and_trace(const LoadedCard& card, std::span<const SearchedFile> files, const WantedEvent& wanted,
                                 const Job& job);

}  // namespace cutflow
