#include "cutflow/io/read/text/chunks.hpp"

#include "cutflow/core/size_limits.hpp"
#include "cutflow/io/read/lhco/scanner.hpp"

namespace cutflow {
namespace {

bool is_header(const TextFormat& format, std::string_view text, std::size_t start, std::size_t end) {
  return end - start <= size_limits::line_bytes && format.starts_event(text.substr(start, end - start));
}

/// The start of the line that holds a byte.
std::size_t line_start(std::string_view text, std::size_t byte) { return text.substr(0, byte).rfind('\n') + 1; }

/// As rfind, which looks at one byte at a time.
std::size_t last_place_of(char letter, std::string_view text) {
  constexpr std::size_t block = 512;
  while (text.size() > block && text.find(letter, text.size() - block) == text.npos) text.remove_suffix(block);
  return text.rfind(letter);
}

/// The start of the first whole line that starts an event, the first line aside.
std::optional<std::size_t> first_header_in(const TextFormat& format, std::string_view text) {
  for (std::size_t end = text.find('\n'); end != text.npos;) {
    const std::size_t letter = text.find(format.header_letter, end + 1);
    if (letter == text.npos || (end = text.find('\n', letter)) == text.npos) break;
    if (const std::size_t start = line_start(text, letter); is_header(format, text, start, end)) return start;
  }
  return std::nullopt;
}

}  // namespace

std::size_t last_header_in(const TextFormat& format, std::string_view text) {
  for (text = text.substr(0, line_start(text, text.size())); !text.empty();) {
    const std::size_t letter = last_place_of(format.header_letter, text);
    if (letter == text.npos) break;
    const std::size_t start = line_start(text, letter);
    if (is_header(format, text, start, text.find('\n', letter))) return start;
    text = text.substr(0, start);
  }
  return 0;
}

std::string_view ChunkSplitter::next(std::vector<char>& buffer) {
  if (ended_) return {};
  const std::size_t chunk_bytes = format_.chunk_bytes;
  std::size_t size = carried_.size(), cut = 0;
  for (std::size_t wanted = size + chunk_bytes; cut == 0;
       wanted = std::min(2 * wanted, size_limits::event_bytes + chunk_bytes)) {
    buffer.resize(std::max(buffer.size(), wanted + lhco::text_padding));
    carried_.copy(buffer.data(), carried_.size());
    carried_.clear();
    size += text_->read({buffer.data() + size, wanted - size});
    ended_ = size < wanted;
    if (ended_ && size > 0 && buffer[size - 1] != '\n') buffer[size++] = '\n';
    if (ended_) return {buffer.data(), size};
    cut = last_header_in(format_, {buffer.data(), size});
    if (cut == 0 && size > size_limits::event_bytes) cut = size;
  }
  carried_.assign(buffer.data() + cut, size - cut);
  return {buffer.data(), cut};
}

Excerpt chunk_between(const TextFormat& format, const FileSource& file, std::uint64_t from, std::uint64_t to,
                      std::vector<char>& buffer) {
  const std::uint64_t left = file.size().value_or(0) - from;
  const auto own = static_cast<std::size_t>(to - from);
  std::size_t size = 0;
  for (std::size_t beyond = 1 << 11;; beyond = std::min(2 * beyond, size_limits::event_bytes + 1)) {
    const auto wanted = static_cast<std::size_t>(std::min<std::uint64_t>(own + beyond, left));
    buffer.resize(std::max(buffer.size(), wanted + 1 + lhco::text_padding));
    file.read_at(from + size, {buffer.data() + size, wanted - size});
    size = wanted;
    const bool ended = size == left;
    if (ended && buffer[size - 1] != '\n') buffer[size++] = '\n';
    const std::string_view text(buffer.data(), size);
    const std::size_t begin = from == 0 ? 0 : first_header_in(format, text).value_or(SIZE_MAX);
    if (begin > own) {
      if (text.find('\n', own) != text.npos || ended || beyond > size_limits::line_bytes) return {};
      continue;  // The last line that starts in the range may yet be a header.
    }
    const std::optional<std::size_t> end = first_header_in(format, text.substr(own));
    if (end || ended) return {from + begin, text.substr(begin, end ? own + *end - begin : text.npos)};
    if (beyond <= size_limits::event_bytes) continue;
    const std::size_t endless = begin + last_header_in(format, text.substr(begin, own - begin));
    return {from + endless, text.substr(endless)};
  }
}

std::uint64_t lines_between(const FileSource& file, std::uint64_t from, std::uint64_t to) {
  std::string block;
  std::uint64_t lines = 0;
  for (; from < to; from += block.size()) {
    block.resize(std::min<std::uint64_t>(1 << 17, to - from));
    file.read_at(from, block);
    lines += lhco::count_line_feeds(block);
  }
  return lines;
}

}  // namespace cutflow
