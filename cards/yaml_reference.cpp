#include "cutflow/cards/reference.hpp"
#include "cutflow/core/event/particle_traits.hpp"

namespace cutflow::cards {
namespace {

struct Form {
  const char *name, *help;
};

constexpr Form yaml_keys[] = {
    {"title", "The heading of tables and reports."},
    {"luminosity",
     "That at which the published counts of the regions hold, such as 139/fb. It is the default of --lumi."},
    {"energy", "That of the collisions, such as 13 TeV, for the corner of plots."},
    {"include", "Other cards, whose sections are added to this one."},
    {"parameters",
     "Numbers or texts that formulas use by name. --set, --scan, a sample's 'set' and variations change them."},
    {"functions", "Formulas with parameters, as in 'near(a, b, r=0.4): delta_r(a, b) < r'."},
    {"corrections",
     "correctionlib files, whose paths may hold a {parameter}, or small tables with a name, edges, values and flow."},
    {"models", "Trained classifiers by name, each a file of XGBoost's JSON, TMVA's XML or ONNX."},
    {"cuts", "The main steps, in order. Each is a condition, or has one of 'cut', 'veto' and 'weight'."},
    {"veto", "A step that drops the events for which its condition holds. Unlike with 'not', an undefined one passes."},
    {"weight", "A step that rejects nothing, and multiplies the event's weight from there on."},
    {"data", "In a weight step: 'data: true' applies it to data too, which skip all other weight steps."},
    {"label, latex", "The words for a step, a list, a value or a histogram's axis, and their form in LaTeX and plots."},
    {"extends", "In a region: start with the cuts of another region."},
    {"blind",
     "In a region: 'blind: true' leaves the events of data that would pass it out of every figure, until --unblind."},
    {"bins",
     "In a region: the edges for each of some values, which make a region for each cell. In a histogram: their "
     "number."},
    {"observed, background",
     "In a region: the counts that a search has published, as in 14 and 13 +- 3 or 13 +4 -3. Limits follow from them."},
    {"fits",
     "Limits from several regions together. Each has 'regions' and perhaps a 'covariance' or 'correlation', or else a "
     "'workspace' for pyhf and its 'channels'."},
    {"histograms",
     "Each has 'of', and either 'edges' or 'bins' and 'range'. A list fills one for each object, and two formulas make "
     "two dimensions."},
    {"after, regions",
     "In a histogram: the name of the step after which it is filled, and the regions to fill it for."},
    {"efficiency", "In a histogram: the share that meets the condition 'pass', in each bin of 'of'."},
    {"variations",
     "Changes that give systematic errors. Each has 'up' and 'down', or 'weights' and 'combine', or a 'rate'; "
     "'samples', 'normalise' and 'per_era' are optional."},
    {"for", "In a variation: 'for: {source: [a, b]}' repeats it for each value, which takes the place of {source}."},
    {"output", "The columns of --values and --cut-file."},
    {"skim",
     "What --skim writes to ROOT or Parquet: the file's columns to 'keep', to have 'also' or to 'drop', formulas and "
     "lists to 'add', the 'region' whose events are kept, and the 'compression'."},
    {"define",
     "In a list: further quantities of each object. A new pt, eta, phi, mass or btag makes copies, sorted again."},
    {"combine",
     "In place of 'from': a summed candidate for each choice of distinct objects, as in {a: leptons, b: leptons}."},
    {"permute", "As 'combine', but with the members from one list in every order."},
};

constexpr Form yaml_functions[] = {
    {"count", "The number of objects in a list, or of the items of a loop."},
    {"any", "Whether a condition holds for some item of a list or a loop. It fails for an empty one."},
    {"all", "Whether a condition holds for every item of a list or a loop. It holds for an empty one."},
    {"default", "default(x, y) is y where the file lacks x, or where x is undefined."},
    {"is_data", "A condition, written without brackets, that holds in a sample of data."},
    {"random", "A number from 0 up to 1. It depends on --seed, the event, the object at hand and the definition."},
    {"gauss", "A normal random number, of mean 0 and width 1. It depends on the same things as random()."},
    {"vector",
     "vector(px, py, pz, energy) is that four-vector. Without the energy it is massless, and pz is 0 by default."},
    {"boost", "boost(a, frame) is the four-vector a in the rest frame of another. Undefined if that has no mass."},
    {"correction", "correction(\"name\", inputs...) looks up a value in a table of the section 'corrections'."},
    {"predict",
     "predict(\"name\", inputs...) is the score from one of the section 'models'. margin=true gives the raw sum of "
     "trees, "
     "and output=1 another output."},
};

constexpr Form relations[] = {
    {"ancestors", "ancestors(p) is the list of all particles that p descends from, in the file's order."},
    {"children", "children(p) is the list of the particles that come straight from p."},
    {"descendants", "descendants(p) is the list of all particles that descend from p."},
    {"parent", "parent(p) is the first ancestor with another code than p has, so it skips the copies of p."},
};

}  // namespace

std::vector<Topic> yaml_key_topics() {
  std::vector<Topic> keys;
  for (const Form& form : yaml_keys) keys.push_back({"Keys of a YAML card", "", form.name, form.help});
  return keys;
}

std::vector<Topic> yaml_topics() {
  std::vector<Topic> all;
  for (const Form& form : yaml_functions) all.push_back({"Functions", "", form.name, form.help});
  for (const Form& form : relations) all.push_back({"The generator's record", "", form.name, form.help});
  for (const TraitName& trait : trait_names)
    all.push_back({"The generator's record", "", std::string(trait.name), std::string(trait.help)});
  std::ranges::move(yaml_key_topics(), std::back_inserter(all));
  return all;
}

}  // namespace cutflow::cards
