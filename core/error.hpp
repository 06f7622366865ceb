#pragma once

#include <stdexcept>

namespace cutflow {

/// An error in the user's input (a card, a file, a value). The message names the place and the cause.
class UserError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// An event file is missing, damaged or of no known format. This is what --skip-bad-files passes over.
class BadFile : public UserError {
 public:
  using UserError::UserError;
};

}  // namespace cutflow
