#include "cutflow/io/base/spool.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <cstdlib>
#include <filesystem>
#include <utility>

#include "cutflow/io/base/byte_source.hpp"
#include "cutflow/io/base/system_error.hpp"

namespace cutflow {
namespace {

constexpr std::size_t spool_block = 1 << 18;

int scratch_file_in(const std::filesystem::path& folder) {
  std::string name = folder / ".cutflow-XXXXXX";
  const int descriptor = ::mkostemp(name.data(), O_CLOEXEC);
  if (descriptor >= 0) ::unlink(name.c_str());
  return descriptor;
}

int scratch_file_for(const std::string& output) {
  int descriptor = is_stream(output) ? -1 : scratch_file_in(std::filesystem::path(output).parent_path());
  if (descriptor >= 0) return descriptor;
  const char* given = std::getenv("TMPDIR");
  const std::string folder = given != nullptr && *given != '\0' ? given : "/tmp";
  descriptor = scratch_file_in(folder);
  if (descriptor < 0) throw system_error(folder, "cannot make a temporary file");
  return descriptor;
}

}  // namespace

Spool::Spool(Spool&& other) noexcept
    : output_(std::move(other.output_)),
      pending_(std::move(other.pending_)),
      descriptor_(std::exchange(other.descriptor_, -1)) {}

Spool::~Spool() {
  if (descriptor_ >= 0) ::close(descriptor_);
}

void Spool::write(std::string_view bytes) {
  pending_ += bytes;
  if (pending_.size() < spool_block) return;
  if (descriptor_ < 0) descriptor_ = scratch_file_for(output_);
  write_all(descriptor_, pending_, is_stream(output_) ? "a temporary file" : output_);
  pending_.clear();
}

void Spool::drain(const std::function<void(std::string_view)>& take) {
  if (descriptor_ >= 0) {
    FileSource held("a temporary file", std::exchange(descriptor_, -1));
    std::string block(spool_block, '\0');
    while (const std::size_t count = held.read(block)) take({block.data(), count});
  }
  take(std::exchange(pending_, {}));
}

void Spool::drain_into(OutputFile& file) {
  drain([&](std::string_view block) { file.write(block); });
}

void Spool::drain_lines(const std::function<void(std::string_view)>& take) {
  std::string begun;
  drain([&](std::string_view block) {
    for (std::size_t end = block.find('\n'); end != std::string_view::npos; end = block.find('\n')) {
      take(begun.empty() ? block.substr(0, end) : std::string_view(begun.append(block.substr(0, end))));
      begun.clear();
      block.remove_prefix(end + 1);
    }
    begun += block;
  });
}

}  // namespace cutflow
