#include "cutflow/io/read/root/key.hpp"

#include "cutflow/io/read/root/compression.hpp"

namespace cutflow::root {

Key read_key(Cursor& cursor) {
  Key key;
  key.stored_bytes = cursor.count();
  const bool wide = cursor.read<std::uint16_t>() > 1000;
  key.content_bytes = cursor.count();
  key.date = cursor.read<std::uint32_t>();
  key.header_bytes = cursor.read<std::uint16_t>();
  key.cycle = std::abs(cursor.read<std::int16_t>());  // Negative if it is to be kept from purging.
  key.seek = cursor.offset(wide);
  key.directory = cursor.offset(wide);
  key.class_name = cursor.string();
  key.name = cursor.string();
  cursor.string();  // The title.
  return key;
}

std::optional<Key> key_at(const Storage& storage, std::uint64_t seek) {
  constexpr std::size_t length_at = 14;
  const Buffer start = storage.read_up_to(seek, length_at + 2);
  if (start.bytes().size() < length_at + 2) return std::nullopt;
  const Buffer header = storage.read_up_to(seek, big_endian<std::uint16_t>(&start.bytes()[length_at]));
  try {
    Cursor cursor(header.bytes());
    Key key = read_key(cursor);
    if (key.seek == seek && key.stored_bytes >= key.header_bytes) return key;
    return std::nullopt;
  } catch (const UserError&) {
    return std::nullopt;
  }
}

StoredRecord::StoredRecord(const Storage& storage, std::uint64_t seek, std::uint64_t bytes)
    : stored_(storage.read(seek, bytes)) {
  Cursor cursor(stored_.bytes());
  key_ = read_key(cursor);
  if (key_.seek != seek || key_.stored_bytes != bytes || key_.header_bytes < cursor.position()) {
    damaged("the record is not the one that the file's index puts here");
  }
  rest_of_header_ = cursor.take(key_.header_bytes - cursor.position());
}

Buffer StoredRecord::content() {
  stored_.narrow(key_.header_bytes, key_.stored_bytes - key_.header_bytes);
  return unpack(std::move(stored_), key_.content_bytes);
}

}  // namespace cutflow::root
