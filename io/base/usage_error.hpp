#pragma once

#include <stdexcept>

namespace cutflow {

/// Options that make no sense, whatever the files hold: exit status 2.
class UsageError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace cutflow
