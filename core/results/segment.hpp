#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "cutflow/core/object.hpp"
#include "cutflow/core/tally.hpp"

namespace cutflow {

/// Where a cross section comes from. Those up to `banner` state it outright, the most trusted first.
enum class CrossSectionSource : std::uint8_t {
  command_line,
  sample_list,
  side_file,    ///< MadGraph's files beside the events.
  banner,       ///< The event file's own header.
  weight_sum,   ///< The sum of the LHCO weights.
  weight_mean,  ///< The mean of the generator weights in a Delphes file.
  estimate,     ///< The running estimate in each HepMC event. The next event of the run replaces it.
  unknown,
  trials,       ///< The sum of the weights over the sum of the generator's trials.
  running_sum,  ///< The sum of the weights, on the scale that a RunningSum gives them.
};

/// Words that follow "from", such as "the banner".
std::string_view describe(CrossSectionSource source);

/// Some programs write the sum of the weights so far, in pb, where the cross section belongs. It leaves out what jet
/// matching vetoes later, but its steps tell how many units of weight make a pb.
struct RunningSum {
  std::uint64_t first_event = 0, last_event = 0;  ///< Event numbers, which start from 0 in each job.
  double first_pb = undefined;                    ///< The sum at the first event. That at the last is Declaration::pb.
  double first_weight = 0;
  double weight_per_pb = undefined;  ///< Known after two consecutive events, of which the second has a weight.
};

/// What a file or a user says about the cross section of some events.
struct Declaration {
  CrossSectionSource source = CrossSectionSource::unknown;
  double pb = undefined;  ///< Unused where the weights are the source.
  double error_pb = undefined;
  bool absolute = false;        ///< It is the total of |weight|, so negative weights lower the true value.
  std::uint64_t generated = 0;  ///< Events before any matching, where pb is that of the unmatched sample; else 0.
  /// For a skim, the luminosity of the original sample in 1/pb, which the few events left could not give.
  double luminosity = undefined;
  RunningSum running;    ///< Used if the source is `running_sum`.
  bool cut_off = false;  ///< The file ends before the run does, so a sum over its events is no cross section.
};

/// Undefined figures are equal here.
bool same_declaration(const std::optional<Declaration>& a, const std::optional<Declaration>& b);

/// Whether the next declaration is a later figure of the same run.
bool is_later_figure(const Declaration& next, const Declaration& last);

/// Consecutive events of a file under one declaration.
struct Segment {
  std::optional<Declaration> declared;  ///< Without one, the events continue the segment before them.
  Tally tally;
  std::uint64_t weighted = 0;  ///< Events to which the file gives a weight.
  ExactSum trials;             ///< The generator's trials, if the source is `trials`.
  /// If the events carry another weight: the sum of the nominal ones, to which the declared cross section refers. Else
  /// 0.
  ExactSum nominal_weight;
};

/// Adds the segment that comes next in the same file.
void append(std::vector<Segment>& segments, const Segment& next);

/// Merges the segments into one, under a declaration that overrides theirs.
Segment as_one(std::span<const Segment> segments, const std::optional<Declaration>& declared = {});

}  // namespace cutflow
