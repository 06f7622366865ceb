#pragma once

#include <cstdint>
#include <string_view>

/// Messages for the user. They go to the listener of the thread that sends them: the terminal, unless it has another.
namespace cutflow::messages {

/// Any thread of a run may call it, but only one at a time reports progress.
class Listener {
 public:
  virtual ~Listener() = default;
  virtual void info(std::string_view /*text*/) {}
  virtual void warning(std::string_view text) = 0;
  /// After each batch of a file, whose share is 0 where it is unknown, as for a pipe. False cancels the run.
  virtual bool progress(std::string_view /*file*/, double /*share*/, std::uint64_t /*events*/) { return true; }
  virtual void end_of_file() {}
};

/// That of this thread. The terminal writes to standard error, with a progress bar that leaves no trace.
Listener& listener();

/// Gives this thread a listener for as long as it lives.
class Listening {
 public:
  explicit Listening(Listener& to);
  Listening(const Listening&) = delete;
  ~Listening();

 private:
  Listener* before_;
};

inline void info(std::string_view text) { listener().info(text); }
inline void warning(std::string_view text) { listener().warning(text); }
/// These two are for the terminal alone, which leaves out info() and progress once it is quiet.
void error(std::string_view text);
void be_quiet();

}  // namespace cutflow::messages
