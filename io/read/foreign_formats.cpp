#include "cutflow/io/read/foreign_formats.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "cutflow/core/text.hpp"

namespace cutflow {
namespace {

using Mark = std::pair<std::string_view, std::string_view>;

/// The first bytes of common files that cannot be read as events.
constexpr std::array<Mark, 16> other_files{{
    {"BZh9", "packed with bzip2; pipe it in through bzcat, and name the file '-'"},
    {"\x04\x22\x4D\x18", "packed with LZ4; pipe it in through lz4cat, and name the file '-'"},
    {"7z\xBC\xAF", "a 7-Zip archive; unpack it first"},
    {"PK\x03\x04", "a zip archive or a spreadsheet; unpack it, or save it as text"},
    {"\x89HDF", "an HDF5 file, such as LHEH5, which cutflow does not read; write its events as LHE or HepMC first"},
    {"PAR1", "a Parquet file, which can be read neither from a pipe nor compressed as a whole"},
    {"ARROW1", "an Arrow or Feather file; load it in Python, and give its arrays to cutflow.run"},
    {"\x93NUMPY", "a NumPy file; load it in Python, and give its arrays to cutflow.run"},
    {"SQLite format 3", "an SQLite database"},
    {"BEGIN YODA", "a YODA file, which holds histograms and no events"},
    {"# BEGIN YODA", "a YODA file, which holds histograms and no events"},
    {"%PDF", "a PDF document"},
    {"\x89PNG", "a picture"},
    {"version https://git-lfs", "a Git LFS pointer; 'git lfs pull' fetches the file itself"},
    {"<!DOCTYPE html", "a web page; did a download fail?"},
    {"<html", "a web page; did a download fail?"},
}};

bool is_row_of_numbers(const std::vector<std::string_view>& words) {
  return std::ranges::all_of(words, [](std::string_view word) { return text::number(word).has_value(); });
}

/// An event has a line "E number count" from HepMC, or just the count or both numbers from other programs. A particle
/// has its status and code, its relatives and its momentum, and perhaps its place and its vertex.
bool starts_like_hepevt(std::string_view start) {
  std::vector<std::vector<std::string_view>> rows;
  for (const std::string_view line : text::lines(start)) {
    if (rows.size() < 2 && !text::trim(line).empty()) rows.push_back(text::words(line));
  }
  if (rows.size() < 2) return false;
  const bool has_letter = rows[0].front() == "E";
  if (has_letter) rows[0].erase(rows[0].begin());
  if (rows[0].empty() || rows[0].size() > 2 || !is_row_of_numbers(rows[0]) || !is_row_of_numbers(rows[1])) return false;
  // An LHCO event starts with a 0, and its rows have 11 columns too.
  if (!has_letter && (rows[0].front() == "0" || rows[1].front() == "0")) return false;
  constexpr std::array<std::size_t, 5> columns{8, 11, 12, 15, 16};
  return std::ranges::count(columns, rows[1].size()) > 0;
}

/// The name of a format of events that has no reader.
std::string_view unread_format(std::string_view start) {
  const std::string_view head = start.substr(0, 256);
  const auto has = [&](std::string_view mark) { return head.find(mark) != head.npos; };
  const bool is_binary = head.find('\0') != head.npos;
  if (head.starts_with("hmpb")) return "HepMC's protobuf";
  if (has("HepMC::IO_Ascii-START")) return "HepMC's old IO_Ascii";
  if (has("HepMC::IO_ExtendedAscii-START")) return "HepMC's old IO_ExtendedAscii";
  if (has("HepMC::IO_AsciiParticles")) return "HepMC's IO_AsciiParticles";
  if (head.starts_with("OSC199") || head.starts_with("# OSC199") || head.starts_with("#!OSCAR")) return "the OSCAR";
  if (is_binary && (text::lower(head).find("stdhep") != head.npos || has("MCFIO"))) return "the StdHep";
  if (head.size() >= 8 && head.substr(4, 4) == "\xAB\xAD\xCA\xFE") return "the LCIO or SIO";
  // A zip archive, whose first member is the format's version.
  if (head.starts_with("PK\x03\x04") && head.size() > 37 && head[26] == 7 && head.substr(30, 7) == "version")
    return "the ProMC";
  return starts_like_hepevt(start) ? "the HEPEVT" : "";
}

}  // namespace

/// Whether a file starts as ROOT's do: the magic word, then a version whose first byte is 0, or 0xFF if it is negative.
bool starts_like_root(std::string_view start) {
  return start.starts_with(std::string_view("root\0", 5)) || start.starts_with("root\xFF");
}

std::optional<std::string> foreign_kind(std::string_view start) {
  if (start.empty()) return "empty";
  if (starts_like_root(start)) return "a ROOT file, which can be read neither from a pipe nor compressed as a whole";
  if (const std::string_view format = unread_format(start); !format.empty()) {
    return fmt::format("in {} format, which cutflow does not read; convert its events to HepMC 3, LHE or ROOT", format);
  }
  start = text::trim(start);
  for (const auto& [mark, kind] : other_files) {
    if (text::same_but_for_case(start.substr(0, mark.size()), mark)) return std::string(kind);
  }
  if (start.substr(0, 262).ends_with("ustar")) return "a tar archive; unpack it first";
  if (start.substr(0, 256).find('\0') != start.npos) return "a binary file, but not one of ROOT";
  return std::nullopt;
}

}  // namespace cutflow
