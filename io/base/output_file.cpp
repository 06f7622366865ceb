#include "cutflow/io/base/output_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <libdeflate.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <filesystem>
#include <set>
#include <utility>

#include "cutflow/io/base/input_guard.hpp"
#include "cutflow/io/base/system_error.hpp"

namespace cutflow {
namespace {

namespace fs = std::filesystem;

/// Follows symbolic links, so that a link stays a link and its target gets the data.
fs::path resolved(const std::string& path) {
  std::error_code error;
  const fs::path target = fs::weakly_canonical(fs::absolute(path, error), error);
  return error ? fs::path(path) : target;
}

fs::path hidden_name_beside(const fs::path& target) {
  static std::atomic<unsigned> serial = 0;
  return target.parent_path() / fmt::format(".{:.200}.{}-{}.part", target.filename().string(), ::getpid(), serial++);
}

/// Compresses the bytes into one whole gzip member. A file may hold any number of members.
std::string gzip_member(std::string_view bytes) {
  const std::unique_ptr<libdeflate_compressor, decltype(&libdeflate_free_compressor)> compressor(
      libdeflate_alloc_compressor(4), libdeflate_free_compressor);
  if (!compressor) throw std::bad_alloc();
  std::string packed(libdeflate_gzip_compress_bound(compressor.get(), bytes.size()), '\0');
  packed.resize(libdeflate_gzip_compress(compressor.get(), bytes.data(), bytes.size(), packed.data(), packed.size()));
  return packed;
}

}  // namespace

bool is_stream(const std::string& path) {
  struct stat status {};
  if (path == "-" || path == "/dev/stdout" || path == "/dev/stderr" || path.starts_with("/dev/fd/")) return true;
  return ::stat(path.c_str(), &status) == 0 && !S_ISREG(status.st_mode);
}

void write_all(int descriptor, std::string_view bytes, const std::string& name) {
  while (!bytes.empty()) {
    const ssize_t count = ::write(descriptor, bytes.data(), bytes.size());
    if (count < 0 && errno != EINTR) throw system_error(name, "cannot write");
    bytes.remove_prefix(static_cast<std::size_t>(std::max<ssize_t>(count, 0)));
  }
}

struct OutputFile::State {
  std::string path;
  fs::path target;  ///< Empty for a stream.
  fs::path hidden;  ///< The file's present name, if it has one.
  int descriptor = -1;
  bool compressed = false, started = false, finished = false;
  std::string pending;

  ~State() {
    if (descriptor >= 0) ::close(descriptor);
    if (!hidden.empty()) ::unlink(hidden.c_str());
  }

  std::string open_file_path() const { return fmt::format("/proc/self/fd/{}", descriptor); }

  void open_unnamed() {
    constexpr mode_t everyone = 0666;
#ifdef O_TMPFILE
    // A file without a name leaves nothing behind, even after a kill.
    descriptor = ::open(target.parent_path().c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, everyone);
    if (descriptor >= 0 && ::access(open_file_path().c_str(), F_OK) == 0) return;
    if (descriptor >= 0) ::close(descriptor);
#endif
    const fs::path name = hidden_name_beside(target);
    descriptor = ::open(name.c_str(), O_CREAT | O_EXCL | O_RDWR | O_CLOEXEC, everyone);
    if (descriptor >= 0) hidden = name;
  }

  void flush() {
    if (pending.empty() && started) return;
    started = true;
    if (compressed) pending = gzip_member(pending);
    write_all(descriptor, pending, path);
    pending.clear();
  }
};

OutputFile::OutputFile(const std::string& path) : state_(std::make_unique<State>()) {
  State& state = *state_;
  state.path = path == "-" ? "standard output" : path;
  state.compressed = path.ends_with(".gz");
  if (is_stream(path)) {
    state.descriptor = path == "-" ? ::fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0)
                                   : ::open(path.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC);
  } else {
    InputGuard::check(path);
    state.target = resolved(path);
    state.open_unnamed();
  }
  if (state.descriptor < 0) throw system_error(state.path, "cannot write");
}

OutputFile::OutputFile(OutputFile&&) noexcept = default;
OutputFile& OutputFile::operator=(OutputFile&&) noexcept = default;
OutputFile::~OutputFile() = default;

void OutputFile::write(std::string_view bytes) {
  constexpr std::size_t block = 1 << 20;
  state_->pending += bytes;
  if (state_->pending.size() >= block) state_->flush();
}

int OutputFile::descriptor() const { return state_->descriptor; }

void OutputFile::finish() {
  State& state = *state_;
  if (std::exchange(state.finished, true)) return;
  state.flush();
  if (state.target.empty()) return;
  InputGuard::check(state.path);  // The path may have become an input since this file was opened.
  if (state.hidden.empty()) {
    const fs::path name = hidden_name_beside(state.target);
    if (::linkat(AT_FDCWD, state.open_file_path().c_str(), AT_FDCWD, name.c_str(), AT_SYMLINK_FOLLOW) != 0) {
      throw system_error(state.path, "cannot write");
    }
    state.hidden = name;
  }
  // Network file systems report a full disk only now.
  if (::close(std::exchange(state.descriptor, -1)) != 0) throw system_error(state.path, "cannot write");
}

void OutputFile::commit() {
  finish();
  State& state = *state_;
  if (state.hidden.empty()) return;
  if (::rename(state.hidden.c_str(), state.target.c_str()) != 0) throw system_error(state.path, "cannot write");
  state.hidden.clear();
}

std::string in_made_folder(std::string path) {
  const std::filesystem::path folder = std::filesystem::path(path).parent_path();
  std::error_code error;
  if (!folder.empty()) std::filesystem::create_directories(folder, error);
  if (error) throw UserError(folder.string() + ": cannot make the folder: " + error.message());
  return path;
}

void write_file(const std::string& path, std::string_view bytes) {
  OutputFile file(path);
  file.write(bytes);
  file.commit();
}

void check_distinct(std::span<const std::string> outputs, std::span<const std::string> inputs) {
  std::set<fs::path> written;
  std::vector<std::string> files;
  for (const std::string& output : outputs) {
    if (output.empty() || (output != "-" && is_stream(output))) continue;
    if (!written.insert(output == "-" ? fs::path(output) : resolved(output)).second) {
      throw UserError(fmt::format("{}: two outputs would go there", output == "-" ? "standard output" : output));
    }
    InputGuard::check(output);
    files.push_back(output);
  }
  const InputGuard of_named_inputs;
  std::ranges::for_each(inputs, InputGuard::note);
  std::ranges::for_each(files, InputGuard::check);
}

}  // namespace cutflow
