#include "cutflow/io/base/decompress.hpp"

#include <fmt/format.h>
#include <isa-l/igzip_lib.h>
#include <lzma.h>
#include <zstd.h>

#include <algorithm>
#include <vector>

#include "cutflow/core/error.hpp"

namespace cutflow {
namespace {

using Bytes = std::span<std::uint8_t>;

class Decompressor : public ByteSource {
 public:
  Decompressor(std::unique_ptr<ByteSource> packed, std::string_view format)
      : ByteSource(packed->name()), packed_(std::move(packed)), format_(format), buffer_(1 << 16) {}
  Decompressor(const Decompressor&) = delete;
  Decompressor& operator=(const Decompressor&) = delete;

  double progress() const override { return packed_->progress(); }

 protected:
  /// Decompresses what it can and advances both spans. Returns whether the data so far form a complete stream.
  virtual bool unpack(Bytes& input, Bytes& output, bool no_more_input) = 0;

  [[noreturn]] void refuse(std::string_view error) const {
    throw BadFile(
        fmt::format("{}: the {} data are {} near byte {}", name(), format_, error, consumed_ - input_.size()));
  }

 private:
  std::size_t read_some(std::span<char> room) override {
    Bytes output(reinterpret_cast<std::uint8_t*>(room.data()), room.size());
    while (output.size() == room.size()) {
      if (input_.empty()) {
        input_ = {reinterpret_cast<std::uint8_t*>(buffer_.data()), packed_->read(buffer_)};
        consumed_ += input_.size();
      }
      const bool ended = input_.empty();
      if (ended && complete_) break;
      complete_ = unpack(input_, output, ended);
      if (ended && !complete_ && output.size() == room.size()) refuse("cut off");
    }
    return room.size() - output.size();
  }

  std::unique_ptr<ByteSource> packed_;
  std::string_view format_;
  std::vector<char> buffer_;
  Bytes input_;
  std::uint64_t consumed_ = 0;
  bool complete_ = false;
};

class Gzip : public Decompressor {
 public:
  explicit Gzip(std::unique_ptr<ByteSource> packed) : Decompressor(std::move(packed), "gzip") { restart(); }

 private:
  void restart() {
    isal_inflate_init(&state_);
    state_.crc_flag = ISAL_GZIP;
  }

  bool unpack(Bytes& input, Bytes& output, bool /*no_more_input*/) override {
    if (state_.block_state == ISAL_BLOCK_FINISH) {
      // Tape archives and some copying tools pad a file with zeros.
      input = {std::ranges::find_if(input, [](std::uint8_t byte) { return byte != 0; }), input.end()};
      if (input.empty()) return true;
      restart();
    }
    state_.next_in = input.data();
    state_.avail_in = static_cast<std::uint32_t>(input.size());
    state_.next_out = output.data();
    state_.avail_out = static_cast<std::uint32_t>(std::min<std::size_t>(output.size(), 1 << 30));
    const int status = isal_inflate(&state_);
    input = input.last(state_.avail_in);
    output = output.subspan(static_cast<std::size_t>(state_.next_out - output.data()));
    if (status < 0) refuse("damaged");
    return state_.block_state == ISAL_BLOCK_FINISH;
  }

  inflate_state state_{};
};

class Xz : public Decompressor {
 public:
  explicit Xz(std::unique_ptr<ByteSource> packed) : Decompressor(std::move(packed), "xz") {
    constexpr std::uint64_t memory_limit = 1 << 28;  // Four times what xz -9 takes.
    if (lzma_stream_decoder(&state_, memory_limit, LZMA_CONCATENATED) != LZMA_OK) throw std::bad_alloc();
  }
  ~Xz() override { lzma_end(&state_); }

 private:
  bool unpack(Bytes& input, Bytes& output, bool no_more_input) override {
    state_.next_in = input.data();
    state_.avail_in = input.size();
    state_.next_out = output.data();
    state_.avail_out = output.size();
    const lzma_ret status = lzma_code(&state_, no_more_input ? LZMA_FINISH : LZMA_RUN);
    input = input.last(state_.avail_in);
    output = output.last(state_.avail_out);
    if (status == LZMA_MEMLIMIT_ERROR) refuse("packed with too large a dictionary");
    if (status != LZMA_OK && status != LZMA_STREAM_END && status != LZMA_BUF_ERROR) refuse("damaged");
    return status == LZMA_STREAM_END;
  }

  lzma_stream state_{};
};

class Zstd : public Decompressor {
 public:
  explicit Zstd(std::unique_ptr<ByteSource> packed) : Decompressor(std::move(packed), "zstd") {
    if (!state_) throw std::bad_alloc();
  }

 private:
  bool unpack(Bytes& input, Bytes& output, bool /*no_more_input*/) override {
    ZSTD_inBuffer from{input.data(), input.size(), 0};
    ZSTD_outBuffer to{output.data(), output.size(), 0};
    const std::size_t status = ZSTD_decompressStream(state_.get(), &to, &from);
    input = input.subspan(from.pos);
    output = output.subspan(to.pos);
    if (ZSTD_isError(status) != 0) refuse(fmt::format("unreadable ({})", ZSTD_getErrorName(status)));
    return status == 0;
  }

  std::unique_ptr<ZSTD_DStream, decltype(&ZSTD_freeDStream)> state_{ZSTD_createDStream(), ZSTD_freeDStream};
};

}  // namespace

std::optional<std::string_view> decompress(std::unique_ptr<ByteSource>& stream) {
  const std::string_view start = stream->peek(6);
  if (start.starts_with("\x1F\x8B")) {
    stream = std::make_unique<Gzip>(std::move(stream));
    return "gzip";
  }
  if (start.starts_with("\xFD\x37zXZ")) {
    stream = std::make_unique<Xz>(std::move(stream));
    return "xz";
  }
  // pzstd starts with a frame that is to be skipped.
  if (start.starts_with("\x28\xB5\x2F\xFD") || start.starts_with("\x50\x2A\x4D\x18")) {
    stream = std::make_unique<Zstd>(std::move(stream));
    return "zstd";
  }
  return std::nullopt;
}

}  // namespace cutflow
