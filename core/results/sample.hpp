#pragma once

#include <optional>

#include "cutflow/core/event/tree_choices.hpp"
#include "cutflow/core/results/cross_section.hpp"
#include "cutflow/core/results/variation.hpp"

namespace cutflow {

/// A sample of the kind `variation` is in no column: it only gives another sample a systematic error.
enum class SampleKind : std::uint8_t { unspecified, signal, background, data, variation };

/// A row of a cut flow from a paper.
struct PublishedFigure {
  std::string name;  ///< Of a step or a region, or REGION/STEP.
  double value = 0;  ///< A yield, or a share of all events.
  bool is_share = false;
  std::size_t region = 0, step = 0;  ///< Set by locate_published().

  bool operator==(const PublishedFigure&) const = default;
};

/// A period of data taking.
struct Era {
  std::string name;
  double luminosity = 0;  ///< In 1/pb.

  bool operator==(const Era&) const = default;
};

/// The systematic error for which a sample takes the place of another.
struct StandIn {
  std::string of;  ///< The name of the nominal sample.
  std::string source;
  bool is_down = false, per_era = false;

  bool operator==(const StandIn&) const = default;
};

/// One of the samples that `split` makes of an entry of the list.
struct SplitPart {
  /// In place of a condition, it takes the events that no other category takes.
  static constexpr std::string_view rest = "rest";
  /// NanoAOD flags the events of each point of a scan in a branch whose name starts with this.
  static constexpr std::string_view model_prefix = "GenModel_";

  std::string whole;    ///< The name of the entry.
  std::string name;     ///< That of the category, or the model's label.
  Settings categories;  ///< All of the entry's, with their conditions. Empty for a model.

  bool operator==(const SplitPart&) const = default;
};

/// A background that is the data of another region, less the simulated samples there.
struct FromData {
  std::vector<std::string> from_regions, for_regions;  ///< They pair up in order. A word may stand for several regions.
  std::vector<std::string> subtracted;                 ///< Names of samples and groups.
  double factor = 1;                                   ///< The transfer factor, unless it is measured.
  double factor_up = 0, factor_down = 0;               ///< Its errors, without signs.
  std::string numerator, denominator;                  ///< The regions whose ratio is the factor, if it is measured.

  bool operator==(const FromData&) const = default;
};

/// The branches that normalise a sample. Each holds one value in all events of all its files.
struct NormalisingBranches {
  std::vector<std::string> cross_section;  ///< Branches and numbers, whose product is the cross section in pb.
  std::string sum_of_weights;

  bool operator==(const NormalisingBranches&) const = default;
};

/// Files of one process, as the user describes them.
struct Sample {
  std::string name;
  SampleKind kind = SampleKind::unspecified;
  std::string group;  ///< Samples of one group are added up in tables. May be empty.
  double k_factor = 1;
  std::optional<Declaration> cross_section;  ///< It overrides whatever the files say.
  std::vector<std::string> files;
  std::optional<double> sum_of_weights;  ///< Over all generated events. It overrides whatever the files say.
  std::vector<std::pair<std::string, double>> point;  ///< Its place in a grid of signals.
  std::string latex;                                  ///< The LaTeX form of its name, if it has one.
  Settings set;                                       ///< Its own values of the card's parameters, and its era's.
  std::string certified;  ///< The path of the list of good luminosity blocks, if there is one.
  TreeChoices reading;
  std::vector<PublishedFigure> published;
  std::vector<Era> eras;  ///< Those that it stands for. Either every sample of a result has some, or none has.
  NormalisingBranches branches;
  std::optional<StandIn> stand_in;
  std::optional<SplitPart> part;
  std::optional<FromData> from_data;  ///< Such a background has no files.
  /// Set if a fit may scale it freely. The factor's name, or empty for one of its own.
  std::optional<std::string> free_factor;
  /// The columns that identify an event of data. It counts only once among all samples that have some.
  std::vector<std::string> unique_by;
  bool is_kind_inferred = false;  ///< Its first file has shown that it is data. Only a run knows this.

  /// The name of its column in tables.
  const std::string& column() const { return group.empty() ? name : group; }
  bool is_category() const { return part && !part->categories.empty(); }
  bool is_model() const { return part && part->categories.empty(); }
  /// The names by which a card or a list may mean it: its own, its group's, and those of a split.
  std::vector<std::string> names() const;
  bool is_among(std::span<const std::string> given) const;
  /// Whether this background from data is made, in part, of the other sample's events.
  bool is_made_of(const Sample& other) const;
};

/// The samples by the entry of the list that they come from. Only that of a split has more than one.
std::vector<std::span<const Sample>> by_entry(std::span<const Sample> samples);

/// Whether two samples are described alike. Their files may differ.
bool same_description(const Sample& a, const Sample& b);

}  // namespace cutflow
