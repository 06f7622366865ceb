#pragma once

#include <fmt/format.h>

#include "cutflow/objects/step_tools.hpp"

/// The steps that make new objects, by the file that defines them.
namespace cutflow::objects {

std::vector<Module> resonance_steps();   // resonances.cpp
std::vector<Module> sum_steps();         // sums.cpp
std::vector<Module> hemisphere_steps();  // hemispheres.cpp
std::vector<Module> jet_steps();         // jets.cpp
std::vector<Module> image_steps();       // image.cpp

/// A step that replaces the list by the groups that find(event, objects) gives.
template <class Find>
ListStep build(Find find) {
  return [find = std::move(find)](const Event& event, ObjectVector& objects) mutable {
    replace_by_composites(event, find(event, ObjectList(objects)), objects);
  };
}

}  // namespace cutflow::objects
