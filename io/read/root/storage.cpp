#include "cutflow/io/read/root/storage.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>

#include "cutflow/core/limits.hpp"
#include "cutflow/io/base/system_error.hpp"

namespace cutflow::root {
namespace {

std::string system_fault() { return std::generic_category().message(errno); }

// Not mapped into memory: that would count the file as ours, and crash if it shrank or its server went away.
class DiskStorage final : public Storage {
 public:
  DiskStorage(const std::string& path, std::uint64_t size, int descriptor)
      : Storage(path, size), descriptor_(descriptor) {}
  DiskStorage(const DiskStorage&) = delete;
  DiskStorage& operator=(const DiskStorage&) = delete;
  ~DiskStorage() override { ::close(descriptor_); }

 private:
  void fill(char* room, std::uint64_t offset, std::size_t count) const override {
    for (std::size_t done = 0; done < count;) {
      const ssize_t got = ::pread(descriptor_, room + done, count - done, static_cast<off_t>(offset + done));
      if (got < 0 && errno == EINTR) continue;
      if (got < 0) throw UserError(fmt::format("cannot read byte {}: {}", offset + done, system_fault()));
      if (got == 0) throw UserError("the file was cut short while it was being read");
      done += static_cast<std::size_t>(got);
    }
  }

  int descriptor_;
};

class MemoryStorage final : public Storage {
 public:
  MemoryStorage(std::string name, Bytes bytes) : Storage(std::move(name), bytes.size()), bytes_(bytes) {}

 private:
  void fill(char* room, std::uint64_t offset, std::size_t count) const override { bytes_.copy(room, count, offset); }

  Bytes bytes_;
};

}  // namespace

Buffer Buffer::copy_of(Bytes bytes) {
  Buffer buffer(bytes.size());
  bytes.copy(buffer.data(), bytes.size());
  return buffer;
}

Buffer Storage::read(std::uint64_t offset, std::uint64_t count) const {
  if (offset > size_ || count > size_ - offset) {
    damaged(fmt::format("{} bytes are wanted at byte {}, but it ends at byte {}", count, offset, size_));
  }
  if (count > limits::root_record_bytes) {
    throw UserError(fmt::format("a record of {} bytes is over the limit of {}", count, limits::root_record_bytes));
  }
  Buffer buffer(count);
  fill(buffer.data(), offset, count);
  return buffer;
}

Buffer Storage::read_up_to(std::uint64_t offset, std::uint64_t count) const {
  return read(offset, offset > size_ ? count : std::min(count, size_ - offset));
}

std::shared_ptr<const Storage> open_storage(const std::string& path) {
  const int descriptor = ::open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK);
  if (descriptor < 0) throw UserError(fmt::format("{}: cannot open it: {}", path, system_fault()));
  struct stat status {};
  if (::fstat(descriptor, &status) != 0 || !S_ISREG(status.st_mode)) {
    ::close(descriptor);
    throw UserError(path + ": a ROOT file is read out of order, so it must be an ordinary file");
  }
  return std::make_shared<DiskStorage>(path, static_cast<std::uint64_t>(status.st_size), descriptor);
}

std::shared_ptr<const Storage> memory_storage(std::string name, Bytes bytes) {
  return std::make_shared<MemoryStorage>(std::move(name), bytes);
}

}  // namespace cutflow::root
