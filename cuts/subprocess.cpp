#include "cutflow/cuts/subprocess.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <system_error>
#include <vector>

#include "cutflow/core/error.hpp"
#include "cutflow/core/text.hpp"

#ifdef __APPLE__
extern char** environ;
#endif

namespace cutflow::cuts {
namespace {

/// Whose ends no other program inherits. macOS cannot do that in one step.
bool open_private_pipe(std::array<int, 2>& ends) {
#ifdef __APPLE__
  return pipe(ends.data()) == 0 && fcntl(ends[0], F_SETFD, FD_CLOEXEC) == 0 && fcntl(ends[1], F_SETFD, FD_CLOEXEC) == 0;
#else
  return pipe2(ends.data(), O_CLOEXEC) == 0;
#endif
}

constexpr std::size_t program_output_limit = 1 << 20;

/// Starts the program with its output on a descriptor. Returns 0, or the number of the error.
int start_program(std::span<std::string> words, int output, pid_t& child) {
  std::vector<char*> pointers;
  for (std::string& word : words) pointers.push_back(word.data());
  pointers.push_back(nullptr);

  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, output, STDOUT_FILENO);
  posix_spawn_file_actions_addopen(&actions, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  const int error = posix_spawn(&child, pointers.front(), &actions, nullptr, pointers.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  return error;
}

/// Reads to the end, or to just past the limit. Returns 0, or the number of the error.
int read_program_output(int descriptor, std::string& output) {
  std::array<char, 4096> buffer{};
  while (output.size() <= program_output_limit) {
    const ssize_t count = read(descriptor, buffer.data(), buffer.size());
    if (count == 0) break;
    if (count > 0) output.append(buffer.data(), static_cast<std::size_t>(count));
    if (count < 0 && errno != EINTR) return errno;
  }
  return 0;
}

}  // namespace

std::string output_of_program(std::span<std::string> words) {
  const auto failure = [&](const std::string& what) {
    const std::string arguments = words.size() > 1 ? " (arguments: " + text::join(words.subspan(1), " ") + ")" : "";
    return UserError("the external program '" + words.front() + "' " + what + arguments + ".");
  };
  const auto cause = [](int error) { return std::generic_category().message(error); };

  std::array<int, 2> ends{};
  if (!open_private_pipe(ends)) throw failure("cannot be started: " + cause(errno));
  pid_t child = 0;
  const int start_error = start_program(words, ends[1], child);
  close(ends[1]);
  std::string output;
  const int read_error = start_error == 0 ? read_program_output(ends[0], output) : 0;
  close(ends[0]);
  if (start_error != 0) throw failure("cannot be started: " + cause(start_error));

  const bool endless = output.size() > program_output_limit;
  if (endless || read_error != 0) kill(child, SIGKILL);
  int status = 0;
  while (waitpid(child, &status, 0) < 0) {
    if (errno != EINTR) throw failure("cannot be waited for: " + cause(errno));
  }
  if (endless) throw failure("printed more than 1 MiB for one event");
  if (read_error != 0) throw failure("cannot be read from: " + cause(read_error));
  if (WIFSIGNALED(status)) throw failure("was ended by signal " + std::to_string(WTERMSIG(status)));
  if (WEXITSTATUS(status) != 0) throw failure("failed with status " + std::to_string(WEXITSTATUS(status)));
  return output;
}

}  // namespace cutflow::cuts
