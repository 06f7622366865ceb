#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "cutflow/io/base/text_file.hpp"

namespace cutflow::mt2 {

struct CsvRow {
  std::vector<std::string> cells;
  std::string place;  ///< "file:line".
};

/// A table as programs and spreadsheets save it. Cells are parted by commas, semicolons, tabs or spaces, and may be
/// quoted. Titles above the header, comments, blank rows and repeats of the header are passed over.
class CsvReader {
 public:
  /// The header is the first line that is mostly made of cells whose column_key() is among `keys`, two at least.
  CsvReader(const std::string& path, const std::vector<std::string>& keys);

  const CsvRow& header() const { return header_; }
  char separator() const { return separator_; }
  /// A row with as many cells as the header, or nothing at the end.
  std::optional<CsvRow> next();

 private:
  bool take_as_header(std::string_view line, const std::vector<std::string>& keys);

  LineReader lines_;
  char separator_ = ',';
  CsvRow header_;
  std::string header_line_;
};

/// A column's name in lower case, with underscores for spaces and hyphens.
std::string column_key(std::string_view name);

}  // namespace cutflow::mt2
