#pragma once

#include "cutflow/core/module.hpp"

namespace cutflow::objects {

/// A list step that judges each object on its own merits, and so can take those of many events at once.
struct Sieve {
  /// Moves the objects that pass to the front, and returns their count. For each, it notes how many passed before it.
  std::function<std::uint32_t(std::span<const Object*> objects, std::uint32_t* passed_before)> sift;
  std::vector<std::uint32_t> scratch;

  void operator()(const Event& /*event*/, ObjectVector& objects) {
    if (scratch.size() < objects.size()) scratch.resize(objects.size());
    objects.resize(sift(objects, scratch.data()));
  }
};

/// Keeps the objects for which test(object) holds.
template <class Test>
ListStep keep_if(Test test) {
  return Sieve{[test = std::move(test)](std::span<const Object*> objects, std::uint32_t* passed_before) mutable {
    std::uint32_t kept = 0;
    // Without a branch, since about half of all objects fail a typical threshold.
    for (const Object* object : objects) {
      objects[kept] = object;
      *passed_before++ = kept;
      kept += static_cast<std::uint32_t>(test(*object));
    }
    return kept;
  }};
}

}  // namespace cutflow::objects
