#pragma once

#include "cutflow/core/results/assumptions.hpp"
#include "cutflow/core/results/result.hpp"
#include "cutflow/io/cli/command.hpp"

namespace cutflow::cli {

/// The options that only change how a result is shown.
std::vector<Option> presentation_options();

/// Writes a result as those options ask.
class Presentation {
 public:
  /// Throws UsageError, so that a mistake is found before the run.
  explicit Presentation(const Invocation& invocation);

  /// Whether the run must fill each cut's distribution.
  bool wants_distributions() const { return distributions_ || !report_.empty(); }
  /// The files that it will write. Standard output is "-".
  std::vector<std::string> paths() const;
  /// Better to learn of a mistyped folder before a run than after it. Throws UserError.
  void check_writable() const;
  /// That of a file in the chosen format, such as ".tex".
  std::string_view ending() const;
  void write(const Result& result) const;

  Assumptions assumptions;

 private:
  bool writes_folder() const;

  std::string output_, report_, format_;
  bool distributions_;
};

}  // namespace cutflow::cli
