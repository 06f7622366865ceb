#pragma once

#include <optional>

#include "cutflow/core/graph/graph.hpp"

/// `cutflow trace` adds nodes to a card's graph that show its work on the way: the probes.
namespace cutflow::trace {

/// What a probe measures.
struct Subject {
  std::string name, unit;
  bool is_condition = false;
};

/// A number, or a list of numbers, for the event or for each object of a list.
struct Probe {
  Subject subject;
  graph::Node node = graph::nothing;
  std::optional<graph::Node> items;  ///< For a list: the domain of its items.
};

/// A list at one point between its steps.
struct ObjectProbes {
  graph::Node domain = graph::nothing;
  std::vector<graph::Node> identities;  ///< Together they tell an object at any point. A candidate has one per member.
  std::vector<Probe> columns;
};

struct ListStepProbes {
  std::string words;
  bool builds = false;  ///< It makes new objects of the old ones, so it drops none.
  ObjectProbes before;  ///< Its last columns are the numbers that the step compares.
};

struct ListProbes {
  std::string name, origin;
  bool of_detector = false;
  std::vector<ListStepProbes> steps;
  ObjectProbes result;
};

struct ValueProbes {
  std::string name;
  bool of_detector = false;
  std::vector<Probe> parts;  ///< The value itself has the definition's name, and a vector adds its pt and so on.
};

struct Probes {
  std::vector<ListProbes> lists;
  std::vector<ValueProbes> values;
  /// The numbers that each step compares or multiplies: for the main steps, then for each region's own.
  std::vector<std::vector<std::vector<Probe>>> steps;
  std::vector<graph::Node> nodes;  ///< All that the above use.
};

}  // namespace cutflow::trace
