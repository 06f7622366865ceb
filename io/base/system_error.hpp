#pragma once

#include <cerrno>
#include <string>
#include <system_error>

#include "cutflow/core/error.hpp"

namespace cutflow {

/// "path: what failed: why", for the system call that has just set errno.
inline UserError system_error(const std::string& path, const char* what) {
  const int code = errno;
  return UserError{path + ": " + what + ": " + std::generic_category().message(code)};
}

}  // namespace cutflow
