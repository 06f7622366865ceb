#include "cutflow/tests/fuzz/particle_harness.hpp"

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  cutflow::fuzz::try_particles("HepMC::Version\n", cutflow::Level::hadron, data, size);
  return 0;
}
