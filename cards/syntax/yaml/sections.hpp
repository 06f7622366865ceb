#pragma once

#include <set>

#include "cutflow/cards/syntax/yaml/card_reader.hpp"
#include "cutflow/cards/syntax/yaml/exprs.hpp"

namespace cutflow::yaml {

Node parse_card(Diagnostics& diagnostics);
/// The text of a file, which may be a shipped one. Throws a UserError.
std::string text_at(const std::string& path, std::string_view what, std::size_t most_bytes, const CardSources& sources);
/// Reads the detector's text as its card, and gives the detector to the other card.
void attach_detector(cards::Card& card, cards::Detector detector, Diagnostics& diagnostics, const Registry& registry,
                     const CardSources& sources);
/// The text of a `latex:` key. Refuses what cannot be typeset.
std::string latex_in(const Node& node);
/// An entry with `for: {NAME: VALUES}` once for each value, which takes the place of {NAME}. Any other entry as it is.
std::vector<Node> repeated_entries(const Node& entry);

/// Reads the sections of a card, and of the cards that it includes, into one set of definitions.
class CardReader {
 public:
  CardReader(Diagnostics& diagnostics, const Registry& registry, const CardSources& sources)
      : diagnostics_(diagnostics), registry_(registry), sources_(sources) {}

  cards::Card read();
  /// Reads another text than the diagnostics' own, and adds it to them.
  cards::Card read_as_detector(const std::string& path, const std::string& text);

 private:
  template <class Read>
  void with(const Node& mapping, std::string_view key, const Read& read) {
    if (const Node* node = mapping.find(key)) diagnostics_.attempt([&] { read(*node); });
  }
  /// Calls `read` on that section of each file, the included files first.
  void each_section(std::string_view key, const std::function<void(const Node&)>& read);
  void each_member(std::string_view key, void (CardReader::*read_one)(const Node&));

  // card_reader.cpp
  cards::Card read_sections();
  void read_reading(const Node& node);
  void read_value(const Node& node);
  Range cap_of(const Node& node);
  void output_everything(bool asked);

  // detector_reader.cpp
  void choose_detector();

  // includes.cpp
  Node parse_included(const std::string& path, const std::string& text);
  void add_file(Node root, std::vector<std::string>& chain);
  /// A path that the card names, as seen from where the program runs.
  std::string path_in(const Node& node) const;
  std::string text_of_file(const Node& node, std::string_view what, std::size_t most_bytes) const;

  // path_parameters.cpp
  struct ChosenFile {
    Node node;  ///< With the values of the parameters in its path.
    Settings chosen_by;
  };
  /// One for each path that the card's own parameters, or those of a sample, make of this one.
  std::vector<ChosenFile> files_chosen_by(const Node& node);

  // model_section.cpp
  /// Notes a file in the result, so that shards are not merged across a change in it. False if it is noted already.
  bool record_checksum(const Node& node, std::string_view contents);
  void read_model(const Node& node);

  // function_section.cpp
  void read_function(const Node& node);

  // object_section.cpp
  void read_list(const Node& node);
  void read_list_member(const Node& member, cards::ListDefinition& list);
  void read_step(const Module& module, const Node& node, cards::ListDefinition& list);

  // flow_sections.cpp
  cards::CutDefinition read_cut(const Node& node);
  /// Appends to `cuts`. The cuts of a region follow the main ones.
  void read_cuts(const Node& node, const std::string& region, std::vector<cards::CutDefinition>& cuts);
  const std::vector<cards::CutDefinition>& cuts_of_region(const Node& node, std::size_t depth);
  void read_region(const Node& node);
  std::vector<cards::RegionDefinition> search_bins(const cards::RegionDefinition& region, const Node& axes);

  // blind_regions.cpp
  /// Whether the region says so, or extends one that does. Its chain of `extends` must be known to end.
  bool is_blind(const Node& region);
  /// Marks the last of these cuts, if the region is blind.
  void make_blind(const Node& region, std::vector<cards::CutDefinition>& cuts);
  void hide_count(const Node& count, cards::RegionDefinition& region);
  void refuse_blind_channels(const Node& workspace, const Fit& fit) const;

  // histogram_section.cpp
  void read_plot(const Node& given);
  std::vector<double> edges_of(const Node& plot, std::size_t axis, std::size_t axes);
  double number(const Node& node) const { return number_of(node, registry_, card_.parameters); }

  // fit_section.cpp
  void read_fit(const Node& node);
  std::string text_of_fit_file(const Node& node, std::string_view what);

  // skim_section.cpp
  void read_skim(const Node& node);

  // variation_sections.cpp
  void read_parameter(const Node& node);
  void read_correction_files(const Node& node);
  void read_correction(const Node& node);
  void read_variations(const Node& node);
  void read_variation(const Node& node);
  cards::VariationDefinition::Side read_side(const Node& node);

  Diagnostics& diagnostics_;
  const Registry& registry_;
  const CardSources& sources_;
  cards::Card card_;
  std::vector<Node> roots_;
  std::set<std::string> included_, region_names_;
  std::size_t region_steps_ = 0;
  std::vector<const Node*> regions_;
  std::map<const Node*, std::vector<cards::CutDefinition>> region_cuts_;
};

}  // namespace cutflow::yaml
