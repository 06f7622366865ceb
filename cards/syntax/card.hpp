#pragma once

#include <array>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "cutflow/cards/syntax/formula/condition.hpp"
#include "cutflow/cards/syntax/formula/parameters.hpp"
#include "cutflow/cards/syntax/skim.hpp"
#include "cutflow/core/event/tree_choices.hpp"
#include "cutflow/core/needs.hpp"
#include "cutflow/core/results/fit.hpp"
#include "cutflow/core/results/flow.hpp"
#include "cutflow/core/text.hpp"

/// A card as both syntaxes understand it: definitions whose names are not yet resolved.
namespace cutflow::cards {

/// Whether a step is a `define` that gives objects another momentum.
inline bool moves_objects(const Expr& step) {
  return step.is_call("define") &&
         std::ranges::any_of(step.parts, [](const Expr& part) { return is_one_of("pt eta phi mass", part.keyword); });
}

/// A list that every card has. A definition of the same name narrows it.
struct BaseList {
  std::string_view name;
  std::string_view key;  ///< In AEACuS cards, where it is the list of index 0.
  Need need;
};

/// In the order in which AEACuS makes them.
inline constexpr std::array<BaseList, 7> base_lists{{{"all", "ALL", Need::visible},
                                                     {"electrons", "ELE", Need::electrons},
                                                     {"muons", "MUO", Need::muons},
                                                     {"taus", "TAU", Need::taus},
                                                     {"photons", "PHO", Need::photons},
                                                     {"leptons", "LEP", Need::leptons},
                                                     {"jets", "JET", Need::jets}}};

struct ListDefinition {
  std::string name;
  Span where;
  std::string title;   ///< The name in messages and labels, such as JET_004.
  std::string plural;  ///< What it holds, such as "jets".
  std::vector<Expr> from, without;
  std::vector<Expr> steps;  ///< Calls of modules, or of "define" with the new names as keywords.
  std::optional<Expr> keep, pad_to;
  bool rejects_become_jets = false;
  /// Further lists, with what the first, second... object was built from.
  struct Constituents {
    std::string name, title;
  };
  std::vector<Constituents> constituents;
  std::vector<Expr>
      combined;  ///< In place of `from`: the lists of a candidate's members, with their names as keywords.
  bool permutes = false;
  bool has_error = false;    ///< Its error is recorded already.
  std::string label, latex;  ///< The card's own words for what it holds, in the plural.

  bool changes_nothing() const { return steps.empty() && without.empty() && !keep && !pad_to; }
};

struct ValueDefinition {
  std::string name;
  Span where;
  Expr formula;
  std::vector<std::string> further;  ///< Names for the further outputs of a statistic.
  Range cap;
  std::optional<std::string> label, unit;
  bool has_error = false;  ///< Its error is recorded already. It is kept so that its uses cause no more errors.
  std::string latex;
};

struct CutDefinition {
  std::string name;
  Condition condition;  ///< In a YAML card, the value is the whole condition, or the weight, as written.
  bool inverted = false;
  std::string tier, label, latex;
  bool is_weight = false;
  bool is_bin = false;       ///< Generated for a search bin, so repeating an earlier cut is no mistake of the user's.
  std::string region;        ///< The region in which the cut is written.
  bool weighs_data = false;  ///< A weight step that data take too.
  bool is_blind = false;     ///< It is the last cut of a blind region.

  std::string full_name() const { return region.empty() ? name : region + ": " + name; }
};

struct RegionDefinition {
  std::string name;
  std::vector<CutDefinition> cuts;
  /// For an AEACuS channel over existing .cut files: their folder, if given, and patterns of their names.
  std::optional<std::string> folder;
  std::vector<std::string> files;
  bool only_for_files = false;  ///< It cuts on columns that this card does not define.
  std::optional<double> observed;
  std::optional<PublishedBackground> background;
  std::string label, latex;

  bool is_blind() const { return std::ranges::any_of(cuts, &CutDefinition::is_blind); }
};

struct PlotDefinition {
  std::string name;
  struct Axis {
    Expr value;
    std::vector<double> edges;
    std::optional<std::string> label, unit;
    std::string latex;
  };
  std::vector<Axis> axes;
  PlotPlaces places;
  bool is_efficiency = false;  ///< The second axis is then the condition that passes.
};

struct ColumnDefinition {
  Expr value;
  bool automatic = false;            ///< The card did not ask for it, so a file may lack what it needs.
  bool if_number = false;            ///< It is left out if it turns out to be a list or an object.
  std::string owner;                 ///< The step that this value is a part of, if any.
  std::shared_ptr<const Expr> step;  ///< That step's whole formula, which gives each random() its position.
};

/// A formula with parameters, from the section `functions`.
struct FunctionDefinition {
  struct Parameter {
    std::string name;
    std::optional<Expr> fallback;
  };

