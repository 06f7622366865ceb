#include "cutflow/io/write/json/compact_file.hpp"

#include <fmt/format.h>
#include <xxhash.h>
#include <zstd.h>

#include <utility>

#include "cutflow/core/error.hpp"
#include "cutflow/core/fixed_point.hpp"
#include "cutflow/core/size_limits.hpp"
#include "cutflow/io/base/replacement.hpp"

namespace cutflow {
namespace {

constexpr char text_block = 'J', array_block = 'T', end_block = 'E';
constexpr std::size_t usual_block_bytes = 1 << 20;
constexpr std::size_t length_bytes = 4, checksum_bytes = 8;

void append_integer(std::string& bytes, std::uint64_t value, std::size_t width) {
  bytes.resize(bytes.size() + width);
  fixed_point::write_count(value, {reinterpret_cast<std::uint8_t*>(bytes.data() + bytes.size() - width), width});
}

std::uint64_t integer_in(std::string_view bytes) {
  return fixed_point::read_count({reinterpret_cast<const std::uint8_t*>(bytes.data()), bytes.size()});
}

}  // namespace

CompactWriter::CompactWriter(Write write) : write_(std::move(write)) {
  std::string head(compact_signature);
  append_integer(head, compact_format_version, length_bytes);
  write_(head);
}

std::uint64_t CompactWriter::add_array(const Tallies& tallies) {
  const std::string_view table = tallies.bytes();
  append_integer(arrays_, tallies.size(), length_bytes);
  append_integer(arrays_, table.size(), length_bytes);
  arrays_ += table;
  if (arrays_.size() >= usual_block_bytes) write_block(array_block, arrays_);
  return array_count_++;
}

void CompactWriter::add_text(std::string_view text) {
  text_ += text;
  if (text_.size() < usual_block_bytes) return;
  write_block(array_block, arrays_);
  write_block(text_block, text_);
}

void CompactWriter::finish() {
  write_block(array_block, arrays_);
  write_block(text_block, text_);
  write_block(end_block, text_);
}

void CompactWriter::write_block(char kind, std::string& content) {
  if (content.empty() && kind != end_block) return;
  if (content.size() > size_limits::result_bytes)
    throw UserError(fmt::format("a histogram is past the limit of {} bytes", size_limits::result_bytes));
  constexpr int quickest_level = 1;  // Most bytes are the random low digits of sums, which no level can shrink.
  std::string frame(ZSTD_compressBound(content.size()), '\0');
  const std::size_t length = ZSTD_compress(frame.data(), frame.size(), content.data(), content.size(), quickest_level);
  if (ZSTD_isError(length) != 0) throw std::bad_alloc();  // With that much room, nothing else can fail.
  std::string block(1, kind);
  append_integer(block, length, length_bytes);
  block.append(frame, 0, length);
  checksum_ = XXH64(block.data(), block.size(), checksum_);
  append_integer(block, checksum_, checksum_bytes);
  write_(block);
  content.clear();
}

void CompactReader::read_head() {
  read_into(block_, compact_signature.size() + length_bytes);
  const std::uint64_t version = integer_in(std::string_view(block_).substr(compact_signature.size()));
  if (version != compact_format_version) {
    throw UserError(fmt::format("this is a compact result of version {}, but this cutflow reads version {}", version,
                                compact_format_version));
  }
}

void CompactReader::read_into(std::string& bytes, std::size_t count) {
  // In pieces, since a damaged length must not decide how much memory is taken.
  for (const std::size_t end = bytes.size() + count; bytes.size() < end;) {
    const std::size_t piece = std::min(end - bytes.size(), usual_block_bytes);
    bytes.resize(bytes.size() + piece);
    const std::size_t got = read_(std::span(bytes).last(piece));
    position_ += got;
    if (got < piece) throw UserError(fmt::format("this is damaged or cut short: it ends after {} bytes", position_));
  }
}

char CompactReader::read_block() {
  const std::uint64_t start = position_;
  const auto require = [start](bool holds, std::string_view cause) {
    if (!holds) throw UserError(fmt::format("this is damaged: the block at byte {} {}", start, cause));
  };
  block_.clear();
  read_into(block_, 1 + length_bytes);
  const std::size_t length = integer_in(std::string_view(block_).substr(1));
  read_into(block_, length + checksum_bytes);
  const std::string_view block = block_;
  checksum_ = XXH64(block.data(), block.size() - checksum_bytes, checksum_);
  require(checksum_ == integer_in(block.substr(block.size() - checksum_bytes)), "has a wrong checksum");
  const char kind = block.front();
  require(kind == text_block || kind == array_block || kind == end_block, "is of no known kind");
  const std::string_view frame = block.substr(1 + length_bytes, length);
  const std::uint64_t size = ZSTD_getFrameContentSize(frame.data(), frame.size());
  require(size <= size_limits::result_bytes, "has no size within the limit");
  content_.resize(size);
  require(ZSTD_decompress(content_.data(), size, frame.data(), frame.size()) == size, "cannot be unpacked");
  return kind;
}

void CompactReader::unpack_arrays() {
  const auto require = [this](bool holds) {
    if (!holds) throw UserError(fmt::format("this is damaged: array {} is no table", first_array_ + arrays_.size()));
  };
  for (std::string_view rest = content_; !rest.empty();) {
    require(rest.size() >= 2 * length_bytes);
    const std::size_t size = integer_in(rest.substr(0, length_bytes));
    const std::size_t length = integer_in(rest.substr(length_bytes, length_bytes));
    rest.remove_prefix(2 * length_bytes);
    require(length <= rest.size());
    std::optional<Tallies> tallies = Tallies::from_bytes(size, rest.substr(0, length));
    require(tallies.has_value());
    arrays_.push_back(std::move(tallies));
    rest.remove_prefix(length);
  }
}

std::string_view CompactReader::next_text() {
  if (position_ == 0) read_head();
  for (char kind = read_block(); kind != end_block; kind = read_block()) {
    if (kind == array_block) unpack_arrays();
    if (kind == text_block && !content_.empty()) return content_;
  }
  char more = 0;
  if (read_({&more, 1}) > 0)
    throw UserError(fmt::format("this is damaged: it goes on after its end at byte {}", position_));
  return {};
}

std::optional<Tallies> CompactReader::take_array(std::uint64_t number) {
  if (number < first_array_ || number - first_array_ >= arrays_.size()) return std::nullopt;
  std::optional<Tallies> taken = std::exchange(arrays_[number - first_array_], std::nullopt);
  for (; !arrays_.empty() && !arrays_.front(); ++first_array_) arrays_.pop_front();
  return taken;
}

}  // namespace cutflow
