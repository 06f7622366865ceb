#pragma once

#include "cutflow/core/text.hpp"
#include "cutflow/io/write/tables/view.hpp"

/// The sentences that go with the figures, as plain text.
namespace cutflow::tables {

/// A notice that the result is only a shard's, or that files were left out. Otherwise empty.
std::string partial_notice(const Result& result);
/// The limits of modules that some events ran into.
std::vector<std::string> limits_met(const SampleResult& sample);
/// The reader's notes on a file, including what the defaults chose in it.
std::vector<std::string> notes_of(const FileResult& file);
/// Reasons to doubt a figure. The brief form makes one sentence of those that say the same of several samples.
std::vector<std::string> warnings_about(const Analysis& analysis, bool brief = false);
/// Where the cross sections and the luminosity come from, and what the errors mean. The brief form leaves out what
/// is the same in every run, and the cross sections of a grid of signals.
std::vector<std::string> notes_on(const Analysis& analysis, bool brief = false);
/// The first of those notes: on the samples, their files and the parameters.
std::vector<std::string> notes_on_samples(const Analysis& analysis, bool brief);
/// The version, the card and, for each sample, up to so many of its files.
std::vector<std::string> provenance(const Result& result, std::size_t most_files = SIZE_MAX);
/// All the sentences above, for formats that can hold them only as comments.
std::vector<std::string> all_remarks(const View& view);

/// A count with its noun, such as "2 events".
std::string counted(std::uint64_t count, std::string_view noun);
using text::some_of;

/// Valid UTF-8 with control characters as spaces, so that the text can neither break a line nor control a terminal.
std::string one_line(std::string_view text);

}  // namespace cutflow::tables
