#pragma once

#include <sys/types.h>

#include <span>

#include "cutflow/io/base/output_file.hpp"

namespace cutflow {

/// A task that the Python package does for the engine, such as the writing of a ROOT file. It runs in a process of its
/// own, beside the engine's threads, and the two exchange messages. Each task is a module of `cutflow.bridge`.
/// Every failure, that of the task included, is a UserError.
class PackageCall {
 public:
  /// Returns once a Python is found that has the package and the task's libraries. `subject` begins the error messages.
  /// The task may write to `file`, which the caller then commits.
  PackageCall(const std::string& task, std::string subject, const OutputFile* file = nullptr);
  PackageCall(const PackageCall&) = delete;
  PackageCall& operator=(const PackageCall&) = delete;
  /// Ends a task that has not finished.
  ~PackageCall() { stop(); }

  void send(std::string_view message) { send({&message, 1}); }
  /// Sends the parts as one message.
  void send(std::span<const std::string_view> parts);
  std::string receive();
  /// Tells the task that no message follows, and waits until it has done its work.
  void finish();

 private:
  /// The first byte of what the task sends.
  enum class Reply : char { ready = 'r', lacking = 'l', message = 'm', error = 'e', done = 'd', none = 0 };

  bool start(const std::string& python, const std::string& task, const OutputFile* file);
  /// Returns the status of the process.
  int stop();
  Reply next_reply(std::string& content) const;
  std::string expect(Reply wanted);

  std::string subject_;
  pid_t child_ = 0;
  int socket_ = -1;
};

/// Throws the error that a PackageCall would, if something is not installed.
void check_package(const std::string& task, const std::string& subject);

/// Makes all later calls use this Python, with the package in this folder. The Python module does so as it is loaded.
void use_python(const std::string& interpreter, const std::string& package_folder);

}  // namespace cutflow
