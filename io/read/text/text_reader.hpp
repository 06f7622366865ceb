#pragma once

#include <stdexcept>

#include "cutflow/io/base/text_file.hpp"
#include "cutflow/io/read/reader.hpp"

namespace cutflow {

/// An error in an event. Its message lacks the file and the line, which the catcher adds.
class Damage : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Whole lines of a file, from its start or from the first line of an event, up to its end or to another such line.
struct TextChunk {
  std::string_view text;  ///< It ends in a line feed, and has lhco::text_padding after it.
  bool starts_file = false, ends_file = false;
  /// Gives "name:line" for a line of the chunk, counted from 0.
  std::function<std::string(std::uint64_t)> place;
  /// The count of earlier events. Known only in a stream, and only if the format counts its events.
  std::optional<std::uint64_t> events_before;

  std::string place_of(const char* byte) const;
};

/// A format of text in which each event can be parsed on its own, and so on any thread.
class TextFormat {
 public:
  virtual ~TextFormat() = default;

  /// Whether a line, without its line feed, is the first of an event.
  virtual bool starts_event(std::string_view line) const = 0;
  /// Checks the chunk and fills the batch. An error is a UserError, unless the options say to skip it.
  virtual void parse(const TextChunk& chunk, EventBatch& batch) const = 0;
  /// Counts the events in a text, for a format whose events carry no numbers.
  virtual std::optional<std::uint64_t> count_events(std::string_view /*text*/) const { return std::nullopt; }
  /// Overwrites comments that may hide whole events, if has_comments is set. `inside` says that the text starts within
  /// one; the result, that it ends so.
  virtual bool blank_comments(std::span<char> /*text*/, bool /*inside*/) const { return false; }

  bool has_comments = false;
  /// The first line of every event has this character. If few other lines do, headers are found much sooner.
  char header_letter = '\n';
  FileDescription description;
  /// The size of a chunk. Together with its parsed objects, it fits the cache of one core.
  std::size_t chunk_bytes = 1 << 17;
};

/// Reads a text that allows only sequential access. The first shard reads all of it.
std::unique_ptr<Reader> read_stream(std::shared_ptr<const TextFormat> format, TextStream text,
                                    const ReadOptions& options);

/// Reads a file that is neither compressed nor in a wide encoding. Each thread and each shard reads its own chunks.
std::unique_ptr<Reader> read_plain(std::shared_ptr<const TextFormat> format, const std::string& path,
                                   const ReadOptions& options);

}  // namespace cutflow
