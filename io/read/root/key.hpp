#pragma once

#include "cutflow/io/read/root/storage.hpp"

namespace cutflow::root {

/// The header of a record in the file (TKey).
struct Key {
  std::string class_name, name;
  std::uint64_t seek = 0;
  std::uint32_t stored_bytes = 0;  ///< With the header.
  std::uint32_t header_bytes = 0;
  std::uint32_t content_bytes = 0;  ///< Unpacked.
  int cycle = 0;
};

Key read_key(Cursor& cursor);

/// A record, as it lies in the file.
class StoredRecord {
 public:
  StoredRecord(const Storage& storage, std::uint64_t seek, std::uint64_t bytes);

  const Key& key() const { return key_; }
  /// What a class adds to the header.
  Bytes rest_of_header() const { return rest_of_header_; }
  Buffer content() const;

 private:
  Buffer stored_;
  Key key_;
  Bytes rest_of_header_;
};

}  // namespace cutflow::root
