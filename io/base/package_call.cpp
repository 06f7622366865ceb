#include "cutflow/io/base/package_call.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <spawn.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <bit>
#include <csignal>
#include <filesystem>
#include <utility>

#include "cutflow/core/own_program.hpp"
#include "cutflow/io/base/system_error.hpp"

#ifdef __APPLE__
extern char** environ;
#endif

namespace cutflow {
namespace {

/// It must agree with PROTOCOL in cutflow/bridge/__init__.py.
constexpr const char* bridge_protocol = "1";

/// Loads cutflow.bridge without the rest of the package, which is slow to load and needs the compiled module. The
/// working folder is taken off the path, so that a user's own uproot.py is not run.
constexpr const char* bridge_loader = R"(
import sys
sys.path = [folder for folder in sys.argv[1:2] + sys.path if folder]
import importlib.util
spec = importlib.util.find_spec("cutflow")
if spec and spec.origin and sys.version_info >= (3, 11):
    sys.modules["cutflow"] = importlib.util.module_from_spec(spec)
    if importlib.util.find_spec("cutflow.bridge"):
        importlib.import_module("cutflow.bridge").main(*sys.argv[2:])
)";

struct PythonPlaces {
  std::vector<std::string> interpreters;
  std::string package_folder;  ///< Searched before the interpreter's own folders.
};

PythonPlaces& python_of_module() {
  static PythonPlaces places;
  return places;
}

/// pip and conda put the program beside their Python, and a build from source has venv/ and python/ beside it.
PythonPlaces python_places() {
  PythonPlaces places = python_of_module();
  if (places.interpreters.empty()) {
    if (const auto packages = packages_around_program()) {
      // After pip's --user, that release of Python is only on the PATH.
      const std::filesystem::path release = packages->parent_path().filename();
      places.interpreters = {packages->parent_path().parent_path().parent_path() / "bin" / release, release};
    } else if (const std::filesystem::path own = own_program().parent_path(); !own.empty()) {
      places = {{own / "python3", own / "venv/bin/python3"}, own / "python"};
    }
    places.interpreters.emplace_back("python3");
  }
  const char* chosen = std::getenv("CUTFLOW_PYTHON");
  if (chosen != nullptr && *chosen != 0) places.interpreters = {chosen};
  return places;
}

/// Opens two ends that no other program inherits. macOS cannot do that in one step.
bool open_socket_pair(std::array<int, 2>& ends) {
#ifdef __APPLE__
  return socketpair(AF_UNIX, SOCK_STREAM, 0, ends.data()) == 0 && fcntl(ends[0], F_SETFD, FD_CLOEXEC) == 0 &&
         fcntl(ends[1], F_SETFD, FD_CLOEXEC) == 0;
#else
  return socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) == 0;
#endif
}

/// Starts a program with the socket as its input, and the file, if any, as descriptor 3. Returns 0 if that fails.
pid_t spawn_with(std::vector<std::string> words, int socket, const OutputFile* file) {
  constexpr int file_place = 3;
  std::vector<char*> pointers;
  pointers.reserve(words.size() + 1);
  for (std::string& word : words) pointers.push_back(word.data());
  pointers.push_back(nullptr);
  // A descriptor that was 3 already would be closed as the program starts.
  const int copy = file == nullptr ? -1 : fcntl(file->descriptor(), F_DUPFD_CLOEXEC, file_place + 1);
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_adddup2(&actions, socket, STDIN_FILENO);
  posix_spawn_file_actions_adddup2(&actions, STDERR_FILENO, STDOUT_FILENO);  // What it prints must not end in a table.
  if (copy >= 0) posix_spawn_file_actions_adddup2(&actions, copy, file_place);
  pid_t child = 0;
  const int error = posix_spawnp(&child, pointers.front(), &actions, nullptr, pointers.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (copy >= 0) close(copy);
  return error == 0 ? child : 0;
}

bool send_bytes(int socket, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t count = ::send(socket, bytes.data(), bytes.size(), MSG_NOSIGNAL);
    if (count < 0 && errno != EINTR) return false;
    if (count > 0) bytes.remove_prefix(static_cast<std::size_t>(count));
  }
  return true;
}

