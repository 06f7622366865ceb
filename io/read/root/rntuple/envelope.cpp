#include "cutflow/io/read/root/rntuple/envelope.hpp"

#include <fmt/format.h>
#include <xxhash.h>

#include <array>

#include "cutflow/io/read/root/compression.hpp"

namespace cutflow::root::rntuple {

void unsupported(std::string_view feature) {
  throw UserError(fmt::format("it uses {}, which cutflow does not read", feature));
}

void verify_checksum([[maybe_unused]] Bytes bytes, [[maybe_unused]] std::uint64_t checksum,
                     [[maybe_unused]] std::string_view what) {
#ifndef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION  // No change that a fuzzer makes would get past it.
  if (XXH3_64bits(bytes.data(), bytes.size()) != checksum) damaged(fmt::format("{} fails its checksum", what));
#endif
}

void Frame::feature_flags() {
  const auto flags = read<std::uint64_t>();
  if (flags != 0) unsupported(fmt::format("feature flag {} of a later RNTuple format", std::countr_zero(flags)));
}

ByteRange Frame::locator() {
  constexpr int large = 1;
  const std::int64_t head = read<std::int32_t>();
  auto size = static_cast<std::uint64_t>(head);
  if (head < 0) {
    if (-head >> 24 != large) unsupported(fmt::format("a locator of type {}, for an object store", -head >> 24));
    size = read<std::uint64_t>();
  }
  return {read<std::uint64_t>(), size};
}

Link Frame::link() {
  const auto size = read<std::uint64_t>();
  return {locator(), size};
}

Frame Frame::nested(bool is_list) {
  const auto size = read<std::uint64_t>();
  if ((static_cast<std::int64_t>(size) < 0) != is_list) damaged("a frame is of the wrong kind");
  Frame frame(cursor_.take((is_list ? -size : size) - sizeof size));
  if (is_list) frame.items_ = frame.read<std::uint32_t>();
  return frame;
}

Anchor::Anchor(const Storage& storage, const Key& key) {
  const Buffer content = StoredRecord(storage, key.seek, key.stored_bytes).content();
  Cursor cursor(content.bytes());
  const std::uint64_t size = cursor.read<std::uint32_t>() & ~byte_count_flag;
  cursor.take(2);  // The version of its class.
  const Bytes fields = cursor.take(size - 2);
  Cursor own(fields);
  const auto epoch = own.read<std::uint16_t>();
  if (epoch == 0 || key.class_name != "ROOT::RNTuple")
    unsupported("the experimental RNTuple format from before ROOT 6.34");
  if (epoch > 1) unsupported(fmt::format("epoch {} of the RNTuple format", epoch));
  verify_checksum(fields, cursor.read<std::uint64_t>(), "the anchor");
  own.take(6);  // The rest of the version, which is only for reporting.
  for (Link* link : {&header, &footer}) {
    for (std::uint64_t* field : {&link->stored.offset, &link->stored.size, &link->size})
      *field = own.read<std::uint64_t>();
  }
  largest_blob = own.read<std::uint64_t>();
}

Buffer Anchor::read(const Storage& storage, ByteRange range) const {
  if (largest_blob != 0 && range.size > largest_blob)
    unsupported("a page or an envelope that is split over several keys");
  return storage.read(range.offset, range.size);
}

Envelope::Envelope(const Storage& storage, const Anchor& anchor, const Link& link, Kind kind) {
  constexpr std::array names{"", "header", "footer", "page list"};
  const auto number = static_cast<std::uint64_t>(kind);
  located([&] { return fmt::format("{} at byte {}", names[number], link.stored.offset); },
          [&] {
            buffer_ = unpack(anchor.read(storage, link.stored), link.size);
            if (link.size < 16 || little_endian<std::uint64_t>(buffer_.data()) != (link.size << 16 | number)) {
              damaged("it is not the one that belongs here");
            }
            verify_checksum(buffer_.bytes().substr(0, link.size - 8), checksum(), "it");
          });
}

Frame Envelope::content() const { return Frame(buffer_.bytes().substr(8, buffer_.bytes().size() - 16)); }

std::uint64_t Envelope::checksum() const {
  return little_endian<std::uint64_t>(&buffer_.bytes()[buffer_.bytes().size() - 8]);
}

}  // namespace cutflow::root::rntuple
