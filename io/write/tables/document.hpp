#pragma once

#include "cutflow/io/write/tables/table.hpp"
#include "cutflow/io/write/tables/view.hpp"

namespace cutflow::tables {

/// What the formats for people show: text, Markdown, LaTeX and HTML differ only in markup. Every string is plain text.
struct Document {
  std::string title;
  std::string partial;  ///< A notice that the result is only a shard's. Otherwise empty.
  std::vector<Table> tables;
  std::vector<std::string> verdicts, warnings, notes;
  std::vector<std::string> origin;  ///< The version, the card and the files.
};

/// Throws a UserError if the result has none of the tables or columns that were asked for, and warns if it lacks some.
/// It names up to so many files of each sample.
Document lay_out(const View& view, std::size_t most_files = SIZE_MAX);

}  // namespace cutflow::tables
