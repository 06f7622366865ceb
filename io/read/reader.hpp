#pragma once

#include <functional>
#include <map>
#include <memory>
#include <string>
#include <utility>

#include "cutflow/core/event/event_batch.hpp"
#include "cutflow/core/event/schema.hpp"
#include "cutflow/core/event/tree_choices.hpp"
#include "cutflow/core/needs.hpp"
#include "cutflow/core/results/generated.hpp"
#include "cutflow/core/results/sample.hpp"
#include "cutflow/io/read/account.hpp"

namespace cutflow {
namespace root {
class Tree;
struct SkimRecord;
}  // namespace root
namespace columnar {
struct Mapping;
struct Plan;
}  // namespace columnar

/// How to take events from a ROOT tree, as the user says it.
struct TreeOptions : TreeChoices {
  // For a Delphes file that is read as AEACuS would convert it.
  JetClass jet_class = JetClass::reconstructed;  ///< With any other class, only GenJet or FatJet is read.
  std::vector<std::string> auxiliary;            ///< Members of the objects, such as "Tau[1]".
  std::vector<std::size_t> mean_weights;  ///< Indices of the weights whose mean is the event's weight. Also for HepMC.
  bool mean_over_scales = false;  ///< The cross section beside an LHCO file is the mean over the merging scales.
};

struct ReadOptions {
  Needs needs;
  TreeOptions tree;
  bool skip_bad_events = false;
  /// Read share `part`, counted from 0, of `parts`. Of a file that cannot be split, the first share is all of it.
  std::size_t part = 0, parts = 1;
  std::string certified;              ///< The path of a list of luminosity blocks. Events outside them are dropped.
  bool is_data = false;               ///< The sample is an experiment's data, which take no simulation's weight.
  bool knows_sum_of_weights = false;  ///< The sample list gives that sum, so the file's own is ignored.
  NormalisingBranches branches;
  bool splits_scan = false;  ///< The points of a signal scan each take their own sum of weights.
  bool one_of_many = false;  ///< The sample has other files, so an empty one is no error, and every error names it.
  /// The names that the card's weight steps use. A reader never takes one of them as the event's weight by default.
  std::vector<std::string> weighed_by_card;
  /// The named weights of the sample's first file. A card sees those of every file in this order.
  std::vector<std::string> weight_order;
  /// The regions that a background from data takes from this sample, and that a skim must therefore hold.
  std::vector<std::string> estimate_inputs;
  /// If set, a reader calls it once it knows the names in its file, and takes the result in place of `needs`.
  std::function<Needs(const Schema&)> bind;
  /// The entries that repeat an earlier event, or null. The Engine leaves them out. It may end after the last.
  const std::vector<bool>* duplicates = nullptr;
  /// If set, the reader of a tree calls it once it has chosen the branches for its needs.
  std::function<void(const root::Tree&, const columnar::Mapping&, const columnar::Plan&)> look_at_tree;
  /// If set, supplies the events as a table in memory, and the path only names them.
  std::function<root::Tree()> in_memory;

  ReadOptions bound_to(const Schema& schema) const {
    ReadOptions bound = *this;
    if (bind) bound.needs = std::exchange(bound.bind, nullptr)(schema);
    return bound;
  }
};

/// What is known of a file once it is open.
struct FileDescription {
  std::string format;                 ///< Such as "LHCO, gzip" or "ROOT, Delphes".
  std::vector<std::string> details;   ///< Lines of the form "Subject: text", for `cutflow inspect`.
  std::vector<std::string> warnings;  ///< About using this file with these needs.
  // These go into the FileResult, which explains them.
  std::vector<std::string> notes;
  std::map<std::string, std::string> choices;
  std::optional<double> generated_weight;
  std::vector<std::string> cross_section_warnings;
  Account account;
  GeneratedSums generated;                       ///< The parts of generated_weight.
  std::optional<double> stated_pb;               ///< The cross section that a branch of a tree gives.
  std::optional<Declaration> beside;             ///< What MadGraph's files in the same folder say of the cross section.
  std::shared_ptr<const root::SkimRecord> skim;  ///< Set for a skim whose origins hold for this reading.
  /// Why the file's sum of weights may be too low. They are among the warnings too, and a skim keeps them.
  std::vector<std::string> doubts_about_sum;

  /// Adds to the account, and warns if the entry calls for that. A warning about a cross section holds only where the
  /// user gives none.
  void enter(AccountEntry entry, const std::string& file, const TreeChoices& given);
};

/// Fills an empty batch, or throws a UserError that names the file and the place. It may run on any thread, beside
/// others of its kind, and after its reader is gone.
using Decode = std::function<void(EventBatch&)>;

/// Yields the events of one file, in order. The work that must be serial is in next(); all else is in a Decode.
class Reader {
 public:
  virtual ~Reader() = default;
  virtual FileDescription description() const = 0;
  /// Empty at the end. The result may refer to buffer, which the caller leaves alone until it has run.
  virtual Decode next(std::vector<char>& buffer) = 0;
  /// The share that is read so far, from 0 to 1.
  virtual double progress() const = 0;
};

/// Does a reader's next() or a Decode, in which every UserError is the file's fault.
template <class Work>
auto blaming_file(const Work& work) {
  try {
    return work();
  } catch (const UserError& error) {
    throw BadFile(error.what());
  }
}

/// Finds the format and the compression from the content. The path "-" is standard input. Throws a BadFile
/// if it cannot be read, and another UserError if it only lacks what the card needs.
std::unique_ptr<Reader> open_events(const std::string& path, const ReadOptions& given);

}  // namespace cutflow
