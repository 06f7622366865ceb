#pragma once

#include "cutflow/core/results/cross_section.hpp"
#include "cutflow/core/results/flow.hpp"

namespace cutflow {

enum class SampleKind : std::uint8_t { unspecified, signal, background, data };

/// Files of one process, as the user describes them.
struct Sample {
  std::string name;
  SampleKind kind = SampleKind::unspecified;
  std::string group;  ///< Samples of one group are added up in tables. May be empty.
  double k_factor = 1;
  std::optional<Declaration> cross_section;  ///< It overrides whatever the files say.
  std::vector<std::string> files;
};

/// What was read of one file.
struct FileResult {
  std::string format;                 ///< Such as "LHCO, gzip". Empty if this shard did not open the file.
  std::optional<Declaration> beside;  ///< From the files beside it. It overrides the segments' own.
  std::vector<Segment> segments;
  std::uint64_t skipped = 0;  ///< Damaged events that were left out on request.
  std::uint64_t bytes = 0;    ///< Of a file that shards have split, so that merging can tell if it changed; else 0.

  bool is_tree() const { return format.starts_with("ROOT"); }
};

/// How often a module met one of its limits.
struct Notice {
  std::string text;
  std::uint64_t events = 0;
};

struct SampleResult {
  Sample sample;
  std::vector<FileResult> files;  ///< One for each of sample.files.
  std::vector<Flow> flows;        ///< The main one first.
  std::vector<Notice> notices;    ///< One for each limit of the card, met or not.

  /// Before the k-factor. Of a shard it is provisional, as the shard may not have seen a banner.
  CrossSection cross_section() const;
};

/// Share `index`, counted from 1, of `count`.
struct Shard {
  std::size_t index = 1, count = 1;
  bool whole_files = false;  ///< No file was split, because the run wrote a line for each event.
};

/// All that a run found.
struct Result {
  std::string version;  ///< Of the program.
  std::string card_path, card_title, card_text;
  std::string reading;  ///< The options that change what is read from the files, as text; empty for none.
  Shard shard;
  std::vector<SampleResult> samples;
  std::string mapping_text;  ///< Of the tree mapping, if there is one.
};

}  // namespace cutflow