  std::string name;
  std::vector<Parameter> parameters;
  Expr formula;
  bool has_error = false;  ///< Its error is recorded already.
};

/// Where the meaning of a card depends on its language. The defaults are those of YAML cards.
struct Dialect {
  bool names_are_keys = false;      ///< Values are called MT2_001 and the like, so labels show their symbols.
  bool cuts_are_ranges = false;     ///< A cut is a number and a range, not a condition.
  bool warns = true;                ///< Forms that are seldom meant get a warning.
  bool has_object_formulas = true;  ///< Formulas can add four-vectors, and choose between objects.
  bool names_files_columns = true;  ///< A name that the card lacks is looked up in the event file.

  bool operator==(const Dialect&) const = default;
};

inline constexpr Dialect aeacus_dialect{.names_are_keys = true,
                                        .cuts_are_ranges = true,
                                        .warns = false,
                                        .has_object_formulas = false,
                                        .names_files_columns = false};

/// One source of uncertainty.
struct VariationDefinition {
  struct Side {
    Variation::Kind kind = Variation::Kind::up;
    Span where;
    Parameters parameters;
    std::optional<Expr> weight;
  };

  std::string name;
  Span where;
  std::vector<Side> sides;
  std::optional<Expr> weights;  ///< In place of sides: a list of factors.
  Variation::Kind combination = Variation::Kind::envelope;
  bool seven_point = false;            ///< The envelope is over the usual seven points of muR and muF.
  std::optional<std::size_t> central;  ///< The place of a PDF set's member 0 in the file's array.
  bool about_nominal = false;  ///< The card says that the array has no member 0, so the nominal weight is the centre.
  std::vector<std::size_t> only;
  std::vector<Expr> samples;  ///< Texts.
  bool normalise = false;
  bool per_era = false;
};

class Correction;
class Model;

struct ModelDefinition {
  std::string name;
  std::shared_ptr<const Model> model;
  std::string checksum;  ///< It tells apart the models of a card and of its detector that have one name.
  Settings chosen_by;    ///< The values of the parameters in its path. It is there only for those.
};
struct Detector;

/// What CHN_000 says about files. Only `cutflow aeacus` heeds it.
struct FileSettings {
  std::optional<std::string> events_folder, merged_folder, output_folder, prefix;
  std::vector<std::string> files;
  long long events_per_file = 0;  ///< When merging: 0 keeps the files apart, and a negative number joins them all.

  bool operator==(const FileSettings&) const = default;
};

struct Card {
  std::string title;
  Dialect dialect;
  Needs reading;
  std::vector<ListDefinition> lists;
  std::vector<ValueDefinition> values;
  std::vector<FunctionDefinition> functions;
  std::vector<CutDefinition> cuts;
  std::vector<RegionDefinition> regions;
  std::vector<PlotDefinition> plots;
  std::vector<Fit> fits;
  std::vector<ColumnDefinition> columns;
  SkimDefinition skim;
  FileSettings files;
  TreeChoices tree;
  Parameters parameters;
  std::vector<VariationDefinition> variations;
  std::vector<std::shared_ptr<const Correction>> corrections;
  /// For each correction from a file: as ModelDefinition::chosen_by.
  std::map<const Correction*, Settings> corrections_chosen_by;
  std::vector<ModelDefinition> models;
  std::set<std::string> path_parameters;  ///< The keys of those in the paths of corrections and models.
  Settings included;  ///< The path and the text of each included card; for corrections or a model, a checksum.
  std::vector<std::string> files_read;
  std::string luminosity;  ///< The luminosity of the published counts, as written.
  std::optional<double> energy;
  std::shared_ptr<const Detector> detector;  ///< Its parameters are among the card's, after detector_prefix.
  bool is_detector = false;                  ///< Then `columns` has the further names that it hands on.
  bool has_blind_regions = false;            ///< It is set with --unblind too.
  std::vector<Expr> blind_counts;            ///< The observed counts of blind regions, as texts.

  bool is_aeacus() const { return dialect == aeacus_dialect; }
  /// "main", and then the names of the regions.
  std::vector<std::string> flow_names() const {
    std::vector<std::string> names{"main"};
    for (const RegionDefinition& region : regions) names.push_back(region.name);
    return names;
  }
  /// Whether it has a list or a value of this name, in any letter case.
  bool defines(std::string_view name) const {
    const auto is_it = [&](const auto& definition) { return text::same_but_for_case(definition.name, name); };
    return std::ranges::any_of(lists, is_it) || std::ranges::any_of(values, is_it);
  }
  /// The card's function of this name, in any letter case. Null if there is none.
  const FunctionDefinition* function_named(std::string_view name) const {
    const auto found = std::ranges::find_if(
        functions, [&](const FunctionDefinition& one) { return text::same_but_for_case(one.name, name); });
    return found == functions.end() ? nullptr : &*found;
  }
};

/// A card that makes another's built-in lists and `met` from a generator's particles.
struct Detector {
  std::string name;  ///< As the user gave it.
  std::string path, text;
  bool is_cards_choice = false;  ///< It is left out for a file that has been through a detector.
  Card card;
};

}  // namespace cutflow::cards
