#pragma once

#include "cutflow/cards/syntax/card.hpp"
#include "cutflow/core/registry.hpp"

namespace cutflow::yaml {

/// The words under `read`, in the order of Level and of JetClass.
inline constexpr std::array<std::string_view, 3> level_names{"detector", "hadron", "parton"};
inline constexpr std::array<std::string_view, 3> jet_class_names{"reconstructed", "generated", "fat"};

/// Gives the contents of a file that the card names. `what` is for messages, such as "a card".
using FileReader = std::function<std::string(const std::string& path, std::string_view what, std::size_t most_bytes)>;

/// The inputs of read_card() other than the card's text.
struct CardSources {
  Settings settings;                   ///< Overrides of the card's parameters.
  FileReader read_file;                ///< For text.
  FileReader read_bytes;               ///< For what may be binary.
  std::string detector;                ///< A name or a path, which overrides the card's own choice.
  std::set<Settings> sample_settings;  ///< Those of the run's samples, which may choose other corrections and models.
  bool unblind = false;
};

/// In place of a detector's name, it turns the card's own choice off.
inline constexpr std::string_view no_detector = "none";

/// Reads the detector with this name or path, and puts it in front of the card. Throws a UserError if there is none.
void add_detector(cards::Card& card, const std::string& name, Diagnostics& diagnostics, const Registry& registry,
                  const CardSources& sources);

/// Reads the diagnostics' text as a YAML card. Errors go to the diagnostics, and a definition with one is left out.
cards::Card read_card(Diagnostics& diagnostics, const Registry& registry, const CardSources& sources);

/// The text of the card, or of one that it includes, with the word "blind" for each observed count of a blind region.
std::string without_blind_counts(const std::string& text, const cards::Card& card, const Diagnostics& diagnostics);

}  // namespace cutflow::yaml
