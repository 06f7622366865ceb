#pragma once

#include <map>

#include "cutflow/io/run/job.hpp"

namespace cutflow {

/// The files that a run has left out for --skip-bad-files. It outlives a pass, so that the next can do without them.
class BadFiles {
 public:
  BadFiles(const std::vector<Sample>& samples, const Job& job) : samples_(samples), job_(job) {}

  /// The result of a file that an earlier pass has left out.
  std::optional<FileResult> earlier_result(const Sample& sample, const std::string& path) const;
  /// Notes the file, and gives its result. Throws the error if the job does not allow that.
  FileResult leave_out(const Sample& sample, const std::string& path, const BadFile& error);
  /// Throws a UserError if the run reads or writes a pipe.
  void check_can_start_again(const FileResult& left_out) const;

 private:
  const std::vector<Sample>& samples_;
  const Job& job_;
  std::map<std::pair<std::string, std::string>, FileResult> results_;  ///< By the sample's name and the path.
};

/// The errors of a command that goes on past a bad file, and fails at the end.
class FileErrors {
 public:
  /// Does the work for one file, and notes its error if it is a bad one.
  void attempt(const std::function<void()>& work);
  /// Throws a UserError that lists them all, if there are any.
  void throw_if_any() const;

 private:
  std::size_t tried_ = 0;
  std::vector<std::string> errors_;
};

}  // namespace cutflow
