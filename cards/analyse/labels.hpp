#pragma once

#include "cutflow/cards/analyse/sources.hpp"
#include "cutflow/cards/analyse/vocabulary.hpp"

namespace cutflow::cards::analyse {

/// A definition in plain words.
struct Meaning {
  std::string name, words;
};

/// How a cut is shown: its label, and the value that it holds within a range.
struct CutLabel {
  std::string label, latex;
  const Bound* variable = nullptr;  ///< Null for a weight.
  Display display;
  Range range, binning_range;  ///< As in Cut.
};

/// Words a card's steps, values and lists for tables and plots. All samples of a run share these words, so a parameter
/// on which they disagree is shown by its name. The texts of private functions are annotated (see typeset.hpp).
class Labels {
 public:
  /// `parameters` are the sample's own.
  Labels(const CompileContext& context, const Parameters& parameters);

  /// For the axis of a histogram.
  Display axis_of(const PlotDefinition::Axis& axis, const Bound& node, bool among_lists);
  /// For what passes in an efficiency. Only its symbol and the LaTeX of that are set.
  Display pass_of(const Bound& condition);
  Precision precision_of(const Bound& column);
  CutLabel label_of(const CutDefinition& cut, const Bound& formula);
  /// A step of a list, such as "pT >= 25 GeV".
  std::string description_of(const bind::ModuleUse& step);
  /// Absent for a definition that the card does not write.
  std::optional<Meaning> meaning_of(const bind::Definition& definition);

 private:
  struct ListWords {
    std::string title, plural;
    std::string details;  ///< What sets it apart from its source, such as "pT >= 25 GeV".
    std::string label;    ///< The card's own words for it, if any. They say all, so the list then has no details.

    const std::string& shown() const { return label.empty() ? title : label; }
  };
  /// What a module makes of its arguments once they are spelled as a reader knows them.
  struct ModuleWords {
    std::string description, symbol, meaning;
  };

  // displays.cpp
  /// With the symbol as plain text, and its LaTeX beside it.
  static Display finished(Display display);
  /// Of a list of numbers, that of its items.
  Display display_of(const Bound& node) { return display_of(node, *node.syntax); }
  /// `expr` is how the card writes it.
  Display display_of(const Bound& node, const Expr& expr);
  /// Without the cap and the unit that the definition adds.
  static const Bound& formula_of(const bind::Definition& value);
  bool calls_statistic(const ValueDefinition& value) const;
  Display own_display(const Bound& node);
  Display attribute_display(const Bound& node);
  const Display& value_display(const bind::Definition& definition);

  // list_labels.cpp
  ListWords words_of(const Bound& list);
  const ListWords& words_of(const bind::Definition& definition);
  std::string origin_of(const bind::Definition& list, bool by_label);
  /// A label takes only the steps that choose objects, and `in_full` adds those that change or count them.
  std::vector<std::string> steps_of(const bind::Definition& list, bool in_full);

  // module_labels.cpp
  const ModuleWords& words_of(const bind::ModuleUse& use);
  std::string spelling_of(const bind::ModuleUse::Given& given);

  // labels.cpp
  std::string label_of(const Condition& shown, const Bound& variable, bool is_whole_cut);
  std::string label_of(const Bound& condition, bool is_bin);
  std::string words_of(const CutDefinition& cut, const Bound& formula);
  std::string veto_words(const Bound& condition);

  // mass_labels.cpp
  /// Such as "Z veto: |m_ll - 91.2 GeV| > 15 GeV". Empty unless it is a window around a well-known mass.
  std::string mass_window_words(const Bound& variable, Range range, bool inverted);

  const Card& card_;
  const Registry& registry_;
  Parameters own_parameters_;
  Parameters binning_parameters_;  ///< The sample's own where all samples agree, and else the card's.
  Vocabulary vocabulary_;
  std::map<const bind::Definition*, Display> values_;
  std::map<const bind::Definition*, ListWords> lists_;
  std::map<const bind::ModuleUse*, ModuleWords> modules_;
  std::map<std::string, std::string> cuts_;  ///< The words for each cut, which search bins repeat many times.
};

}  // namespace cutflow::cards::analyse
