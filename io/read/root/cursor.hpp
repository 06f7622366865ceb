#pragma once

#include <bit>
#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>
#include <type_traits>

#include "cutflow/core/error.hpp"

/// A read-only reader of ROOT's files. It knows nothing of events: see io/read/columnar/ for those.
namespace cutflow::root {

using Bytes = std::string_view;

[[noreturn]] inline void damaged(std::string_view cause) {
  throw BadFile("the file is damaged: " + std::string(cause));
}

/// Runs work(), and puts place() before the message of any error.
template <class Place, class Work>
auto located(const Place& place, const Work& work) {
  try {
    return work();
  } catch (const UserError& error) {
    throw BadFile(place() + ": " + error.what());
  }
}

/// ROOT stores every number with its most significant byte first.
template <class T>
T big_endian(const char* at) {
  using Word = std::conditional_t<
      sizeof(T) == 8, std::uint64_t,
      std::conditional_t<sizeof(T) == 4, std::uint32_t, std::conditional_t<sizeof(T) == 2, std::uint16_t, char>>>;
  Word word = 0;
  std::memcpy(&word, at, sizeof word);
  if constexpr (std::endian::native == std::endian::little) {
    if constexpr (sizeof(T) == 8) word = __builtin_bswap64(word);
    if constexpr (sizeof(T) == 4) word = __builtin_bswap32(word);
    if constexpr (sizeof(T) == 2) word = __builtin_bswap16(word);
  }
  return std::bit_cast<T>(word);
}

/// Reads through bytes of the file, and never past their end.
class Cursor {
 public:
  explicit Cursor(Bytes bytes) : bytes_(bytes) {}

  std::size_t position() const { return position_; }
  std::size_t remaining() const { return bytes_.size() - position_; }

  void seek(std::uint64_t position) {
    if (position > bytes_.size()) damaged("an offset points outside its record");
    position_ = position;
  }

  Bytes take(std::uint64_t count) {
    if (count > remaining()) damaged("a record ends before its contents do");
    position_ += count;
    return bytes_.substr(position_ - count, count);
  }

  template <class T>
  T read() {
    return big_endian<T>(take(sizeof(T)).data());
  }

  /// A 32-bit length or count.
  std::uint32_t count() {
    const auto value = read<std::int32_t>();
    if (value < 0) damaged("a length is negative");
    return static_cast<std::uint32_t>(value);
  }

  /// A place in the file. Those of files over 2 GB are wide.
  std::uint64_t offset(bool wide) { return wide ? read<std::uint64_t>() : read<std::uint32_t>(); }

  /// A TString.
  Bytes string() {
    const auto length = read<std::uint8_t>();
    return take(length == UINT8_MAX ? count() : length);
  }

  /// A string that ends with a zero byte.
  Bytes c_string() {
    const Bytes text = take(bytes_.find('\0', position_) - position_);
    take(1);
    return text;
  }

 private:
  Bytes bytes_;
  std::size_t position_ = 0;
};

}  // namespace cutflow::root
