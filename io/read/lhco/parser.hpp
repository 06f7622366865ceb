#pragma once

#include "cutflow/io/read/reader.hpp"

namespace cutflow::lhco {

/// Whole lines of a file, from its start or from an event's header, up to its end or to another header.
struct Passage {
  std::string_view text;  ///< It ends in a line feed, and has text_padding after it.
  bool starts_file = false, ends_file = false;
  /// "name:line", given the count of lines of the passage before that one.
  std::function<std::string(std::uint64_t)> place;
};

/// Checks every row and fills the batch. A fault is a UserError, unless the options say to skip it.
void parse(const Passage& passage, const ReadOptions& options, EventBatch& batch);

}  // namespace cutflow::lhco
