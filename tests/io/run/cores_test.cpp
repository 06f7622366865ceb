#include "cutflow/io/run/cores.hpp"

#include <doctest/doctest.h>

#include <future>

namespace cutflow {

TEST_CASE("a thread that was moved may still use every core") {
  const std::size_t before = usable_cores();
  std::promise<void> moved;
  std::size_t own = 0;
  std::thread thread([&, done = moved.get_future()] { done.wait(), own = usable_cores(); });
  move_to_another_core(thread);
  moved.set_value();
  thread.join();
  CHECK(own == before);
  CHECK(usable_cores() == before);
}

}  // namespace cutflow
