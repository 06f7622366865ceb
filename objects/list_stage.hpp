#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "cutflow/core/module.hpp"
#include "cutflow/core/object_source.hpp"

namespace cutflow::objects {

/// How to make one list of objects. The members act in their order.
struct ListRecipe {
  unsigned types = 0;              ///< bit(ObjectType): takes the objects of these types from the file,
  std::optional<ListSlot> within;  ///< or from this list.
  ObjectSource source;             ///< Takes these too.
  bool sorted = true;              ///< Hardest first, whatever order they came in.
  std::vector<ListStep> steps;
  std::vector<ListSlot> constituents;  ///< Get what the first, second... object was built from.
  std::size_t keep = SIZE_MAX;
  std::size_t pad_to = 0;
  bool rejects_become_jets = false;
  bool only_filters = false;  ///< No step can make something of an empty list.
  ListSlot list;
  ValueSlot count;
};

Stage list_stage(ListRecipe recipe);

/// Fills Object::p for every object of the file whose mass was read.
Stage momentum_stage();

/// Keeps what a detector would see, at the first level and jet class that the event has.
ListStep keep_visible();

}  // namespace cutflow::objects
