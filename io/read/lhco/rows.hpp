#pragma once

#include "cutflow/io/read/text/text_reader.hpp"

/// The meaning of single lines, in every form. The parser takes a short cut for the commonest.
namespace cutflow::lhco {

inline constexpr std::size_t object_columns = 11;

/// A line in words, with the symbols of word processors made plain.
class Line {
 public:
  /// Valid as long as the text is.
  void split(std::string_view raw);

  std::string_view text;
  std::vector<std::string_view> words;  ///< Up to any comment.

  /// Such as PGS's BeginEvent, or the names of the columns.
  bool is_marker() const;
  /// Its first word is that of a header, whatever the rest.
  bool opens_event() const;
  /// It is an event's header, with no fault.
  bool is_header() const;
  /// It has the length of a header and starts like one, whatever its weight.
  bool resembles_header() const;
  /// It has about the length of an object's row, and starts like one.
  bool resembles_object() const;

 private:
  std::string plain_;
};

struct Header {
  EventRecord event;
  std::size_t auxiliary = 0;  ///< Columns that it announces.
};

/// Absent unless the line is just "0 number trigger weight" between spaces, with no fault. Quicker than header_of().
std::optional<EventRecord> plain_weighted_header(std::string_view line);

/// These throw Damage.
Header header_of(const Line& line);
Object object_of(const Line& line, std::vector<double>& auxiliary);

/// The bit of EventRecord::levels that covers an object: vertices and beams count as partons.
inline unsigned level_bit(const Object& object) { return bit(std::min(object.level, Level::parton)); }

}  // namespace cutflow::lhco
