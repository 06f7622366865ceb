#pragma once

#include "cutflow/core/functions/kernels.hpp"
#include "cutflow/core/pipeline.hpp"
#include "cutflow/core/trace/probes.hpp"

namespace cutflow::trace {

/// What a probe has found.
struct Reading {
  Subject subject;
  bool is_list = false;
  std::vector<LargeNumber> numbers;  ///< Just one, unless it is a list.
};

/// All objects of a table have the same subjects.
using ObjectTable = std::vector<std::vector<Reading>>;

struct TracedListStep {
  std::string words;
  std::size_t entering = 0;
  bool builds = false;
  ObjectTable dropped;
};

struct TracedList {
  std::string name, origin;
  bool of_detector = false;
  std::vector<TracedListStep> steps;
  ObjectTable objects;
};

struct TracedValue {
  std::string name;
  bool of_detector = false;
  std::vector<Reading> parts;
};

struct TracedStep {
  std::string name, label;
  bool is_weight = false;
  bool is_reached = false;  ///< The event has passed all cuts before it. It is worked out all the same.
  bool passes = true;
  double factor = 1;
  std::vector<Reading> readings;
  std::string error;               ///< Why a run would stop here.
  bool is_for_simulation = false;  ///< A weight step that data skip.
};

struct TracedFlow {
  std::string name;
  std::vector<TracedStep> steps;  ///< A region has only its own.
  bool passes = false;            ///< This and the weight include the main steps.
  double weight = 1;              ///< Undefined unless it passes.
};

/// All that a card does with one event.
struct EventTrace {
  std::string card, sample, file, detector;
  std::uint64_t position = 0;
  EventId id;
  double file_weight = 1;
  bool is_data = false;
  std::vector<TracedList> lists;
  std::vector<TracedValue> values;
  std::vector<TracedFlow> flows;  ///< The main one first.
};

/// Runs the nominal card on one event of a batch. The caller fills in where the event is from.
EventTrace trace_event(const Pipeline& pipeline, const Probes& probes, EventBatch& batch, std::uint32_t event);

}  // namespace cutflow::trace
