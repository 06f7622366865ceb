#pragma once

#include <map>

#include "cutflow/core/event/event_id.hpp"
#include "cutflow/core/results/fit.hpp"
#include "cutflow/core/results/flow.hpp"
#include "cutflow/core/results/generated.hpp"
#include "cutflow/core/results/sample.hpp"

namespace cutflow {

/// An event that --list-events has found.
struct ListedEvent {
  std::uint64_t position = 0;  ///< Among the events of its file that the run has counted, from 1.
  EventId id;
};

/// What a skim records of a variation: sums of weights before any step.
struct SkimSums {
  double varied = 0, nominal = 0;  ///< Over the events that it was made from.
  double kept = 0;                 ///< Over its own events, under the variation.

  SkimSums& operator+=(const SkimSums& other) {
    varied += other.varied;
    nominal += other.nominal;
    kept += other.kept;
    return *this;
  }
};

/// What was read of one file.
struct FileResult {
  std::string format;                 ///< Such as "LHCO, gzip". Empty if this shard did not open the file.
  std::optional<Declaration> beside;  ///< From MadGraph's side files. It overrides the segments' declarations.
  std::vector<Segment> segments;
  std::uint64_t skipped = 0;  ///< Damaged events that were left out on request.
  /// The size of a file that shards have split, so that merging can tell if it changed. Else 0.
  std::uint64_t bytes = 0;
  std::vector<std::string> notes;              ///< Sentences to print under the table, each only once.
  std::map<std::string, std::string> choices;  ///< What each default resolved to, such as "PuppiMET" for "met".
  /// The sum of its weights before any skim. Every shard of the file has it whole.
  std::optional<double> generated_weight;
  std::vector<std::string> cross_section_warnings;  ///< They apply unless the user gives the cross section.
  GeneratedSums generated;          ///< The parts of generated_weight. Results of earlier releases have none.
  std::optional<double> stated_pb;  ///< The cross section that a branch gives. It overrides `beside`.
  std::string error;                ///< Why --skip-bad-files has left the file out. All else is then empty.
  std::vector<ListedEvent> listed;
  std::uint64_t duplicates = 0;  ///< Events that were left out as repeats of earlier ones, outside blind regions.
  /// For a ROOT or Parquet skim: the files that it was made from, none of which is such a skim. See skims.hpp.
  std::vector<FileResult> origins;
  std::string path_of_origin;                 ///< Set in each of those.
  std::map<std::string, SkimSums> skim_sums;  ///< For each variation with `normalise`.
  std::vector<std::string> bad_origins;       ///< For such a skim: bad_files_of() the sample that it was made from.
  std::vector<std::string> data_origins;      ///< The sources of a skim of data, which has no `origins`.

  bool is_bad() const { return !error.empty(); }
  /// False for a file that another shard reads.
  bool was_tried() const { return !format.empty() || is_bad(); }
  bool is_tree() const {
    return format.starts_with("ROOT") || format.starts_with("Parquet") || format.starts_with("CSV");
  }
};

/// How often a module met one of its limits.
struct Notice {
  std::string text;
  std::uint64_t events = 0;
};

struct SampleResult {
  Sample sample;
  std::vector<FileResult> files;      ///< One for each of sample.files.
  std::vector<Flow> flows;            ///< The main one first.
  std::vector<Notice> notices;        ///< One for each limit of the card, met or not.
  std::vector<Variation> variations;  ///< Those that apply to it, and the points of a scan.

  /// Every event that was read, with the weight that its file gives it.
  const Tally& all() const { return flows.front().steps.front().passed; }
  /// The cross section before the k-factor. For a shard it is provisional, as the shard may not have seen a banner.
  CrossSection cross_section() const;
};

/// Shard number `index`, counted from 1, of `count`.
struct Shard {
  std::size_t index = 1, count = 1;
  bool whole_files =
      false;  ///< No file was split, because the run wrote a line for each event or could leave files out.
};

/// The detector that a run has put in front of its card.
struct DetectorCard {
  std::string name, text;
};

/// All that a run found.
struct Result {
  std::string version;  ///< The version of cutflow.
  std::string card_path, card_title, card_text;
  std::string reading;  ///< The options that change what is read from the files, as text; empty for none.
  Shard shard;
  std::vector<SampleResult> samples;
  std::string mapping_text;               ///< The text of the tree mapping, if there is one.
  std::optional<double> card_luminosity;  ///< The luminosity of the card's published counts, in 1/pb.
  std::optional<double> card_energy;      ///< The collision energy, in GeV.
  Settings included;                      ///< The path and the text of each file that the card includes.
  Settings parameters;                    ///< The card's parameters, before any sample overrides them.
  std::uint64_t seed = 0;                 ///< The seed of random().
  std::vector<Fit> fits;
  DetectorCard detector;          ///< Empty without one. The cards that it includes are among `included`.
  std::string listed_step;        ///< The REGION[/STEP] of --list-events, whose events are in FileResult::listed.
  std::vector<Sample> from_data;  ///< The backgrounds that are made of `samples`, and have no files.
};

}  // namespace cutflow
