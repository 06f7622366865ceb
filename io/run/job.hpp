#pragma once

#include "cutflow/cards/load.hpp"
#include "cutflow/io/base/messages.hpp"
#include "cutflow/io/run/engine.hpp"

namespace cutflow {

/// Loads a card in either syntax, from a file or from those that ship with cutflow, unless its text is given.
/// Its warnings go to the user.
LoadedCard read_card(const std::string& path, const Registry& registry, CardOptions options = {},
                     const std::optional<std::string>& text = {});

/// The luminosity that the card states, in 1/pb.
std::optional<double> luminosity_of(const LoadedCard& card);

/// Files of survivors whose writer comes from another layer, such as io/aeacus.
struct Output {
  std::vector<std::string> paths;
  std::function<std::unique_ptr<SurvivorWriter>()> open;
};

/// How to run a card.
struct Job {
  ReadOptions reading;  ///< The card's needs are added to it.
  bool n_minus_one = false, distributions = false;
  Shard shard;
  std::size_t threads = 1;
  bool allow_external = false;
  bool skip_bad_files = false;
  std::string listed_step;       ///< The REGION[/STEP] whose events are to be listed, if any.
  bool force = false;            ///< Outputs may replace events, cards and sample lists, but still no input of the run.
  std::string values, skim;      ///< Where to write the survivors, if anywhere.
  bool has_sample_list = false;  ///< The survivors' values then come with their sample, yield and regions.
  std::optional<double> luminosity;  ///< For those yields, in 1/pb. It overrides the card's.
  std::vector<std::string> eras;     ///< If there are any, the samples of other eras are not run.
  std::optional<Output> cut_file;
  std::function<std::unique_ptr<SurvivorWriter>(const ValueTable&)> keep;  ///< Makes the caller's own survivor writer.
  /// The other files that the caller reads and writes, so that no output overwrites one of them.
  std::vector<std::string> other_inputs, other_outputs;
  /// Sees the regions and steps before any event is read, so that it can refuse a name that they lack.
  std::function<void(std::span<const Flow>)> check_flows;
  /// Sees each card and file before the card is compiled for it, and may refuse with a UserError.
  std::function<void(const LoadedCard&, const Schema&)> check_file;
  /// Sees the card as it is compiled for each sample, before the sample's events are read, and may refuse too.
  std::function<void(const Pipeline&)> check_pipeline;
  HistogramDetail histograms = HistogramDetail::all;
  /// A card that check_file refuses, or that does not compile for a file, is left out for as long as another remains.
  bool leaves_out_cards = false;
  /// Changes what a file says of its cross section, before anything uses it.
  std::function<void(const std::string& path, FileResult&)> reinterpret;
};

/// The files that a job and its caller write.
std::vector<std::string> outputs_of_job(const Job& job);

/// Throws a UserError or a UsageError for any error that shows before events are read. run_card() calls it first.
void check_job(const LoadedCard& card, const std::vector<Sample>& samples, const Job& job);

/// Runs the card over the samples and writes the survivors. It reports to the listener, throws Cancelled if the
/// listener asks to stop, and shares no state with other calls. A run that fails leaves no file.
Result run_card(const LoadedCard& card, const std::vector<Sample>& samples, const Job& job,
                messages::Listener& listener = messages::listener());

/// What one of several cards has given.
struct CardResult {
  Result result;
  std::string obstacle;           ///< Why the card was left out, if it was. The result is then incomplete.
  bool skips_detector = false;    ///< Some file had been through a detector, so that of the card was not used.
  std::set<std::string> lacking;  ///< The names that some file lacks, and for which a default has stood in.
};

/// Like run_card() for each card, but in one pass over the events, in which what the cards have in common is computed
/// once. They must read files in the same way. Any survivors are those of the first card.
std::vector<CardResult> run_cards(std::span<const LoadedCard> cards, const std::vector<Sample>& samples, const Job& job,
                                  messages::Listener& listener = messages::listener());

}  // namespace cutflow
