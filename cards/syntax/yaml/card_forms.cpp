#include "cutflow/cards/syntax/yaml/card_forms.hpp"

#include "cutflow/cards/syntax/yaml/card_reader.hpp"
#include "cutflow/core/event/tree_choices.hpp"

namespace cutflow::yaml {
namespace {

Form cuts_form() { return forms::list(forms::either({forms::value(), cut_form()})); }

Form some_of_words(std::span<const std::string_view> names) {
  return forms::list(forms::word({names.begin(), names.end()}));
}

Form with_more_keys(Form mapping, const std::vector<FormKey>& more) {
  mapping.keys.insert(mapping.keys.end(), more.begin(), more.end());
  return mapping;
}

}  // namespace

const Form& range_form() {
  using namespace forms;
  static const Form form = mapping({
      {"min", value(), "The lower end."},
      {"max", value(), "The upper end."},
      {"mode", value(), "The third number of a range in an AEACuS card."},
  });
  return form;
}

const Form& collections_form() {
  using namespace forms;
  static const Form form = [] {
    Form kinds = mapping({});
    for (const char* kind : {"photons", "electrons", "muons", "taus", "jets", "met"})
      kinds.keys.push_back({kind, value(), "The file's collection to take these from."});
    return kinds;
  }();
  return form;
}

const Form& file_reading_form() {
  using namespace forms;
  static const Form form = [] {
    Form reading = mapping({
        {"mapping", value(), "A file that names the branches of a flat ROOT tree."},
        {"tree", value(), "The tree to read, where a ROOT file has several."},
        {"btag", value(), "A bit of Delphes' BTag, or a discriminant and its working point."},
        {"collections", collections_form(), "Other collections of a ROOT file, as in {jets: KTjet}."},
    });
    for (const ListChoice& choice : list_choices) reading.keys.push_back({choice.key, values(), choice.help});
    return reading;
  }();
  return form;
}

const Form& reading_form() {
  using namespace forms;
  static const Form form = with_more_keys(
      file_reading_form(), {
                               {"levels", some_of_words(level_names), "The levels of the objects to read."},
                               {"jet_classes", some_of_words(jet_class_names), "The classes of the jets to read."},
                               {"weights", flag(), "Whether events take their file's weight."},
                               {"auxiliary", values(), "The branches for AEACuS's auxiliary columns."},
                               {"detector", value(), "The name or the path of a detector for a generator's events."},
                           });
  return form;
}

const Form& correction_form() {
  using namespace forms;
  static const Form form = mapping({
      {"name", value(), "The name that correction() takes."},
      {"edges", either({values(), named(values())}), "The edges of the bins, for each input."},
      {"values", values(), "The value in each bin."},
      {"flow", value({"error", "clamp", "wrap"}), "What it gives outside its edges: error, clamp, wrap or a number."},
  });
  return form;
}

const Form& list_form() {
  using namespace forms;
  static const Form form = mapping(
      {
          {"from", values(), "The lists that its objects come from."},
          {"without", values(), "Lists whose objects are left out."},
          {"combine", named(values())},
          {"permute", named(values())},
          {"define", named(values())},
          {"keep", value(), "In the end, keep just so many objects."},
          {"pad_to", value(), "In the end, add blanks up to this length."},
          {"rejects_become_jets", flag(), "The objects that it drops become untagged jets."},
          {"constituents", values(), "Names for the lists that its first, second and later objects were built from."},
          {"label", value()},
          {"latex", value()},
      },
      Form::Modules::steps);
  return form;
}

const Form& value_form() {
  using namespace forms;
  static const Form form = mapping(
      {
          {"label", value()},
          {"latex", value()},
          {"unit", value(), "The unit that labels show."},
          {"cap", either({values(), range_form()}), "{min: ...} raises low values, and {max: ...} lowers high ones."},
          {"further", values(), "Names for the further outputs of a statistic."},
      },
      Form::Modules::statistics);
  return form;
}

const Form& cut_form() {
  using namespace forms;
  static const Form form = mapping({
      {"cut", value(), "A condition that an event must meet."},
      {"veto", value()},
      {"weight", value()},
      {"label", value()},
      {"latex", value()},
      {"name", value(), "The name by which histograms and options refer to the step."},
      {"data", flag()},
  });
  return form;
}

const Form& region_form() {
  using namespace forms;
  static const Form form = mapping({
      {"cuts", cuts_form(), "The region's own steps, which follow the main ones."},
      {"extends", value()},
      {"bins", named(values())},
      {"observed", values()},
      {"background", values()},
      {"label", values()},
      {"latex", values()},
      {"blind", flag()},
  });
  return form;
}

const Form& workspace_fit_form() {
  using namespace forms;
  static const Form form = mapping({
      {"workspace", value(), "The file of an experiment's pyhf workspace."},
      {"channels", named(values()), "For each channel with signal, a region for each of its bins."},
      {"remove", values(), "The channels to leave out. By default, those that start with VR."},
  });
  return form;
}

const Form& regions_fit_form() {
  using namespace forms;
  static const Form form = mapping({
      {"regions", values(), "The regions to fit together, by name or pattern."},
      {"covariance", values(), "That of the background, as a file or as rows."},
      {"correlation", values(), "That of the background, as a file or as rows."},
      workspace_fit_form().keys.front(),  // A misspelt one is then suggested.
  });
  return form;
}

const Form& histogram_form() {
  using namespace forms;
  static const Form form = [] {
    const Form settings = mapping({
        {"of", values(), "The formula, or two for two dimensions. The default is the histogram's name."},
        {"bins", values()},
        {"range", list(either({values(), range_form()})), "The first edge and the last."},
        {"edges", values(), "All edges, in place of 'bins' and 'range'."},
        {"label", values()},
        {"latex", values()},
        {"unit", values(), "The unit that the axis shows."},
        {"after", value()},
        {"regions", values()},
        {"pass", value(), "The condition whose efficiency is plotted."},
    });
    return with_more_keys(settings, {{"efficiency", settings}});
  }();
  return form;
}

const Form& variation_form() {
  using namespace forms;
  // Without quotes, YAML takes the {name} of a `for` for a mapping.
  static const Form form = mapping({
      {"for", named(values())},
      {"up", named(anything()), "The parameters that change, or a 'weight' that multiplies the event's."},
      {"down", named(anything()), "The same for the other side."},
      {"weights", anything(), "A list of factors, such as LHEScaleWeight."},
      {"combine", value({"envelope", "seven_point", "rms", "replicas", "hessian", "asymmetric_hessian"}),
       "How the 'weights' make one error."},
      {"only", values(), "The places of the 'weights' to use, counted from 0."},
      {"central", value({"nominal"}), "The place of a PDF set's member 0."},
      {"rate", anything(), "A flat error, such as 1.7%."},
      {"samples", anything(), "The samples or groups that it applies to."},
      {"normalise", flag(), "Whether the sum of all weights stays as it is."},
      {"per_era", flag(), "It is a source of its own in each era."},
  });
  return form;
}

const Form& skim_form() {
  using namespace forms;
  static const Form form = mapping({
      {"keep", values(), "The file's columns to write, by name or pattern, in place of those that the card reads."},
      {"also", values(), "Columns to write beside those."},
      {"drop", values(), "Columns to leave out."},
      {"add", named(values()), "New columns, each a formula or a list."},
      {"region", values(), "Keep the events of these regions, in place of those of the main cuts."},
      {"compression", value({"zstd", "zlib", "lz4", "lzma", "none"}), "The method, and perhaps a level from 1 to 9."},
  });
  return form;
}

const Form& card_form() {
  using namespace forms;
  static const Form form = mapping({
      {"format_version", value(), "1, or left out."},
      {"title", value()},
      {"luminosity", value()},
      {"energy", value()},
      {"include", values()},
      {"read", reading_form(), "How event files are read."},
      {"parameters", named(value())},
      {"corrections", list(either({value(), correction_form()}))},
      {"models", named(value())},
      {"functions", named(value())},
      {"objects", named(list(list_form())), "Lists of objects, each made by steps in their order."},
      {"values", named(either({value(), value_form()})), "Named formulas and statistics."},
      {"cuts", cuts_form()},
      {"regions", named(either({cuts_form(), region_form()})), "Selections that go on from the main cuts."},
      {"fits", named(either({values(), regions_fit_form(), workspace_fit_form()}))},
      {"histograms", named(histogram_form())},
      {"variations", named(variation_form())},
      {"output", values()},
      {"skim", skim_form()},
  });
  return form;
}

}  // namespace cutflow::yaml
