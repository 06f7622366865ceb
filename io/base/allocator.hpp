#pragma once

#include <cstdlib>
#ifdef __GLIBC__
#include <malloc.h>
#endif

namespace cutflow {

/// For a program's start. Left alone, glibc hands the memory of each basket back to the system, and mapping it again
/// for the next takes up to a quarter of the time of unpacking.
inline void keep_freed_memory() {
#ifdef __GLIBC__
  ::mallopt(M_MMAP_THRESHOLD, 32 << 20);
  ::mallopt(M_TRIM_THRESHOLD, 64 << 20);
#endif
}

}  // namespace cutflow
