#include "cutflow/io/read/root/file.hpp"

#include <fmt/format.h>

#include "cutflow/core/limits.hpp"

namespace cutflow::root {
namespace {

constexpr Bytes signature = "root";
/// Added to the version of a file whose header has wide offsets.
constexpr std::uint32_t wide_file = 1'000'000;

[[noreturn]] void never_closed() {
  throw UserError("the file has no index, because the program that wrote it never closed it");
}

}  // namespace

File::File(std::shared_ptr<const Storage> storage) : storage_(std::move(storage)) {
  located([&] { return storage_->name(); }, [&] { list_directory(read_header(), "", 0); });
}

/// Returns the place of the top directory.
std::uint64_t File::read_header() {
  constexpr std::size_t header_bytes = 64;
  const Buffer header = storage_->read_up_to(0, header_bytes);
  if (!header.bytes().starts_with(signature)) throw UserError("this is not a ROOT file");
  if (storage_->size() < header_bytes) throw UserError("the file is cut off within its header");
  Cursor cursor(header.bytes().substr(signature.size()));
  version_ = cursor.count();
  const bool wide = version_ >= wide_file;
  const std::uint64_t begin = cursor.count();
  end_ = cursor.offset(wide);
  cursor.offset(wide);  // This and the next 8 bytes locate the free space.
  cursor.take(8);
  const std::uint64_t name_bytes = cursor.count();
  cursor.take(5);  // The width of offsets, and the default compression.
  streamer_seek_ = cursor.offset(wide);
  streamer_bytes_ = cursor.count();
  if (end_ > storage_->size()) {
    throw UserError(fmt::format("the file is cut off at byte {} of {}", storage_->size(), end_));
  }
  if (storage_->read_up_to(end_, signature.size()).bytes() == signature) {
    throw UserError(fmt::format("another ROOT file begins at byte {}; join such files with hadd, not cat", end_));
  }
  return begin + name_bytes;
}

void File::list_directory(std::uint64_t seek, const std::string& prefix, std::size_t depth) {
  constexpr std::size_t directory_bytes = 42;
  const Buffer directory = storage_->read_up_to(seek, directory_bytes);
  Cursor cursor(directory.bytes());
  const bool wide = cursor.read<std::uint16_t>() > 1000;
  cursor.take(8);  // Two dates.
  const std::uint32_t list_bytes = cursor.count();
  cursor.take(4);       // The length of its name.
  cursor.offset(wide);  // Itself.
  cursor.offset(wide);  // Its parent.
  const std::uint64_t list_seek = cursor.offset(wide);
  if (list_seek == 0) return depth == 0 ? never_closed() : void();
  listed_bytes_ += list_bytes;
  if (depth > limits::root_depth || listed_bytes_ > storage_->size()) damaged("a directory holds itself");

  const Buffer list = storage_->read(list_seek, list_bytes);
  cursor = Cursor(list.bytes());
  read_key(cursor);
  for (std::uint32_t left = cursor.count(); left > 0; --left) {
    Key key = read_key(cursor);
    key.name.insert(0, prefix);
    if (key.name.size() > limits::root_name_bytes) damaged("an object's name has no end");
    if (keys_.size() == limits::root_keys) {
      throw UserError(fmt::format("it holds more than {} objects, which is the limit", limits::root_keys));
    }
    if (key.class_name == "TDirectory" || key.class_name == "TDirectoryFile") {
      list_directory(key.seek + key.header_bytes, key.name + '/', depth + 1);
    } else {
      keys_.push_back(std::move(key));
    }
  }
}

std::string File::release() const {
  const std::uint32_t version = version_ % wide_file;
  return fmt::format("{}.{:02}/{:02}", version / 10'000, version / 100 % 100, version % 100);
}

const Key* File::find(std::string_view path) const {
  if (path.starts_with('/')) path.remove_prefix(1);
  const Key* last = nullptr;
  for (const Key& key : keys_) {
    if (!path.starts_with(key.name)) continue;
    const std::string_view rest = path.substr(key.name.size());
    if (rest == fmt::format(";{}", key.cycle)) return &key;
    if (rest.empty() && (last == nullptr || key.cycle > last->cycle)) last = &key;
  }
  return last;
}

}  // namespace cutflow::root
