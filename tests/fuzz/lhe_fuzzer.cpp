#include "cutflow/tests/fuzz/particle_harness.hpp"

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  cutflow::fuzz::try_particles("<LesHouchesEvents>\n", cutflow::Level::parton, data, size);
  return 0;
}
