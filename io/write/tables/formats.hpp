#pragma once

#include "cutflow/io/write/tables/document.hpp"

namespace cutflow::tables {

/// No line is wider than `width`, which is at least 40: labels wrap, and columns that do not fit follow below.
std::string as_text(const Document& document, std::size_t width);
std::string as_markdown(const Document& document);
/// LaTeX that compiles alone, and can be \input into a document that loads booktabs and graphicx. Only the
/// tables are typeset, and the rest becomes comments. A table that the user has named keeps its columns together.
std::string as_latex(const Document& document, const Choice& choice = {});
/// The width of a text table that does not go to a terminal.
inline constexpr std::size_t file_width = 100;
/// As "markdown" or "latex", and else as text.
inline std::string as_format(const Document& document, std::string_view format, const Choice& choice = {},
                             std::size_t width = file_width) {
  if (format == "latex") return as_latex(document, choice);
  return format == "markdown" ? as_markdown(document) : as_text(document, width);
}
/// One row for each step of each sample and sum of samples, at full precision.
std::string as_csv(const View& view);
/// The one table of a document, with its figures at full precision unless `rounded`.
std::string as_csv(const Document& document, bool rounded);
/// The data file of one HEPData table.
std::string as_hepdata(const View& view);

/// One cut flow of MadAnalysis 5, which keeps each in a file of its own.
struct SafFile {
  std::string path;  ///< SAMPLE/Cutflows/REGION.saf
  std::string text;
};
std::vector<SafFile> as_saf(const View& view);

}  // namespace cutflow::tables
