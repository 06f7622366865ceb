#pragma once

#include <deque>
#include <functional>

#include "cutflow/core/tallies.hpp"

/// The file of a compact result: a JSON text and numbered arrays of tallies, in compressed blocks with checksums.
/// docs/result-files.md describes it. Nothing here knows what the text says.
namespace cutflow {

inline constexpr std::uint32_t compact_format_version = 1;

class CompactWriter {
 public:
  using Write = std::function<void(std::string_view)>;
  explicit CompactWriter(Write write);

  /// Returns the number of the array. Add an array before the text that refers to it.
  std::uint64_t add_array(const Tallies& tallies);
  void add_text(std::string_view text);
  void finish();

 private:
  /// Writes a block of this kind, and empties the content.
  void write_block(char kind, std::string& content);

  Write write_;
  std::string arrays_, text_;  ///< What is not yet written.
  std::uint64_t array_count_ = 0, checksum_ = 0;
};

/// Every error is a UserError, whose message lacks the file's name.
class CompactReader {
 public:
  /// Fills the buffer unless the file ends first, and returns the count of bytes.
  using Read = std::function<std::size_t(std::span<char>)>;
  /// The file must start with compact_signature.
  explicit CompactReader(Read read) : read_(std::move(read)) {}

  /// The next piece of the text, valid until the next call. It is empty only at the end of a whole file.
  std::string_view next_text();
  /// Gives each array once, after the text that refers to it has been read. Absent if there is no such array.
  std::optional<Tallies> take_array(std::uint64_t number);

 private:
  /// Appends so many bytes of the file.
  void read_into(std::string& bytes, std::size_t count);
  void read_head();
  /// Unpacks the next block into `content_`, and returns its kind.
  char read_block();
  void unpack_arrays();

  Read read_;
  std::string block_, content_;
  std::uint64_t position_ = 0, checksum_ = 0;
  std::deque<std::optional<Tallies>> arrays_;
  std::uint64_t first_array_ = 0;  ///< The number of the first in `arrays_`. Those before it have been taken.
};

}  // namespace cutflow
