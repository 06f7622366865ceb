#pragma once

#include <functional>
#include <span>

#include "cutflow/core/results/assumptions.hpp"
#include "cutflow/core/results/result.hpp"
#include "cutflow/io/write/tables/choice.hpp"

namespace cutflow {

class OutputFile;
struct Presentation;
struct Recast;
namespace tables {
struct View;
}

struct TableFormat {
  std::string_view name, extension;
  std::string (*text_of)(const tables::View& view, const Presentation& how);  ///< Null if it is no text.
  std::string_view choices;  ///< The options of a tables::Choice that it takes.
};
/// All table formats. An extension selects the first format that has it.
extern const std::span<const TableFormat> table_formats;

/// How a result is shown, and where.
struct Presentation {
  Assumptions assumptions;
  std::string format = "text";  ///< One of table_formats.
  std::string output = "-", report;
  std::vector<std::string> channels;          ///< The channels of a workspace or datacard.
  std::string signal;                         ///< The signal of a workspace or datacard.
  std::string fit;                            ///< The fit that a workspace or datacard is of.
  std::optional<std::size_t> terminal_width;  ///< If the output is a terminal.
  bool force = false;                         ///< Outputs may replace events, a card or a sample list.
  tables::Choice choice;
  std::string listed_step;  ///< If set, text and CSV give the events that the run has listed for it, and no tables.
  std::string shapes;       ///< The ROOT file to write with a datacard, if any.

  /// The files that it will write. Standard output is "-".
  std::vector<std::string> paths() const;
  /// Throws a UserError if an output cannot be written, so that a mistyped folder is found before the run.
  void check_writable() const;
  /// The file extension of the chosen format, such as ".tex".
  std::string_view extension() const;
  /// The tables in the chosen format.
  std::string text(const Result& result) const;
  /// Writes the outputs. Either all files appear, or none.
  void write(const Result& result) const;

  /// Throws a UsageError if the format or the choice is one for a single card only.
  void check_suits_recast() const;
  std::string text(const Recast& recast) const;
  void write(const Recast& recast) const;
};

/// Gives the warnings that the output would not show on the screen, and warns of a shard that cannot be merged.
void announce(const Presentation& how, const Result& result, const std::vector<std::string>& warnings);

struct PendingOutput {
  std::string path;
  std::function<void(OutputFile&)> fill;
};
/// Either all files appear, or none. None may replace an input of the result.
void write_together(const Presentation& how, const Result& result, std::span<const PendingOutput> outputs);

}  // namespace cutflow
