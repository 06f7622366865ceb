#pragma once

#include <optional>
#include <utility>

#include "cutflow/core/event_batch.hpp"

namespace cutflow {

/// Compiling a card turns each name into a slot. The default slot holds an empty list, or an undefined value.
struct ListSlot {
  std::uint32_t index = 0;
};
struct ValueSlot {
  std::uint32_t index = 0;
};
/// A missing transverse momentum, whose components are the values at index and index + 1.
struct MissingSlot {
  std::uint32_t index = 0;
};
/// A count of the events for which a module met one of its limits.
struct NoticeSlot {
  std::uint32_t index = 0;
};

class Event;

/// A batch on its way through the pipeline: the events, which of them are alive, and what is known of each.
class Batch {
 public:
  Batch(std::size_t lists, std::size_t values, std::size_t notice_count);

  /// Begins with every event of the input alive.
  void start(EventBatch& input);

  /// The events that a stage must handle.
  std::vector<std::uint32_t> alive;
  /// For each NoticeSlot, over every batch so far.
  std::vector<std::uint64_t> notices;

  EventBatch& input() const { return *input_; }
  Event operator[](std::uint32_t event);

  /// Completes the objects of the living events: see EventBatch::deferred_jets.
  void make_jets() {
    if (input_->deferred_jets) std::exchange(input_->deferred_jets, nullptr)(*input_, alive);
  }

  /// Gives the i-th living event the objects from starts[i] up to starts[i + 1] as a list, and their number as a value.
  void set_lists(ListSlot list, ValueSlot count, ObjectList objects, std::span<const std::uint32_t> starts);

 private:
  friend class Event;

  EventBatch* input_ = nullptr;
  std::size_t list_count_, value_count_;
  std::vector<ObjectList> lists_;  ///< Event by event, as are the values.
  std::vector<double> values_;
  Arena<const Object*> members_;
  Arena<Object> composites_;
};

/// One event of a batch, as a module sees it. Cheap to copy.
class Event {
 public:
  Event(Batch& batch, std::uint32_t index)
      : batch_(&batch),
        index_(index),
        lists_(&batch.lists_[index * batch.list_count_]),
        values_(&batch.values_[index * batch.value_count_]) {}

  ObjectList list(ListSlot slot) const { return lists_[slot.index]; }
  double& value(ValueSlot slot) const { return values_[slot.index]; }
  /// The inputs of an Expression.
  const double* values() const { return values_; }

  /// Massless and transverse; absent if the card named none. That of an empty list of objects is zero.
  std::optional<FourVector> missing(MissingSlot slot) const {
    if (slot.index == 0) return std::nullopt;
    const double px = values_[slot.index], py = values_[slot.index + 1];
    return is_defined(px) ? FourVector{std::sqrt(px * px + py * py), px, py, 0} : FourVector{};
  }

  const EventRecord& record() const { return batch_->input_->events[index_]; }
  /// Those that the reader has made so far. It spares what no list needs, so a statistic takes its objects from lists.
  std::span<const Object> file_objects() const { return batch_->input_->objects_of(record()); }
  /// The value at the place that Context::event_extra() returned.
  double extra(std::size_t place) const {
    const EventBatch& input = *batch_->input_;
    return input.extras[index_ * (input.extras.size() / input.events.size()) + place];
  }

  void set_list(ListSlot slot, ObjectList objects) const { lists_[slot.index] = batch_->members_.store(objects); }

  /// Keeps a new object, and a copy of its list of constituents, until the batch ends.
  const Object* keep(Object object, ObjectList constituents = {}) const {
    object.constituents = batch_->members_.store(constituents);
    return batch_->composites_.store({&object, 1}).data();
  }

  /// Call it at most once for an event.
  void note(NoticeSlot slot) const { ++batch_->notices[slot.index]; }

 private:
  Batch* batch_;
  std::size_t index_;
  ObjectList* lists_;
  double* values_;
};

inline Event Batch::operator[](std::uint32_t event) { return {*this, event}; }

}  // namespace cutflow
