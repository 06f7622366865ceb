#pragma once

#include <memory>
#include <string>

#include "cutflow/core/arena.hpp"
#include "cutflow/core/error.hpp"
#include "cutflow/core/event/event_id.hpp"
#include "cutflow/core/object.hpp"
#include "cutflow/core/results/cross_section.hpp"
#include "cutflow/core/unset_vector.hpp"

namespace cutflow {

/// One event as a file gives it.
struct EventRecord {
  std::uint32_t first = 0, count = 0;  ///< Its objects, in EventBatch::objects. The missing momentum is one of them.
  double weight = 1;
  bool weighted = false;  ///< The file gives the weight.
  /// The bit(Level) and bit(JetClass) that it holds.
  std::uint8_t levels = bit(Level::detector), jet_classes = bit(JetClass::reconstructed);
  std::uint64_t number = 0, trigger = 0;
};

/// An error in one event. The caller that knows the file's name puts that before the message.
struct EventError : UserError {
  EventError(const EventRecord& event, const std::string& cause)
      : UserError("event " + std::to_string(event.number) + ": " + cause) {}
};

class FileColumns;

/// Consecutive events of one file. A reader fills it, and nothing downstream knows the file's format.
struct EventBatch {
  /// A declaration, and the first event that it applies to.
  struct Banner {
    std::size_t event = 0;
    Declaration declared;
  };

  /// An object that has been validated, but is still a line of text in the reader's buffer.
  struct Draft {
    const char* line;  ///< Null once the Object is filled.
    const void* layout;
  };
  /// The *sort* of an object is its ObjectType, or this for the event's missing momentum.
  static constexpr std::uint8_t missing_row = 15;
  static std::uint8_t sort_of(const Object& object) {
    return object.is_missing_row() ? missing_row : static_cast<std::uint8_t>(object.type);
  }

  UnsetVector<EventRecord> events;
  bool may_have_weights = true;  ///< A reader clears this to spare the search for weighted events.
  /// Event after event, without a gap. Unless Needs::copies is set, one is filled only after finish() has named it,
  /// since most events fail a cut before most of their objects matter.
  UnsetVector<Object> objects;
  UnsetVector<std::uint8_t> sorts;  ///< The sort of each object. A reader may leave them to find_sorts().
  UnsetVector<Draft> drafts;        ///< One for each object, if fill_drafts is set.
  void (*fill_drafts)(EventBatch& batch, std::span<const std::uint32_t> places) = nullptr;
  Arena<double> auxiliary;  ///< Holds what Object::auxiliary points to.
  std::vector<Banner> banners;
  /// For each event, or empty: what it adds to the members of its Segment that have these names.
  std::vector<double> trials, nominal_weights;
  std::uint64_t skipped = 0;  ///< Damaged events that were left out on request.
  std::string first_error;    ///< What was wrong with the first of them.

  /// What the file has by name. It may hold the built-in collections too, in place of `objects`.
  std::shared_ptr<FileColumns> columns;
  /// Where events have places in their file that every shard knows: a number for the file that is not 0, the place of
  /// the first, and if any was left out, those of all, counted from there.
  std::uint64_t fingerprint = 0, first_entry = 0;
  std::vector<std::uint32_t> entries;
  /// For each event, a hash of its run, block and number. Empty unless the file has those and the card needs them.
  std::vector<std::uint64_t> identities;
  bool numbered = true;  ///< Every shard gives an event the same number.

  std::uint32_t entry_of(std::uint32_t event) const { return entries.empty() ? event : entries[event]; }
  std::span<const Object> objects_of(const EventRecord& event) const {
    return std::span(objects).subspan(event.first, event.count);
  }

  /// One for each event. A tree gives them only with Needs::identifiers.
  std::vector<EventId> identifiers() const;

  void find_sorts();
  void finish(std::span<const std::uint32_t> places) {
    if (fill_drafts != nullptr) fill_drafts(*this, places);
  }

  /// Drops all but these events, which rise, as if the file did not hold them. No evaluator may be at work on it.
  void keep(std::span<const std::uint32_t> kept);

  /// The events, counted from banner to banner.
  std::vector<Segment> segments() const;
  void clear();
};

}  // namespace cutflow
