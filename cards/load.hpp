#pragma once

#include <string>
#include <utility>
#include <vector>

#include "cutflow/cards/compile.hpp"
#include "cutflow/cards/syntax/yaml/card_reader.hpp"
#include "cutflow/core/results/result.hpp"

namespace cutflow {

/// The options of a run that affect how a card is read and compiled.
struct CardOptions : yaml::CardSources {
  std::vector<cards::ScanAxis> scan;
  std::uint64_t seed = 0;
  bool writes_skim = false;  ///< See CompileOptions.
  bool awaits_file = false;  ///< An unknown name is no error yet, as the event file may have it: see SampleCard.
  bool traces = false;       ///< See CompileOptions.
};

/// A card, read and compiled for no sample in particular. The registry must outlive it.
struct LoadedCard {
  std::string path, text;
  cards::Card source;
  cards::Compilation compiled;  ///< Always has the step names and the columns. For the rest, see `needs_file`.
  std::vector<std::string> warnings;
  CardOptions options;
  const Registry* registry = nullptr;
  std::shared_ptr<const Diagnostics> places;

  /// The card's parameters, with their values after CardOptions::settings. Of its detector's, only the changed ones.
  Settings parameters() const;
};

/// Compiles a card, detecting its syntax from the UTF-8 text. Throws a UserError with all of its errors.
LoadedCard load_card(const std::string& path, const std::string& text, const Registry& registry,
                     const CardOptions& options = {});

/// What the samples that share a table mean for how the card is compiled for each of them.
struct SampleContext {
  SampleContext() = default;
  SampleContext(const LoadedCard& card, std::span<const Sample> samples);

  std::set<std::string> unshared;  ///< As in CompileOptions.
  std::vector<Sample> from_data;
};

/// A card compiled for one sample: with the sample's parameters and variations, and against each file's schema.
class SampleCard {
 public:
  /// The card must outlive this. For `writes_events`, see CompileOptions.
  SampleCard(const LoadedCard& card, const Sample& sample, const SampleContext& context = {},
             bool writes_events = false);

  /// Compiles for a file. Files whose schemas agree on the card's names share a result. Throws a UserError with all
  /// errors. For `earlier`, see cards::compile().
  std::shared_ptr<const cards::Compilation> for_file(const Schema& schema,
                                                     std::shared_ptr<const cards::Compilation> earlier = nullptr);
  /// Whether the result may differ from file to file.
  bool needs_file() const {
    return card_.compiled.needs_file || card_.compiled.adapts_to_file || !options_.settings.empty() || options_.part;
  }
  /// The warnings since the last call, without those that loading the card gave.
  std::vector<std::string> take_warnings() { return std::exchange(warnings_, {}); }

 private:
  const LoadedCard& card_;
  cards::CompileOptions options_;
  std::shared_ptr<const cards::Compilation> latest_, earlier_;
  /// Each repeats one schema query on another file, and tells whether the answer is the same.
  std::vector<std::function<bool(const Schema&)>> answers_;
  std::vector<std::string> warnings_;
};

}  // namespace cutflow
