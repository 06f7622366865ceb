#pragma once

#include "cutflow/cards/load.hpp"
#include "cutflow/io/base/messages.hpp"
#include "cutflow/io/run/engine.hpp"

namespace cutflow {

/// A card in either syntax, from a file unless its text is given. Its warnings go to the user.
LoadedCard read_card(const std::string& path, const Registry& registry, CardOptions options = {},
                     const std::optional<std::string>& text = {});

/// Files of survivors that another wing knows how to write.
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
  bool force = false;        ///< Outputs may replace events, cards and sample lists, but still no input of the run.
  std::string values, skim;  ///< Where to write the survivors, if anywhere.
  std::optional<Output> cut_file;
  std::function<std::unique_ptr<SurvivorWriter>(const Pipeline&)> keep;  ///< Takes the survivors for the caller itself.
  /// What the caller reads and writes beside, so that no output takes the place of another file of the run.
  std::vector<std::string> other_inputs, other_outputs;
  /// Changes what a file says of its cross section, before anything uses it.
  std::function<void(const std::string& path, FileResult&)> reinterpret;
};

/// Throws a UserError or a UsageError for each fault that shows before any event is read. run_card() starts with it.
void check_job(const LoadedCard& card, const std::vector<Sample>& samples, const Job& job);

/// Runs the card over the samples and writes the survivors. It tells all to the listener, throws Cancelled if that
/// asks to stop, and shares no state with other calls. A run that fails leaves no file.
Result run_card(const LoadedCard& card, const std::vector<Sample>& samples, const Job& job,
                messages::Listener& listener = messages::listener());

}  // namespace cutflow
