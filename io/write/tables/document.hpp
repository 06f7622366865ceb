#pragma once

#include "cutflow/core/results/analysis.hpp"
#include "cutflow/io/write/tables/cell.hpp"

namespace cutflow::tables {

struct TableColumn {
  std::string heading;
  std::string detail;  ///< A second line of the heading, such as the unit.
  std::vector<Cell> cells;
};

struct Table {
  std::string title;
  std::optional<std::size_t> region;  ///< Absent if it compares the regions.
  bool detail = false;                ///< It is of one process among several.
  std::vector<std::string> keys;      ///< Of the rows. Empty if they would only repeat the labels.
  TableColumn labels;                 ///< What each row is, in words.
  std::vector<TableColumn> columns;
};

/// What the formats for people show: text, Markdown, LaTeX and HTML differ only in markup. Every string is plain text.
struct Document {
  std::string title;
  std::string partial;  ///< Says so, if the result is that of a shard.
  std::vector<Table> tables;
  std::vector<std::string> warnings, notes;
};

Document lay_out(const Analysis& analysis);

/// In the measure of the process.
Cell amount_cell(const Process& process, const Place& place);

/// Such as "Yield at 139/fb" or "Cross section [pb]", as a heading and its detail.
std::pair<std::string, std::string> describe_measure(const Process& process, const Assumptions& assumptions);

}  // namespace cutflow::tables