bool receive_bytes(int socket, std::span<char> room) {
  while (!room.empty()) {
    const ssize_t count = ::recv(socket, room.data(), room.size(), MSG_WAITALL);
    if (count == 0 || (count < 0 && errno != EINTR)) return false;
    if (count > 0) room = room.subspan(static_cast<std::size_t>(count));
  }
  return true;
}

using MessageSize = std::array<char, sizeof(std::uint64_t)>;

}  // namespace

PackageCall::PackageCall(const std::string& task, std::string subject, const OutputFile* file)
    : subject_(std::move(subject)) {
  std::string advice;
  for (const std::string& python : python_places().interpreters) {
    std::string content;
    const Reply reply = start(python, task, file) ? next_reply(content) : Reply::none;
    if (reply == Reply::ready) return;
    stop();
    if (reply == Reply::lacking && advice.empty()) advice = content;
  }
  if (advice.empty()) {
    advice =
        "this needs cutflow's Python package; get it with: pip install \"cutflow[files]\", or set CUTFLOW_PYTHON to a "
        "Python that has it";
  }
  throw UserError(subject_ + ": " + advice);
}

bool PackageCall::start(const std::string& python, const std::string& task, const OutputFile* file) {
  std::array<int, 2> ends{};
  if (!open_socket_pair(ends)) throw system_error(subject_, "cannot start Python");
  socket_ = ends[0];
  child_ =
      spawn_with({python, "-c", bridge_loader, python_places().package_folder, bridge_protocol, task}, ends[1], file);
  close(ends[1]);
  return child_ != 0;
}

int PackageCall::stop() {
  int status = 0;
  if (child_ != 0) {
    kill(child_, SIGKILL);
    while (waitpid(child_, &status, 0) < 0 && errno == EINTR) {
    }
  }
  child_ = 0;
  if (socket_ >= 0) close(std::exchange(socket_, -1));
  return status;
}

PackageCall::Reply PackageCall::next_reply(std::string& content) const {
  char kind = 0;
  MessageSize size{};
  if (!receive_bytes(socket_, {&kind, 1}) || !receive_bytes(socket_, size)) return Reply::none;
  content.resize(std::bit_cast<std::uint64_t>(size));
  return receive_bytes(socket_, content) ? static_cast<Reply>(kind) : Reply::none;
}

std::string PackageCall::expect(Reply wanted) {
  std::string content;
  const Reply reply = next_reply(content);
  if (reply == wanted) return content;
  const int status = stop();
  if (reply == Reply::error) throw UserError(subject_ + ": " + content);
  throw UserError(fmt::format("{}: Python has ended before its work was done, with {} {}", subject_,
                              WIFSIGNALED(status) ? "signal" : "status",
                              WIFSIGNALED(status) ? WTERMSIG(status) : WEXITSTATUS(status)));
}

void PackageCall::send(std::span<const std::string_view> parts) {
  std::uint64_t total = 0;
  for (const std::string_view part : parts) total += part.size();
  const auto size = std::bit_cast<MessageSize>(total);
  bool is_sent = send_bytes(socket_, {size.data(), size.size()});
  for (const std::string_view part : parts) is_sent = is_sent && send_bytes(socket_, part);
  if (!is_sent) expect(Reply::ready);  // That cannot come again, so this throws what has gone wrong.
}

std::string PackageCall::receive() { return expect(Reply::message); }

void PackageCall::finish() {
  shutdown(socket_, SHUT_WR);
  expect(Reply::done);
  stop();
}

void check_package(const std::string& task, const std::string& subject) { const PackageCall call(task, subject); }

void use_python(const std::string& interpreter, const std::string& package_folder) {
  python_of_module() = {{interpreter}, package_folder};
}

}  // namespace cutflow
