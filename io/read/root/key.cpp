#include "cutflow/io/read/root/key.hpp"

#include "cutflow/io/read/root/compression.hpp"

namespace cutflow::root {

Key read_key(Cursor& cursor) {
  Key key;
  key.stored_bytes = cursor.count();
  const bool wide = cursor.read<std::uint16_t>() > 1000;
  key.content_bytes = cursor.count();
  cursor.take(4);  // The date.
  key.header_bytes = cursor.read<std::uint16_t>();
  key.cycle = std::abs(cursor.read<std::int16_t>());  // Negative if it is to be kept from purging.
  key.seek = cursor.offset(wide);
  cursor.offset(wide);  // Its directory.
  key.class_name = cursor.string();
  key.name = cursor.string();
  cursor.string();  // The title.
  return key;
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

Buffer StoredRecord::content() const { return unpack(stored_.bytes().substr(key_.header_bytes), key_.content_bytes); }

}  // namespace cutflow::root
