#include <fmt/format.h>

#include <algorithm>

#include "cutflow/cards/models/fits/matrix_file.hpp"
#include "cutflow/core/error.hpp"
#include "cutflow/core/text.hpp"

namespace cutflow::cards {
namespace {

using CsvCells = std::vector<std::string>;

/// Splits at commas, semicolons or tabs outside double quotes. A line without any is split at its spaces.
CsvCells csv_cells(std::string_view line) {
  if (line.find_first_of(",;\t") == std::string_view::npos) {
    const std::vector<std::string_view> words = text::words(line);
    return {words.begin(), words.end()};
  }
  // Where semicolons separate, a comma is a decimal mark, and must not split a number in two.
  const bool has_semicolons = line.find(';') != std::string_view::npos && line.find('"') == std::string_view::npos;
  const std::string_view separators = has_semicolons ? ";" : ",;\t";
  CsvCells cells(1);
  bool quoted = false;
  for (const char c : line) {
    if (c == '"') {
      quoted = !quoted;
    } else if (!quoted && separators.find(c) != std::string_view::npos) {
      cells.emplace_back();
    } else {
      cells.back() += c;
    }
  }
  for (std::string& cell : cells) cell = std::string(text::trim(cell));
  while (!cells.empty() && cells.back().empty()) cells.pop_back();
  return cells;
}

bool is_numeric_cell(const std::string& cell) { return text::number(text::plain_symbols(cell)).has_value(); }

/// A table with a line for each element. HEPData follows the column of a binned variable with its LOW and HIGH edges.
LabelledMatrix long_csv_matrix(const CsvCells& header, std::span<const CsvCells> lines) {
  std::vector<std::size_t> columns;
  for (std::size_t column = 0; column < header.size(); ++column) {
    if (!header[column].ends_with(" LOW") && !header[column].ends_with(" HIGH")) columns.push_back(column);
  }
  if (columns.size() < 3) throw UserError("needs two columns for the bins, and one for the value");
  std::vector<MatrixElement> elements;
  for (const CsvCells& cells : lines) {
    if (cells.size() != header.size()) {
      throw UserError(fmt::format("has {} cells in row {}, but {} in its header", cells.size(), elements.size() + 1,
                                  header.size()));
    }
    elements.push_back({cells[columns[0]], cells[columns[1]], cells[columns[2]]});
  }
  return matrix_of_elements(elements);
}

LabelledMatrix square_csv_matrix(const CsvCells& header, std::span<const CsvCells> lines) {
  LabelledMatrix matrix;
  const bool labelled = !is_numeric_cell(lines.front().front()) || (!header.empty() && header.front().empty());
  for (const CsvCells& cells : lines) {
    if (labelled) matrix.labels.push_back(cells.front());
    std::vector<double>& row = matrix.rows.emplace_back();
    for (const std::string& cell : std::span(cells).subspan(labelled ? 1 : 0)) row.push_back(matrix_entry(cell));
  }
  if (header.size() < lines.size()) return matrix;
  const CsvCells columns(header.end() - std::ssize(lines), header.end());
  if (labelled && columns != matrix.labels && std::ranges::is_permutation(columns, matrix.labels))
    throw UserError("has its columns in another order than its rows");
  if (!labelled) matrix.labels = columns;
  return matrix;
}

}  // namespace

LabelledMatrix parse_csv_matrix(std::string_view text) {
  std::vector<CsvCells> lines;
  bool from_hepdata = false;
  for (const std::string_view line : text::lines(text)) {
    const std::string_view content = text::trim(line);
    from_hepdata = from_hepdata || content.starts_with("#:");
    if (content.empty() || content.starts_with('#')) continue;
    if (CsvCells cells = csv_cells(line); !cells.empty()) lines.push_back(std::move(cells));
  }
  if (lines.empty()) throw UserError("is empty");
  const CsvCells& first = lines.front();
  const bool has_header = first.front().empty() || !is_numeric_cell(first.back());
  const std::span<const CsvCells> body = std::span(lines).subspan(has_header ? 1 : 0);
  if (body.empty()) throw UserError("holds no row of numbers");
  const bool is_long = has_header && (from_hepdata || (first.size() == 3 && body.size() > 3));
  return is_long ? long_csv_matrix(first, body) : square_csv_matrix(has_header ? first : CsvCells(), body);
}

}  // namespace cutflow::cards
